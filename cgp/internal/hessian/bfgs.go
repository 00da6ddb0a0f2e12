package hessian

import (
	"math"
	"slices"

	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/nlp"
)

const (
	// Powell's damping keeps these shares of the metric's curvature along a step:
	// the first where the Lagrangian is concave, and the second where it is only flat.
	concaveFloor, convexFloor = 0.2, 1e-3
	// leastRescaling limits how far the first step may lower a diagonal metric.
	leastRescaling = 0.01
	// keptDeterminant limits how far an update moves towards the rank-one formula.
	keptDeterminant = 0.1
	// clearlyLess is the share of the metric's curvature below which that move is worth its cost.
	clearlyLess = 0.99
	// The cubic may change the mean curvature over a step by these factors.
	leastSharpening, mostSharpening = 0.2, 2
	// The cubic needs sᵀy to be this far above the objective's noise.
	cubicMargin = 1e4
)

// BFGS estimates the Hessian from the changes in the Lagrangian's gradient.
type BFGS struct {
	// Fresh says that the metric is a diagonal whose size no step has yet tested.
	Fresh bool

	metric    *dense.Metric
	problem   *nlp.Problem
	size      []float64
	bs, rs, y []float64
}

// Init makes b the owner of a metric. Size holds the variables' sizes.
func (b *BFGS) Init(metric *dense.Metric, p *nlp.Problem, size []float64, arena *dense.Arena) {
	*b = BFGS{metric: metric, problem: p, size: size, bs: arena.Vector(p.N), rs: arena.Vector(p.N), y: arena.Vector(p.N)}
}

// Direct implements Model. The search, not the model, keeps to the radius.
func (b *BFGS) Direct(sub Subproblem, at *nlp.Point, w *nlp.WorkingSet, _ float64) ([]float64, float64) {
	step := sub.Direct(at, at.Grad, w)
	return step, b.metric.Curvature(b.rs, step)
}

// Matrix implements Model.
func (b *BFGS) Matrix() []float64 { return nil }

// Reset implements Model.
func (b *BFGS) Reset(at *nlp.Point) (learnt bool) {
	setDiagonal(b.metric, b.problem, at, b.size)
	learnt, b.Fresh = !b.Fresh, true
	return learnt
}

// Learn implements Model.
func (b *BFGS) Learn(step Step) {
	copy(b.y, step.Y)
	dense.Scale(b.y, sharpening(step))
	b.followWalls(&step)
	b.update(step.S, b.y)
	if b.followWalls(&step); !b.metric.Usable() {
		b.Reset(step.To)
	}
}

// followWalls keeps the curvature in a variable inversely proportional to its distance
// from a wall, as that of x·log x is. Each call follows half of the step, since the
// secant belongs to its middle.
func (b *BFGS) followWalls(step *Step) {
	for i, side := range step.Walls {
		if side == nlp.Free {
			continue
		}
		wall := b.problem.Lower[i]
		if side == nlp.AtUpper {
			wall = b.problem.Upper[i]
		}
		if ratio := (step.From.X[i] - wall) / (step.To.X[i] - wall); ratio > 0 && dense.Finite(ratio) {
			b.metric.ScaleVariable(i, math.Sqrt(math.Sqrt(ratio)))
		}
	}
}

// sharpening is the factor from the mean curvature over the step to that at its
// end, which the cubic through both values and slopes of the Lagrangian gives.
func sharpening(step Step) float64 {
	sy := dense.Dot(step.S, step.Y)
	if !(sy > cubicMargin*step.Noise) {
		return 1
	}
	return dense.Clamp(1-6*step.Defect/sy, leastSharpening, mostSharpening)
}

// update applies the damped BFGS formula. It overwrites y.
func (b *BFGS) update(s, y []float64) {
	sbs, sy := b.metric.Mul(b.bs, b.rs, s), dense.Dot(s, y)
	if !(sbs > 0) || !dense.Finite(sbs) || !dense.Finite(sy) {
		return
	}
	if b.Fresh && sy > 0 {
		scale := dense.Max(sy/sbs, leastRescaling)
		b.metric.Scale(scale)
		dense.Scale(b.bs, scale)
		sbs *= scale
	}
	b.Fresh = false

	floor := concaveFloor * sbs
	if sy > 0 {
		floor = convexFloor * sbs
	}
	if sy < floor {
		theta := (sbs - floor) / (sbs - sy)
		for i := range y {
			y[i] = theta*y[i] + (1-theta)*b.bs[i]
		}
		b.metric.UpdateBFGS(b.rs, y, floor)
		return
	}
	// BFGS is slow to lower curvature that is too high, so there the update moves
	// on along Broyden's family, towards the symmetric rank-one formula.
	if b.metric.UpdateBFGS(b.rs, y, sy); sy < clearlyLess*sbs {
		for i := range y {
			b.bs[i] = y[i]/sy - b.bs[i]/sbs
		}
		b.metric.SubtractOuter(sy/(sbs-sy)*sbs, b.bs, keptDeterminant)
	}
}

// Match applies the plain BFGS formula, so that the metric maps
// S to Y, but does nothing unless SᵀY is clearly positive.
func (b *BFGS) Match(secant *nlp.Secant) {
	if sy := dense.Dot(secant.S, secant.Y); sy > nlp.Epsilon*dense.AbsDot(secant.S, secant.Y) && dense.Finite(sy) {
		b.metric.Curvature(b.rs, secant.S)
		b.metric.UpdateBFGS(b.rs, secant.Y, sy)
		b.Fresh = false
	}
}

// saved is the metric that a result keeps for a later run.
type saved struct {
	factor []float64
	order  []int
}

// Save returns a copy of the metric for Load, or nil if it is only a guess.
func (b *BFGS) Save() any {
	if b.Fresh {
		return nil
	}
	return saved{slices.Clone(b.metric.Factor()), slices.Clone(b.metric.Order)}
}

// Load sets the metric from the factor R of H0⁻¹, or else from what Save returned, and
// reports whether there is either. It leaves every variable free.
func (b *BFGS) Load(firstFactor []float64, warm any) bool {
	from, ok := warm.(saved)
	if ok = ok && len(from.order) == len(b.size); firstFactor != nil {
		from, ok = saved{factor: firstFactor}, true
	}
	if ok {
		b.metric.SetFactor(from.factor, from.order)
	}
	return ok
}
