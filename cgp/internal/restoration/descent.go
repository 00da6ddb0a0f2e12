// Package restoration moves an infeasible point to a feasible one, using only the
// constraints. It minimises the weighted sum of squared violations within the
// bounds: by Gauss-Newton steps while they work, and else by Levenberg-Marquardt.
package restoration

import (
	"math"
	"slices"

	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/evaluate"
	"cgplab/cgp/internal/nlp"
	"cgplab/cgp/internal/scaling"
	"cgplab/cgp/internal/subproblem"
	"cgplab/cgp/progress"
)

// outcome is how a descent on the violation ended.
type outcome int8

const (
	// feasible means that the point is within the tolerances.
	feasible outcome = iota
	// minimum means that no nearby point has a smaller violation.
	minimum
	// unfinished means that the steps ran out.
	unfinished
)

const (
	// A step aims inside a broken inequality by the lesser of these shares of its
	// violation and its size, since Newton's method nears a convex set from outside.
	inwardOfViolation, inwardOfSize = 0.1, 0.003
	// newtonShare is the share of the predicted fall that a Gauss-Newton step must make.
	newtonShare = 0.2
	// sliver is the least share of a Gauss-Newton step that is worth taking.
	sliver = 0.01
	// newtonRest is the number of damped steps after a poor Gauss-Newton step.
	newtonRest = 3
	// A descent ends after so many steps in a row that gain less than this share.
	crawlSteps, crawlGain = 4, 1e-7
	// maxDampings limits the attempts at one damped step.
	maxDampings = 30
	// firstRadius limits the relative length of the first Gauss-Newton step.
	firstRadius = 1.0
	// The radius after a step is this multiple of its length.
	radiusGrowth = 10
	// A search shortens its step by a factor between these, and by the last outside the domain.
	deepestCut, mildestCut, domainCut = 0.1, 0.5, 1.0 / 3
	// Marquardt's rules: the first damping beside the squared violation; the shares of the
	// predicted fall that make a step acceptable, fair and good; and the factors for each case.
	firstDamping                       = 0.1
	acceptableGain, fairGain, goodGain = 0.01, 0.3, 0.7
	afterRefusal, afterPoor, afterGood = 6, 3, 0.2
)

// Restorer holds the storage and the state of descents.
type Restorer struct {
	// Depth is how far inside the inequalities and bounds a descent aims, relative
	// to their size. It is positive where the objective is undefined on the boundary.
	Depth float64
	// Meter, which may be nil, is told the largest violation at each step.
	Meter *progress.Meter

	eval   *evaluate.Evaluator
	scale  *scaling.Scale
	metric dense.Metric
	sub    subproblem.Subproblem
	// at is the caller's point.
	at           *nlp.Point
	trial        nlp.Point
	weight, pull []float64
	// damping is Marquardt's parameter, and radius limits a Gauss-Newton step.
	damping, radius float64
	shape           shape
}

var restorers dense.Pool[Restorer]

// New returns a restorer for the evaluator's problem.
func New(eval *evaluate.Evaluator, arena *dense.Arena) *Restorer {
	r := restorers.Borrow(arena)
	r.eval, r.scale, r.weight, r.pull = eval, &eval.Scale, arena.Vector(eval.M), arena.Vector(eval.N)
	r.metric.Init(eval.N, arena)
	r.sub.Init(eval, &r.metric, arena)
	r.trial.Init(eval.Problem, arena)
	r.shape.arena = arena
	return r
}

// DescendFrom evaluates the constraints at p.X, takes at most the given number of steps
// from there, and reports whether p is then feasible. The caller must measure the scale again.
func (r *Restorer) DescendFrom(p *nlp.Point, steps int) bool {
	peak := slices.Clone(r.scale.Peak)
	defer copy(r.scale.Peak, peak)
	r.at = p
	return dense.FirstNonFinite(p.X) < 0 && r.jumpTo(p.X) && r.descend(steps) == feasible
}

// jumpTo moves to x, and reports whether the constraints are finite there.
func (r *Restorer) jumpTo(x []float64) bool {
	copy(r.trial.X, x)
	clear(r.scale.Peak)
	if !r.eval.Constraints(r.trial.C, r.trial.X) || !r.accept() {
		return false
	}
	r.balanceWeights()
	return true
}

// balanceWeights makes the violations independent of the constraints' units. A row
// that is nearly flat is weighted by its value instead.
func (r *Restorer) balanceWeights() {
	const flat = 0.01
	for j, c := range r.at.C {
		r.weight[j] = 1
		if size := max(r.scale.Row[j], flat*math.Abs(c)); size > 0 {
			r.weight[j] = 1 / size
		}
	}
}

func (r *Restorer) squaredViolation(c, weight []float64) (sum float64) {
	for j, v := range c {
		v = weight[j] * r.eval.Violation(j, v)
		sum += v * v
	}
	return sum
}

// holds says whether the point is feasible. An inequality that has lost its gradient
// gets a tolerance, since the steps never reach it.
func (r *Restorer) holds() bool {
	for j, c := range r.at.C {
		if v := r.eval.Violation(j, c); v != 0 && !(v <= r.scale.Tolerance(j) && (r.sub.Tolerant(j) || r.scale.Vanished(j))) {
			return false
		}
	}
	return true
}

