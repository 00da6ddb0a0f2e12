// Package hessian holds the models of the Lagrangian's Hessian: a fixed matrix,
// the BFGS estimate, and the exact one made convex. Each keeps its matrix in a
// dense.Metric, on which the subproblem works.
package hessian

import (
	"math"

	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/nlp"
)

// Subproblem is the quadratic programme in the model's metric.
type Subproblem interface {
	// Direct returns the step for a linear term, and writes its working set to w.
	Direct(at *nlp.Point, gradient []float64, w *nlp.WorkingSet) (step []float64)
	// Descent sets d to -Pg, for the working set of the last step.
	Descent(d, g []float64)
}

// Model is a quadratic model of the Lagrangian.
type Model interface {
	// Direct solves the subproblem at a point, starting from the working set w. It
	// returns the step, and the model's curvature along it. The step should be
	// about the relative length radius at most.
	Direct(sub Subproblem, at *nlp.Point, w *nlp.WorkingSet, radius float64) (step []float64, curvature float64)
	// Matrix returns the problem's own row-major Hessian at that point, or nil.
	Matrix() []float64
	// Learn takes in a step that has been made.
	Learn(step Step)
	// Reset forgets what has been learnt, and reports whether there was anything.
	Reset(at *nlp.Point) bool
}

// Step describes a move to a new iterate.
type Step struct {
	*nlp.Secant
	From, To *nlp.Point
	// Walls gives the side, if any, on which each variable has a singular bound.
	Walls []nlp.Side
	// Full says that the search did not shorten it.
	Full bool
	// Noise is the error in the objective.
	Noise float64
}

// Fixed is a metric that never changes.
type Fixed struct{ *BFGS }

// Learn implements Model.
func (Fixed) Learn(Step) {}

// Reset implements Model.
func (Fixed) Reset(*nlp.Point) bool { return false }

const (
	// firstStep is the relative length of an unconstrained step in a diagonal metric.
	firstStep = 2
	// pressedShare is what counts of the slope of a variable that presses on its
	// bound, which says next to nothing about the step.
	pressedShare = 1e-5
	// leastWeight keeps a metric positive where the objective is zero and flat.
	leastWeight = 1e-150
)

// setDiagonal gives a metric its size from those of x and the gradient alone.
func setDiagonal(metric *dense.Metric, p *nlp.Problem, at *nlp.Point, size []float64) {
	steepest := 0.0
	for i, g := range at.Grad {
		slope := math.Abs(g) * size[i]
		if x := at.X[i]; x == p.Lower[i] && g > 0 || x == p.Upper[i] && g < 0 {
			slope *= pressedShare
		}
		steepest = dense.Max(steepest, slope)
	}
	if steepest == 0 || !dense.Finite(steepest) {
		steepest = max(math.Abs(at.F), leastWeight)
	}
	metric.SetDiagonal(steepest/firstStep, size)
}
