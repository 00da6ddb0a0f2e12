// Package evaluate supplies first derivatives: those that the user gave, and
// finite differences for the rest. It estimates each differenced function's
// noise, and chooses the steps from it.
package evaluate

import (
	"slices"

	"cgplab/cgp/internal/crew"
	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/driver"
	"cgplab/cgp/internal/nlp"
	"cgplab/cgp/internal/scaling"
)

// Evaluator gives values and derivatives at any point within the bounds.
type Evaluator struct {
	*nlp.Gateway
	Scale scaling.Scale
	Crew  crew.Crew
	// differences is nil when the user gave every gradient.
	differences *differences
}

// Init prepares e for a run. Close must follow.
func (e *Evaluator) Init(gateway *nlp.Gateway, options *driver.Options, arena *dense.Arena) {
	e.Gateway = gateway
	e.Scale.Init(e.Problem, options.Start, options.Tolerance, options.Precision, arena)
	if !e.HasAllGradients() {
		e.differences = newDifferences(e.Gateway, &e.Scale, &e.Crew, options.Concurrent)
	}
}

// Close ends the goroutines that shared the work.
func (e *Evaluator) Close() { e.Crew.Disband() }

// Given says whether the user's own gradients have been in use.
func (e *Evaluator) Given() bool { return e.Counts.Grad > 0 || e.Counts.Jacobian > 0 }

// Differenced says whether any derivative comes from finite differences.
func (e *Evaluator) Differenced() bool { return e.differences != nil }

// RowsDifferenced says whether any row's gradient does.
func (e *Evaluator) RowsDifferenced() bool {
	return e.differences != nil && len(e.differences.rows) > 0
}

// Sharpen changes to three-point differences, and reports whether that is new.
func (e *Evaluator) Sharpen() bool {
	if e.differences == nil || e.differences.threePoint {
		return false
	}
	e.differences.threePoint = true
	return true
}

// Complete gives a point that has its constraints' values the objective's too, and its
// derivatives if that is below the limit. It reports whether it is, and all is finite.
func (e *Evaluator) Complete(p *nlp.Point, limit float64) bool {
	p.F = e.Objective(p.X)
	return p.F < limit && dense.Finite(p.F) && e.Differentiate(p, true)
}

// Differentiate fills in the Jacobian at p and, if asked, the objective's
// gradient. Finite differences need p's values. It reports whether all the
// derivatives are finite.
func (e *Evaluator) Differentiate(p *nlp.Point, withObjective bool) bool {
	if withObjective && e.Functions.Gradient != nil {
		e.Gradient(p.Grad, p.X)
	}
	if e.M > 0 {
		e.Jacobian(p.Jac, p.X)
	}
	if e.differences != nil {
		e.differences.fill(p, withObjective)
	}
	return e.excuseFixed(p.Jac) && (!withObjective || e.excuseFixed(p.Grad))
}

// excuseFixed clears the entries of fixed variables that are not finite: a term such
// as √x with x fixed at 0 is a constant. It reports whether all the rest are finite.
func (e *Evaluator) excuseFixed(gradients []float64) (finite bool) {
	for k, v := range gradients {
		if dense.Finite(v) {
			continue
		}
		if !e.Fixed(k % e.N) {
			return false
		}
		gradients[k] = 0
	}
	return true
}

// First differentiates at a point from which a search begins, and sets the scale
// from scratch. It reports whether the derivatives are finite.
func (e *Evaluator) First(p *nlp.Point, withObjective bool) bool {
	e.Scale.Guess(p.X)
	if d := e.differences; d != nil && d.aim(p, withObjective) {
		d.begin()
	}
	if !e.Differentiate(p, withObjective) {
		return false
	}
	e.Scale.Refine(p, withObjective)
	return true
}

// Reassess measures the rows' noise and the variables' lengths afresh at p, and takes
// the Jacobian by three-point differences. It reports whether there are any to take.
func (e *Evaluator) Reassess(p *nlp.Point) bool {
	d := e.differences
	if d == nil || !d.aim(p, false) {
		return false
	}
	e.Sharpen()
	before := slices.Clone(e.Scale.Typical)
	d.begin()
	for i, length := range before { // a slope that vanishes here is no reason for a longer length
		e.Scale.Typical[i] = min(e.Scale.Typical[i], length)
	}
	finite := e.Differentiate(p, false)
	e.Scale.Measure(p)
	return finite
}

// ResetSteps makes the steps of finite differences follow a scale that has changed.
func (e *Evaluator) ResetSteps() {
	for i := range e.differences.stretch {
		e.differences.stretch[i] = 1
	}
}
