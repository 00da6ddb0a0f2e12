// Package subproblem poses the quadratic programme of one iteration: the
// constraints linearised at a point, in a metric that a Hessian model owns.
package subproblem

import (
	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/evaluate"
	"cgplab/cgp/internal/nlp"
	"cgplab/cgp/internal/qp"
	"cgplab/cgp/internal/scaling"
)

const (
	// These are the sines below which a row counts as a combination of others.
	// Differenced copies of one row differ by their errors.
	exactDependence       = 1e-10
	differencedDependence = 1e-6
	// wallShare is the share of the distance to a wall that one step may cover.
	wallShare = 0.99
	// hugeMultipliers is the size of the multipliers' terms, beside the
	// objective's, at which they mostly cancel each other.
	hugeMultipliers = 1e5
	// calmed is the share of those that may be left, if the margins were their cause.
	calmed = 0.1
)

// Subproblem is the quadratic programme at the point of the last Linearise.
type Subproblem struct {
	qp.Solver
	// Thin marks the inequalities that leave no interior, alone or with others.
	// No step could keep strictly to them, so they hold to a tolerance.
	Thin []bool
	// Wall is the side, if any, on which a function is singular at a variable's
	// bound, as x·log x is at 0. Steps stop short of a wall.
	Wall []nlp.Side
	// Narrow says that some rows have been seen to leave each other little room, so
	// that the next Linearise looks for thin ones.
	Narrow bool

	problem *nlp.Problem
	scale   *scaling.Scale
	at      *nlp.Point
	waived  []int
}

// Init prepares s, with only the fixed variables held.
func (s *Subproblem) Init(eval *evaluate.Evaluator, metric *dense.Metric, arena *dense.Arena) {
	p := eval.Problem
	s.problem, s.scale, s.Thin, s.Wall, s.waived = p, &eval.Scale, arena.Flags(p.M), arena.Bytes(p.N), arena.Indices(p.M)
	s.Solver.Init(metric, p.Equality, arena)
	s.Extent, s.RowScale, s.Poller, s.Crew = s.scale.Size, s.scale.Row, &eval.Limits, &eval.Crew
	if s.Dependence = exactDependence; eval.RowsDifferenced() {
		s.Dependence = differencedDependence
	}
	for i := range s.Side {
		if p.Fixed(i) {
			s.Side[i] = nlp.Pinned
		}
	}
	s.Guess(nil, s.Side)
}

// Bound sets the linear term, the Jacobian and the room to each bound.
func (s *Subproblem) Bound(at *nlp.Point, gradient []float64) {
	s.at, s.Gradient, s.Jacobian = at, gradient, at.Jac
	for i, x := range at.X {
		s.Lower[i], s.Upper[i] = RoomToMove(s.problem, i, x, s.Wall[i])
	}
}

// RoomToMove returns the limits on a step of variable i from x, with a wall on the given side.
func RoomToMove(p *nlp.Problem, i int, x float64, wall nlp.Side) (below, above float64) {
	switch below, above = p.Lower[i]-x, p.Upper[i]-x; wall {
	case nlp.AtLower:
		below *= wallShare
	case nlp.AtUpper:
		above *= wallShare
	}
	return below, above
}

// Linearise sets up and factorises the subproblem. At a feasible point, an
// inequality that is broken at all has been found thin before.
func (s *Subproblem) Linearise(at *nlp.Point, gradient []float64, feasible bool) {
	s.Bound(at, gradient)
	for j, c := range at.C {
		s.Thin[j] = feasible && c > 0 && !s.Equality[j]
		s.Narrow = s.Narrow || s.Thin[j]
	}
	s.Factor()
	if s.Narrow {
		s.Narrow = s.FindThinRows()
	}
	s.SetConstants()
}

// Tolerant says whether row j holds to a tolerance rather than exactly.
func (s *Subproblem) Tolerant(j int) bool { return s.Equality[j] || s.Thin[j] }

