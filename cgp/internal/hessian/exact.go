package hessian

import (
	"slices"

	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/nlp"
)

// Exact is the problem's own Hessian W, made convex as far as is needed.
type Exact struct {
	gateway *nlp.Gateway
	// The Hessian is that for the multipliers lambda. It belongs to the iterate if current.
	lambda  []float64
	current bool
	// full says that the last step reached its working set.
	full bool
	convexifier
	extrapolation extrapolation
}

// Init makes e the owner of a metric. Size holds the variables' sizes.
func (e *Exact) Init(metric *dense.Metric, gateway *nlp.Gateway, size []float64, arena *dense.Arena) {
	n := gateway.N
	e.gateway, e.lambda, e.extrapolation.last = gateway, arena.Vector(gateway.M), arena.Vector(n)
	e.init(metric, gateway, size, arena)
}

// Matrix implements Model. It is nil at a vertex, where the Hessian was not needed.
func (e *Exact) Matrix() []float64 {
	if !e.current {
		return nil
	}
	return e.hessian
}

// Multipliers returns those for which Matrix is the Lagrangian's Hessian.
func (e *Exact) Multipliers() []float64 { return e.lambda }

// Learn implements Model.
func (e *Exact) Learn(step Step) {
	e.current, e.full = false, step.Full
	e.extrapolation.note(step, e.shift == 0)
}

// Reset implements Model.
func (e *Exact) Reset(*nlp.Point) bool {
	e.current, e.full, e.extrapolation.known = false, false, false
	return false
}

// Direct implements Model.
func (e *Exact) Direct(sub Subproblem, at *nlp.Point, w *nlp.WorkingSet, radius float64) (step []float64, curvature float64) {
	e.sub, e.at, e.working, e.radius = sub, at, w, radius
	if !e.current && e.full && w.IsVertex() {
		// The constraints alone fix the step to a vertex, so any metric finds it.
		e.face.Copy(w)
		if step = e.solve(at.Grad); e.onFace() {
			return step, 0
		}
	}
	if !e.current {
		e.estimateMultipliers()
		e.evaluate()
	}
	if step = e.findStep(); e.lacksRow(w) {
		if w.IsVertex() { // the missing curvature would not change the step
			e.current = false
			return step, 0
		}
		copy(e.lambda, w.Lambda)
		e.evaluate()
		step = e.findStep()
	}
	stretch := 1.0
	if e.shift == 0 {
		if stretch = e.extrapolation.chooseStretch(step, e.size, longestFit*radius); stretch > 1 {
			step = e.soften(stretch)
		}
	}
	return step, e.curvature(step) / stretch
}

// estimateMultipliers fits them to the gradient by least squares.
func (e *Exact) estimateMultipliers() {
	if clear(e.lambda); len(e.working.Rows) > 0 {
		e.tangentSpace().Multipliers(e.lambda, e.at.Grad, e.problem.Equality)
	}
}

// lacksRow says whether a row has joined the working set whose curvature the Hessian lacks.
func (e *Exact) lacksRow(w *nlp.WorkingSet) bool {
	return slices.ContainsFunc(w.Rows, func(j int) bool { return e.lambda[j] == 0 && w.Lambda[j] != 0 })
}

// evaluate sets the Hessian. An entry that is not finite, as at a kink, counts as zero.
func (e *Exact) evaluate() {
	e.gateway.Hessian(e.hessian, e.at.X, 1, e.lambda)
	for k, v := range e.hessian {
		if !dense.Finite(v) {
			e.hessian[k] = 0
		}
	}
	e.current = true
}
