package examine

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"cgplab/cgp/internal/curvature"
	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/driver"
	"cgplab/cgp/internal/kkt"
	"cgplab/cgp/internal/nlp"
)

const (
	// Searches begin at these relative distances: where a negative curvature promises
	// a fall, and where only higher derivatives can give one.
	curvedDistance, flatDistance = 0.25, 0.01
	// A search changes its distance by this factor. After steadyTries the factor grows,
	// so that maxTries span any range of units.
	searchFactor, steadyTries, maxTries = 4.0, 4, 12
	// The objective is level if it is so at the first of these distances, and has an edge
	// if it rises within the second.
	levelDistance, edgeDistance = 2, 20
	// slackShare is the share of a promised fall that slack in the constraints may cost.
	slackShare = 0.25
	// A promise above this multiple of a clear change would have shown if it were true.
	clearPromise = 100
	// Newton's step is given up when it has been cut to this share.
	lastCut = 0.01
)

// Finding is the outcome of the second-order test.
type Finding struct {
	Curvature driver.Curvature
	// Better says that the trial point is clearly lower.
	Better bool
	// Upwards says that every mode that was measured curves so, however few they are.
	Upwards bool
	// Level says that the objective does not change along some direction, and Edge
	// that it rises along that direction further off.
	Level, Edge bool
}

// scaledGradient returns ∇L in scratch space, after a change unless that is nil.
func (e *Examiner) scaledGradient(change []float64) []float64 {
	if copy(e.move, e.check.Lagrangian); change != nil {
		floats.Add(e.move, change)
	}
	floats.Mul(e.move, e.size)
	return e.move
}

// NewtonStep tries the measured model's own step, if it is at least the given
// relative length and promises a worthwhile decrease. On the floor of a steep valley
// every entry of ∇L is small beside the curvature across it, though the floor slopes.
func (e *Examiner) NewtonStep(shortest float64) (length float64, better bool) {
	move := e.arena.Vector(len(e.size))
	promise, worthwhile := curvature.Newton(move, e.modes, e.scaledGradient(nil), e.rounding()), e.worthwhile()
	length = dense.MaxAbs(move)
	// A sum of squares that is vanishing always promises to lose most of its value.
	if f := e.path.Here.F; !(promise > worthwhile) || length <= shortest && kkt.Exhausts(promise, f) && f > -e.check.Noise {
		return 0, false
	}
	for t := min(1, 1/length); t*promise > worthwhile/2 && t*length > lastCut*min(shortest, length); t /= searchFactor {
		if change, ok := e.try(move, t*length, slackShare*t*promise); ok && change < -worthwhile/2 && e.path.DifferentiateTrial() {
			return length, true
		}
	}
	return length, false
}

// Polish takes the measured model's step where noise hides the fall in the objective,
// and reports whether the slopes at the trial point have halved.
func (e *Examiner) Polish() bool {
	move := e.arena.Vector(len(e.size))
	before := curvature.Newton(move, e.modes, e.scaledGradient(nil), e.rounding())
	if change, ok := e.try(move, dense.MaxAbs(move), 0); !ok || change > kkt.ClearChange*e.check.Noise || !e.path.DifferentiateTrial() {
		return false
	}
	return math.Sqrt(curvature.Newton(move, e.modes, e.scaledGradient(e.path.Next.Y), e.rounding())/before) < 0.5
}

// SecondOrder tests the curvature on the directions that the active constraints
// allow. Along one where it is not clearly positive, it looks for a lower point.
func (e *Examiner) SecondOrder() Finding {
	flat := e.flat
	finding := Finding{Curvature: driver.NotTested, Upwards: len(e.modes) > 0 && e.modes[0].Curvature > flat-e.offFloor()}
	var least curvature.Mode
	found, complete := false, len(e.modes) == 0 || e.modes[0].Curvature > flat
	// A partial model can prove nothing, so its cone is searched only for negative curvature.
	if !complete && (e.whole || e.modes[0].Curvature < -flat) {
		least, found, complete = curvature.LeastOnCone(e.modes, e.weakNormals(), flat)
	}
	if complete && !found {
		if e.whole {
			finding.Curvature = driver.Strict
		}
		return finding
	}
	if complete && least.Curvature >= -flat {
		finding.Curvature = driver.Flat
	}
	// A flat space is searched along a mixture of its modes, which an edge of the cone would miss.
	mixture, inward, count := make([]float64, len(e.move)), e.inward(0), 0
	for ; count < len(e.modes) && e.modes[count].Curvature <= flat; count++ {
		dense.AddScaled(mixture, dense.Dot(e.modes[count].S, inward), e.modes[count].S)
	}
	if found && (count == 1 || least.Curvature < -flat) {
		e.search(least.S, min(least.Curvature+flat, 0), &finding)
	}
	if !finding.Better && (count > 1 || !found) {
		e.search(mixture, min(curvature.Along(e.modes, mixture)/dense.Dot(mixture, mixture)+flat, 0), &finding)
	}
	return finding
}

// weakNormals returns the scaled unit gradients of the weakly active constraints.
func (e *Examiner) weakNormals() (normals [][]float64) {
	for j, weak := range e.check.Weak {
		if !weak {
			continue
		}
		normal := make([]float64, len(e.move))
		if j < e.eval.M {
			floats.MulTo(normal, e.path.Here.Row(j), e.size)
		} else {
			b := e.eval.Bounds[j-e.eval.M]
			normal[b.Variable] = float64(b.Side)
		}
		if length := dense.Norm(normal); length > 0 {
			dense.Scale(normal, 1/length)
			normals = append(normals, normal)
		}
	}
	return normals
}

// search looks both ways along a move for a clearly lower objective. It goes
// further while the objective is level, and nearer while a negative curvature
// still promises a fall.
func (e *Examiner) search(move []float64, curvature float64, finding *Finding) {
	clear := kkt.ClearChange*e.check.Noise + e.check.Gap + nlp.Epsilon*dense.AbsDot(e.check.Terms, e.size)
	level, rose := false, false
	// Most quantities are positive, so the side on which they grow comes first.
	first := math.Copysign(1, floats.Sum(move))
	for _, side := range [...]float64{first, -first} {
		distance, factor, trend := flatDistance, searchFactor, 0
		if curvature < 0 {
			distance = curvedDistance
		}
		for try := range maxTries {
			promise := -curvature * distance * distance / 2
			change, ok := e.try(move, side*distance, max(slackShare*promise, clear))
			if finding.Better = ok && change < -clear && e.path.DifferentiateTrial(); finding.Better {
				return
			}
			if try >= steadyTries {
				factor *= factor
			}
			isLevel := ok && math.Abs(change) <= clear && promise <= clearPromise*clear
			rose = rose || ok && change > clear && distance < edgeDistance
			if isLevel && trend >= 0 && e.path.Next.Length > distance/searchFactor {
				distance, trend, level = distance*factor, 1, level || distance > levelDistance
			} else if !isLevel && trend <= 0 && (promise > clear || !ok) {
				distance, trend = distance/factor, -1
			} else {
				break
			}
		}
	}
	finding.Level, finding.Edge = finding.Level || level, finding.Edge || level && rose
}