// SetConstants aims each inequality inside by its noise, so that a step onto a
// linear constraint needs no correction.
func (s *Subproblem) SetConstants() {
	for j, c := range s.at.C {
		if s.Tolerant(j) {
			s.Constant[j], s.Slop[j] = c, s.scale.Tolerance(j)/2
		} else {
			s.Constant[j], s.Slop[j] = c+s.scale.Noise[j], s.scale.Noise[j]/4
		}
	}
}

// FindThinRows marks the inequalities that leave each other less room than their
// tolerances, and reports whether there are any. It changes the constants.
func (s *Subproblem) FindThinRows() bool {
	s.SetConstants()
	for j, c := range s.at.C {
		if !s.Equality[j] {
			room := s.scale.LooseTolerance(j)
			s.Constant[j], s.Slop[j] = c+room, room/4
		}
	}
	consistent := s.Solve()
	s.markConflicts()
	return !consistent
}

// markConflicts marks as thin the inequalities that the last solve could not
// satisfy together. It reports whether any are new.
func (s *Subproblem) markConflicts() (marked bool) {
	for j, conflict := range s.Conflict {
		if conflict && !s.Tolerant(j) {
			s.Thin[j], s.Narrow, marked = true, true, true
		}
	}
	return marked
}

// SolveLeniently solves the subproblem, and takes inequalities that cannot all be
// met with a margin to be thin. It reports whether the rest are consistent.
func (s *Subproblem) SolveLeniently() bool {
	for !s.Solve() {
		if !s.markConflicts() {
			return false
		}
		s.SetConstants()
	}
	return true
}

// Direct finds the step from a feasible point for a linear term, and writes its
// working set to w.
func (s *Subproblem) Direct(at *nlp.Point, gradient []float64, w *nlp.WorkingSet) (step []float64) {
	s.Linearise(at, gradient, true)
	s.SolveLeniently()
	if force := s.scale.Force(s.Working, s.Lambda); force > 0 && force > hugeMultipliers*dense.AbsDot(gradient, s.scale.Size) {
		s.waiveMargins(force)
	}
	s.Report(w)
	return s.Step
}

// Report writes the working set and the multipliers of the last solve to w.
func (s *Subproblem) Report(w *nlp.WorkingSet) {
	w.Copy(&nlp.WorkingSet{Rows: s.Working, Lambda: s.Lambda, Side: s.Side})
}

// waiveMargins takes the working inequalities to be thin if their margins alone
// blow up the multipliers, as where a curved one touches another in a single point.
func (s *Subproblem) waiveMargins(force float64) {
	s.waived = s.waived[:0]
	for _, j := range s.Working {
		if !s.Tolerant(j) {
			s.Thin[j], s.waived = true, append(s.waived, j)
		}
	}
	s.SetConstants()
	if len(s.waived) == 0 || s.Solve() && s.scale.Force(s.Working, s.Lambda) < calmed*force {
		return
	}
	for _, j := range s.waived {
		s.Thin[j] = false
	}
	s.SetConstants()
	s.Solve()
}

// Place writes the point that is t times the step away. A full step puts the
// held variables exactly on their bounds.
func (s *Subproblem) Place(x []float64, t float64) {
	from, step, p := s.at.X[:len(x)], s.Step[:len(x)], s.problem
	for i, side := range s.Side[:len(x)] {
		switch onBound := side != nlp.Free && t == 1 && s.Wall[i] != side; {
		case onBound && side == nlp.AtUpper:
			x[i] = p.Upper[i]
		case onBound && side == nlp.AtLower:
			x[i] = p.Lower[i]
		case dense.Finite(step[i]):
			x[i] = p.Clip(i, from[i]+t*step[i])
		default:
			x[i] = from[i]
		}
	}
}

// Feasible says whether the rows' values hold: exactly, or to the tolerance if they have one.
func (s *Subproblem) Feasible(c []float64, tolerance func(j int) float64) bool {
	for j, v := range c {
		if v = s.problem.Violation(j, v); v != 0 && (!s.Tolerant(j) || !(v <= tolerance(j))) {
			return false
		}
	}
	return true
}
