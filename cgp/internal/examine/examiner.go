// Package examine looks round a point at which a run would end. It measures the
// curvature there, searches the directions in which the objective may still fall,
// and compares the given derivatives with the functions' own values.
//
// A search that succeeds leaves its point, with its derivatives, as the path's trial point.
package examine

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"cgplab/cgp/internal/curvature"
	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/evaluate"
	"cgplab/cgp/internal/kkt"
	"cgplab/cgp/internal/nlp"
	"cgplab/cgp/internal/restoration"
	"cgplab/cgp/internal/subproblem"
	"cgplab/cgp/internal/trajectory"
)

// worthwhileShare is the share of the tolerance by which f must fall for a move to count.
const worthwhileShare = 0.1

// Examiner holds what has been measured at the iterate of a path.
type Examiner struct {
	eval  *evaluate.Evaluator
	path  *trajectory.Path
	check *kkt.Check
	arena *dense.Arena
	// size holds the variables' sizes, and move is scratch space.
	size, move []float64
	// These are made when they are first needed.
	neighbour *neighbour
	restorer  *restoration.Restorer
	factor    dense.Metric

	model curvature.Model
	modes []curvature.Mode
	// flat is the curvature up to which a mode may be flat.
	flat float64
	// whole says that the model covers every direction that matters.
	whole bool
}

// Init prepares e for the iterates of a path.
func (e *Examiner) Init(eval *evaluate.Evaluator, path *trajectory.Path, check *kkt.Check, arena *dense.Arena) {
	e.eval, e.path, e.check, e.arena, e.size, e.move = eval, path, check, arena, eval.Scale.Size, arena.Vector(eval.N)
}

// open turns to the iterate, which has been checked.
func (e *Examiner) open() {
	e.check.Sort(e.eval)
	if e.model, e.modes = (curvature.Model{}), nil; e.neighbour != nil {
		e.neighbour.ready = false
	}
}

// worthwhile is the least fall in the objective for which a move is made.
func (e *Examiner) worthwhile() float64 {
	scale := &e.eval.Scale
	return max(worthwhileShare*e.check.Asked*math.Abs(e.path.Here.F), kkt.ClearChange*max(scale.MeasuredF, scale.Precision*e.path.Magnitude()))
}

// visit moves the trial point to a feasible one at a relative distance along a scaled
// move. It reports whether there is one apart from the iterate.
func (e *Examiner) visit(move []float64, distance, allowance float64) bool {
	longest, next := dense.MaxAbs(move), &e.path.Next
	for i, v := range move {
		e.move[i] = v / longest * distance * e.size[i]
	}
	if !(longest > 0) || !e.reach(allowance) {
		return false
	}
	for i, x := range e.path.Here.X {
		next.S[i] = e.path.Trial.X[i] - x
	}
	e.path.Trial.F, next.Length = math.NaN(), dense.RelativeLength(next.S, e.size)
	return next.Length > 0
}

// reach sets the trial point to a feasible one near the iterate plus the move, if there is one.
func (e *Examiner) reach(allowance float64) bool {
	if e.eval.M > 0 {
		if e.neighbour == nil {
			e.neighbour = newNeighbour(e.eval, e.path, &e.check.Strong, e.arena)
		}
		return e.neighbour.reach(e.move, allowance)
	}
	for i, x := range e.path.Here.X {
		below, above := subproblem.RoomToMove(e.eval.Problem, i, x, e.eval.NearerBound(i, x))
		if e.path.Trial.X[i] = x; e.check.Strong.Side[i] == nlp.Free {
			e.path.Trial.X[i] = e.eval.Clip(i, x+dense.Clamp(e.move[i], below, above))
		}
	}
	return true
}

// try visits a point, and returns the change in the objective apart from what it
// owes to the violations of the equalities.
func (e *Examiner) try(move []float64, distance, allowance float64) (change float64, ok bool) {
	if !e.visit(move, distance, allowance) {
		return 0, false
	}
	here, trial, w := &e.path.Here, &e.path.Trial, &e.path.Working
	trial.F = e.eval.Objective(trial.X)
	change, price := trial.F-here.F, 0.0
	for _, j := range w.Rows {
		if e.eval.Equality[j] || trial.C[j] > 0 {
			price += math.Abs(w.Lambda[j] * (trial.C[j] - here.C[j]))
		}
	}
	return math.Copysign(max(0, math.Abs(change)-price), change), dense.Finite(change)
}

// probe visits a point for its derivatives alone, and reports whether it has finite ones.
func (e *Examiner) probe(move []float64, distance float64) bool {
	if !e.visit(move, distance, 0) {
		return false
	}
	if e.eval.Functions.Gradient == nil {
		e.path.Trial.F = e.eval.Objective(e.path.Trial.X)
	}
	return e.path.DifferentiateTrial()
}

// inward returns a scaled move that shares no symmetry with the problem, and leads
// off each bound that is active. Different seeds give different moves.
func (e *Examiner) inward(seed int) []float64 {
	move := e.arena.Vector(len(e.move))
	for i, side := range e.check.Side {
		if move[i] = nlp.Scatter(i + seed*len(move)); side != nlp.Free {
			move[i] = math.Copysign(move[i], -float64(side))
		}
	}
	return move
}

// scaled returns a copy of a secant in scaled variables.
func (e *Examiner) scaled(secant *nlp.Secant) (s, y []float64) {
	s, y = e.arena.Vector(len(e.size)), e.arena.Vector(len(e.size))
	for i, size := range e.size {
		s[i], y[i] = secant.S[i]/size, secant.Y[i]*size
	}
	return s, y
}

// product returns a row-major Hessian times a move, both in scaled variables.
func (e *Examiner) product(hessian, move []float64) []float64 {
	product := e.arena.Vector(len(move))
	floats.MulTo(e.move, move, e.size)
	dense.Multiply(product, hessian, e.move)
	floats.Mul(product, e.size)
	return product
}