func (r *Restorer) descend(steps int) outcome {
	r.damping, r.radius = 0, firstRadius
	r.shape.forget()
	clear(r.sub.Thin)
	for crawling, resting := 0, 0; steps > 0; steps-- {
		if r.holds() {
			return feasible
		}
		r.report()
		before, moved := r.squaredViolation(r.at.C, r.weight), false
		if resting--; resting < 0 {
			var poor bool
			if moved, poor = r.newtonStep(before); poor {
				resting = newtonRest
			}
		}
		if !moved && !r.dampedStep(before) {
			return r.settle()
		}
		share := r.squaredViolation(r.at.C, r.weight) / before
		if crawling++; share < 1-crawlGain {
			crawling = 0
		}
		if r.learnShape(share); crawling >= crawlSteps && (!r.shape.active || crawling >= crawlSteps+r.eval.N) {
			return r.settle()
		}
	}
	return unfinished
}

func (r *Restorer) report() {
	if r.Meter != nil {
		j := r.worstRow()
		r.Meter.Set(progress.Report{Violation: r.eval.Violation(j, r.at.C[j])})
	}
}

func (r *Restorer) worstRow() (worst int) {
	for j, c := range r.at.C {
		if r.eval.Violation(j, c) > r.eval.Violation(worst, r.at.C[worst]) {
			worst = j
		}
	}
	return worst
}

// settle judges a point from which no step helps. Its violations may be as small as
// rounding lets them be.
func (r *Restorer) settle() outcome {
	for j, c := range r.at.C {
		if r.eval.Violation(j, c) > r.scale.LooseTolerance(j) {
			return minimum
		}
	}
	return feasible
}

// solveLinearised finds the shortest step that satisfies the linearised constraints.
func (r *Restorer) solveLinearised() (consistent bool) {
	clear(r.pull)
	r.setMetric()
	for i := 0; r.Depth > 0 && i < r.eval.N; i++ {
		r.sub.Wall[i] = r.eval.NearerBound(i, r.at.X[i])
	}
	r.sub.Linearise(r.at, r.pull, false)
	for j, c := range r.at.C {
		if size := r.scale.Row[j]; !r.eval.Equality[j] && c > -r.Depth*size {
			r.sub.Constant[j] += min(inwardOfViolation*max(c, 0), inwardOfSize*size) + r.Depth*size
		}
	}
	if r.sub.Solve() {
		return true
	}
	r.sub.FindThinRows()
	r.sub.SetConstants()
	if consistent = r.sub.SolveLeniently(); !consistent {
		clear(r.sub.Thin)
	}
	return consistent
}

// newtonStep searches along the Gauss-Newton step. That is poor if it fails, or if it
// is cut to a sliver.
func (r *Restorer) newtonStep(before float64) (moved, poor bool) {
	if !r.solveLinearised() {
		return false, true
	}
	length := r.scale.Length(r.sub.Step)
	t, shortest := min(1, r.radius/length), sliver*min(1, 1/length)
	if r.shape.active {
		shortest *= scaling.Small // a step in a new shape may be far too long
	}
	for first := t; t > shortest; {
		if r.sub.Place(r.trial.X, t); !r.eval.Constraints(r.trial.C, r.trial.X) {
			t *= domainCut
			r.shape.slow, r.shape.edged, r.shape.stale = slowSteps, true, true // the edge of a domain bends sharply
			continue
		}
		left := math.Sqrt(r.squaredViolation(r.trial.C, r.weight) / before)
		if left*left <= 1-newtonShare*t && r.accept() {
			r.radius = max(1, radiusGrowth*t*length)
			return true, t < first && t < sliver
		}
		t *= dense.Clamp(t/(2*(left-1+t)), deepestCut, mildestCut) // to the least of the interpolating parabola
	}
	return false, true
}

// dampedStep takes a Levenberg-Marquardt step, raising the damping until the violation falls.
func (r *Restorer) dampedStep(before float64) bool {
	r.violationGradient()
	if r.damping == 0 {
		r.damping = firstDamping * before
	}
	for range maxDampings {
		r.metric.SetDiagonal(r.damping, r.scale.Size)
		for j, c := range r.at.C {
			if r.eval.Equality[j] || c > 0 {
				r.eval.Poll()
				r.metric.AddOuter(r.weight[j], r.at.Row(j))
			}
		}
		r.sub.Bound(r.at, r.pull)
		r.sub.SolveOnBounds()
		r.sub.Place(r.trial.X, 1)
		predicted := -dense.Dot(r.pull, r.sub.Step)
		if predicted <= nlp.Epsilon*before || slices.Equal(r.trial.X, r.at.X) {
			return false
		}
		if r.eval.Constraints(r.trial.C, r.trial.X) {
			if gain := (before - r.squaredViolation(r.trial.C, r.weight)) / predicted; gain > acceptableGain && r.accept() {
				if gain > goodGain {
					r.damping *= afterGood
				} else if gain < fairGain {
					r.damping *= afterPoor
				}
				return true
			}
		}
		r.damping *= afterRefusal
	}
	return false
}

// violationGradient sets pull to half the gradient of the squared violation.
func (r *Restorer) violationGradient() {
	clear(r.pull)
	for j, c := range r.at.C {
		if r.eval.Violation(j, c) > 0 {
			dense.AddScaled(r.pull, r.weight[j]*r.weight[j]*c, r.at.Row(j))
		}
	}
}

// accept moves to the trial point, unless its Jacobian is needed and is not finite.
func (r *Restorer) accept() bool {
	if !r.eval.Satisfied(r.trial.C) && !r.eval.Differentiate(&r.trial, false) {
		return false
	}
	r.trial.F = math.NaN()
	*r.at, r.trial = r.trial, *r.at
	r.scale.Measure(r.at)
	return true
}
