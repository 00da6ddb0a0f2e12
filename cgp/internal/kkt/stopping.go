package kkt

import (
	"math"

	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/nlp"
	"cgplab/cgp/internal/scaling"
)

// The rules in this file only end or prolong a run, and never make it optimal.

const (
	// aimShare is the share of the tolerance that a run aims for while steps still help.
	aimShare = 0.01
	// A step or a decrease is negligible below this share of that aim.
	negligibleShare = 0.1
	// stepOfPath is the most that a last step may be of the whole path. A steep function
	// of a large variable has a small relative residual everywhere.
	stepOfPath = 1e-3
	// roundingStep is the relative length of a step that may be rounding alone.
	roundingStep = 100 * nlp.Epsilon
	// absoluteAim is the multiple of the aim that ∇L should be within, in the user's
	// units. From very far away, any point near the origin looks like the solution.
	absoluteAim = 50.0
	// ShortStep is the multiple of the tolerance up to which a step only polishes the point.
	ShortStep = 10
	// A decrease within this factor of f may take all of it.
	comparable = 10
	// CoarseResidual is the residual below which forward differences are too coarse.
	CoarseResidual = 1e-4
)

// Aim is the residual that a run aims for.
func (c *Check) Aim() float64 { return aimShare * c.Asked }

// Converged says whether a step along the direction is not worth taking, so that a verdict is due.
func (c *Check) Converged() bool {
	aim, path := c.Aim(), c.path
	switch {
	case c.Examined: // and found wanting
		return false
	case c.Cusp && c.Passes():
		return true
	case c.Largest() > aim:
		// With a negligible step, the residual may only lack evidence of its sensitivity.
		return c.Length <= negligibleShare*aim && (path.Steps == 0 || path.Last.Length > c.Asked)
	}
	return c.Length <= max(stepOfPath*path.Travelled, roundingStep) &&
		dense.MaxAbs(c.Lagrangian) <= absoluteAim*aim*max(1, dense.MaxAbs(path.Here.Grad)) && c.spent()
}

// spent says whether the direction promises a negligible decrease: beside f, or else
// beside the objective's terms if it is short or would remove most of f.
func (c *Check) spent() bool {
	promise, little, f := c.promise(), negligibleShare*c.Aim(), math.Abs(c.path.Here.F)
	return promise <= little*f ||
		promise <= little*negligibleShare*scaling.Small*c.Magnitude && (c.Length <= ShortStep*c.Asked || promise > f/2)
}

// promise is the decrease along the direction to first order, apart from what the
// objective owes to the violations of the equalities.
func (c *Check) promise() float64 {
	at, w := &c.path.Here, &c.path.Working
	promise := -dense.Dot(at.Grad, c.Direction)
	for _, j := range w.Rows {
		if c.eval.Equality[j] || at.C[j] > 0 {
			promise += w.Lambda[j] * at.C[j]
		}
	}
	return promise
}

// Resolved says whether the objective is accurate beside its own terms,
// and not only beside the variables' typical lengths.
func (c *Check) Resolved() bool {
	// An objective that has become tiny, and is not on its way to zero, may have a scale of its own.
	if f := c.path.Here.F; f != 0 && math.Abs(f) < vanishedValue*c.path.FirstMagnitude && !c.Vanishing() {
		return false
	}
	return c.promise()+c.Gap <= c.Aim()*math.Abs(c.path.Here.F)+c.Asked*c.Asked*c.SecondOrderTerms()+c.scale.MeasuredF
}

// Vanishing says whether the objective is on its way to zero, as a sum of squares may
// be. Its size then says nothing about the scale.
func (c *Check) Vanishing() bool {
	f := c.path.Here.F
	return c.Passes() && f > 0 && (Exhausts(c.promise(), f) || f < scaling.HiddenRounding*c.SecondOrderTerms())
}

// Exhausts says whether a promised decrease is about all of a positive objective.
func Exhausts(promise, f float64) bool {
	return promise > f/comparable && promise < comparable*math.Abs(f)
}
