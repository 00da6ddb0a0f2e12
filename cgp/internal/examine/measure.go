package examine

import (
	"math"
	"slices"

	"cgplab/cgp/internal/curvature"
	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/nlp"
)

const (
	// The relative length of a probe is the square root of the gradients' error, but
	// within these limits: rounding spoils a shorter one, and a longer one is not local.
	shortestProbe, longestProbe = 1e-6, 0.03
	// differencedError is the least that is assumed of finite differences.
	differencedError = 1e-8
	// blockedShare is the share of its length below which a constraint has stopped a probe.
	blockedShare = 0.01
	// The Lanczos process takes at most so many gradients, or products with a Hessian,
	// and gives up after so many moves in a row that add nothing.
	maxProbes, maxProducts, maxFailures = 30, 200, 3
	// breakdown is the share of a product that must be new for the process to follow it.
	breakdown = 0.01
	// ritzError is the residual, beside its curvature, within which a mode is one of the whole Hessian.
	ritzError = 0.25
	// clearPivot is the share of its diagonal entry above which a pivot is clearly positive.
	clearPivot = 1e-9
	// roundingCurvature is the share of the greatest curvature that is lost in rounding.
	roundingCurvature = 1e-12
	// reproducible is the relative error within which a second probe confirms a curvature.
	// The last step must do three times better, since it is no test of a singular point.
	reproducible = 0.3
	// pastMinimum is the multiple of the distance to the model's minimum, or of the first probe, that a second goes.
	pastMinimum = 4
)

func (e *Examiner) probeLength() float64 {
	if !e.eval.Differenced() {
		return shortestProbe
	}
	return dense.Clamp(math.Sqrt(max(e.check.GradientError, differencedError)), shortestProbe, longestProbe)
}

// believes says whether a Hessian may stand in for probes. One that the last step belies
// is wrong, or the point is singular.
func (e *Examiner) believes(hessian []float64) bool {
	c := e.check
	return hessian != nil && (c.Space.Dimension() > maxProbes || e.path.Steps > 0 && Predicts(hessian, &e.path.Last.Secant, c.Side, c.Reference))
}

// offFloor is the curvature that a flat, curved valley can show at a point which the
// remaining gradient puts beside its floor.
func (e *Examiner) offFloor() float64 {
	const sharpest = 10 // the valley's own curvature, in scaled variables
	return sharpest * dense.AbsDot(e.check.Lagrangian, e.size)
}

// Prove reports whether a row-major Hessian, which may be nil, shows the iterate to be a
// strict minimum: the residual is within the aim, and it is clearly positive on the tangent space.
func (e *Examiner) Prove(hessian []float64) (strict bool) {
	if e.open(); e.check.Largest() > e.check.Aim() || !e.believes(hessian) {
		return false
	}
	if e.check.Space.Dimension() == 0 {
		return true
	}
	if e.factor.Order == nil {
		e.factor.Init(len(e.size), e.arena)
	}
	reduced, largest := hessian, 0.0
	if e.check.Space.Dimension() < len(e.size) {
		for i, size := range e.size {
			largest = dense.Max(largest, math.Abs(hessian[i*len(e.size)+i])*size*size)
		}
		// The projection leaves rounding errors, which must not pass for curvature.
		reduced = append(e.arena.Vector(len(hessian))[:0], hessian...)
		e.check.Space.Reduce(reduced, largest+dense.AbsDot(e.check.Terms, e.size), e.eval)
	}
	_, strict = e.factor.Factorise(reduced, e.size, -e.offFloor(), clearPivot, e.eval)
	return strict
}

// Measure builds the quadratic model on the tangent space by the Lanczos process, from
// products with the Hessian if that is believed and else from probes. It then repeats the
// KKT check on evidence from nearby alone. The first probe is offered to rescale, and if
// that changes the scale, Measure gives up and reports false.
func (e *Examiner) Measure(hessian []float64, rescale func(overshot bool) bool) bool {
	e.open()
	space, exact, limit := &e.check.Space, e.believes(hessian), maxProbes
	if exact {
		limit = maxProducts
	}
	e.model = curvature.NewModel(min(limit, space.Dimension()))
	var next []float64
	for seed, failures := 0, 0; len(e.model.S) < min(limit, space.Dimension()) && failures < maxFailures; {
		if e.eval.Poll(); next == nil {
			next, seed = e.inward(seed), seed+1
		}
		before, first := dense.Norm(next), len(e.model.S) == 0
		if space.Project(next); !first {
			e.model.Orthogonalise(next)
			space.Project(next) // the earlier moves were not exactly tangent
		}
		added := dense.Norm(next) > breakdown*before
		if added && exact {
			added = e.model.Add(next, e.product(hessian, next))
		} else if added {
			added = e.addProbe(next, 1) || e.addProbe(next, -1) // an active constraint may be in the way
			if first && (added || e.overshot()) && rescale(!added) {
				return false
			}
		}
		if next, failures = nil, failures+1; added {
			next, failures = append(e.arena.Vector(len(e.size))[:0], e.model.Y[len(e.model.Y)-1]...), 0
		}
	}
	e.modes = e.model.Modes()
	// A weakly active inequality may forbid every move.
	covered := space.Dimension() <= limit && (len(e.modes) > 0 || space.Dimension() == 0 || slices.Contains(e.check.Weak, true))
	e.whole = len(e.modes) == len(e.model.S) && (covered || e.convergedMode())
	e.check.Confirm(hessian)
	return true
}

func (e *Examiner) addProbe(move []float64, side float64) (added bool) {
	h, next := e.probeLength(), &e.path.Next
	if !e.probe(move, side*h) || next.Length < blockedShare*h {
		return false
	}
	e.check.Sensitivity.Probe(&next.Secant, h)
	return e.model.Add(e.scaled(&next.Secant))
}

// overshot says whether a probe that failed was far too long: it made the gradient
// overflow, or broke an inequality that is not active.
func (e *Examiner) overshot() bool {
	for j, c := range e.path.Trial.C {
		if c > 0 && !e.check.Active[j] {
			return true
		}
	}
	return math.IsInf(dense.MaxAbs(e.path.Trial.Grad), 1)
}

// Confined says whether no move along the tangent space led to a feasible point.
func (e *Examiner) Confined() bool { return len(e.model.S) == 0 && e.check.Space.Dimension() > 0 }

// convergedMode says whether the least mode of a partial model is an eigenvector of the whole.
func (e *Examiner) convergedMode() bool {
	if len(e.modes) == 0 {
		return false
	}
	least := e.modes[0]
	residual := slices.Clone(least.Y)
	e.check.Space.Project(residual)
	dense.AddScaled(residual, -least.Curvature, least.S)
	return dense.Norm(residual) < ritzError*least.Curvature
}

// rounding is the curvature that is lost beside the greatest.
func (e *Examiner) rounding() float64 {
	if len(e.modes) == 0 {
		return 0
	}
	return roundingCurvature * max(-e.modes[0].Curvature, e.modes[len(e.modes)-1].Curvature)
}

// Refine finds the curvature up to which a mode may be flat. It probes the flattest
// mode again, over another length and past the model's minimum: at a singular point
// such as that of x³ or x⁴, the two measurements disagree. The last step may spare it that.
func (e *Examiner) Refine() {
	lost := e.rounding() + roundingCurvature*dense.AbsDot(e.check.Terms, e.size)
	if e.flat = lost + e.offFloor(); len(e.modes) == 0 {
		return
	}
	flattest := &e.modes[0]
	for k, mode := range e.modes {
		if math.Abs(mode.Curvature) < math.Abs(flattest.Curvature) {
			flattest = &e.modes[k]
		}
	}
	if err, ok := e.compare(flattest, &e.path.Last.Secant); math.Abs(flattest.Curvature) <= lost || ok && 3*math.Abs(err) < reproducible*flattest.Curvature {
		return
	}
	toMinimum, shortest := -dense.Dot(e.scaledGradient(nil), flattest.S)/math.Abs(flattest.Curvature), pastMinimum*e.probeLength()
	distance := math.Copysign(dense.Clamp(pastMinimum*math.Abs(toMinimum), shortest, max(flatDistance, shortest)), toMinimum)
	for _, distance := range [...]float64{distance, -distance} {
		if !e.probe(flattest.S, distance) {
			continue
		}
		if err, ok := e.compare(flattest, &e.path.Next.Secant); ok {
			// A probe along the mode itself is free of the errors of the steep ones.
			if e.flat = max(e.flat, math.Abs(err)/reproducible); math.Abs(flattest.Curvature+err) < math.Abs(flattest.Curvature) {
				flattest.Curvature += err
			}
			return
		}
	}
}

// compare returns by how much the curvature of a secant exceeds the model's, if the
// secant runs mostly along the mode.
func (e *Examiner) compare(mode *curvature.Mode, secant *nlp.Secant) (err float64, along bool) {
	s, y := e.scaled(secant)
	length := dense.Norm(s)
	if !(math.Abs(dense.Dot(s, mode.S)) > length/2) {
		return 0, false
	}
	return (dense.Dot(s, y) - curvature.Along(e.modes, s)) / length / length, true
}
