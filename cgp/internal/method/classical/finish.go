package classical

import (
	"math"
	"slices"

	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/driver"
	"cgplab/cgp/internal/kkt"
	"cgplab/cgp/internal/nlp"
	"cgplab/cgp/internal/restoration"
	"cgplab/cgp/internal/subproblem"
)

// finish judges the point at which the method has converged or is stuck. It ends
// the run, or changes something so that the method can go on.
func (s *shared) finish(stuck bool) driver.Ending {
	if end, restarted := s.becomeFeasible(); end.Over() || restarted {
		return end
	}
	for first, decrease := s.run.Iteration, 0.0; ; {
		s.fitMultipliers()
		iteration, before := s.run.Iteration, s.path.Here.F
		switch advice := s.judge.Conclude(nil, stuck); {
		case advice.Status == driver.Optimal && iteration-first >= mostAssisted && decrease > s.run.Tolerance*s.check.ValueScale():
			return driver.End(driver.Stalled, "The method's own steps have stopped, though other steps still lower the objective.")
		case advice.Status == driver.Optimal && s.multipliersCancel():
			return driver.End(driver.Degenerate, "The multipliers are so large that they only cancel each other, as at a cusp, "+
				"where none exist. The point may be a minimum all the same.")
		case advice.Over():
			return advice.Ending
		case s.run.Iteration > iteration && s.path.Last.Length > nearby:
			return s.restart()
		case !stuck && !s.check.Passes():
			s.unfinished = true // so it goes on until no step helps
			return s.method.resume()
		case s.run.Iteration > iteration:
			decrease = before - s.path.Here.F
		}
	}
}

// multipliersCancel compares their terms in ∇L with the objective's. It uses the
// variables' first sizes, because the scale shrinks as iterates creep into a cusp.
func (s *shared) multipliersCancel() bool {
	objective := dense.AbsDot(s.path.Here.Grad, s.firstSizes) + s.check.ValueScale()
	return slices.ContainsFunc(s.path.Working.Rows, func(j int) bool {
		return math.Abs(s.path.Working.Lambda[j])*dense.AbsDot(s.path.Here.Row(j), s.firstSizes) > kkt.CuspGrowth*objective && objective > 0
	})
}

// fitMultipliers finds the constraints that hold Here back, and assesses it with
// their least-squares multipliers.
func (s *shared) fitMultipliers() {
	qp := &s.plain
	s.setDiagonal()
	copy(s.d0, qp.Direct(&s.path.Here, s.path.Here.Grad, &s.path.Working))
	// A step across what slack they have would take up part of the gradient.
	for _, j := range s.path.Working.Rows {
		qp.Constant[j] = 0
	}
	for i, side := range s.path.Working.Side {
		switch side {
		case nlp.AtLower:
			qp.Lower[i] = 0
		case nlp.AtUpper:
			qp.Upper[i] = 0
		}
	}
	if qp.Factor(); qp.Solve() {
		qp.Report(&s.path.Working)
	}
	s.check.Measure(s.d0, nil)
}

// setDiagonal makes the plain metric so stiff that a step meets only constraints that are near.
func (s *shared) setDiagonal() {
	const stiffness = 100
	change := dense.AbsDot(s.path.Here.Grad, s.eval.Scale.Size) + s.check.Magnitude
	if !(change > 0) || !dense.Finite(change) {
		change = 1
	}
	s.diagonal.SetDiagonal(stiffness*change, s.eval.Scale.Size)
}

// restart starts the method afresh from Here.
func (s *shared) restart() driver.Ending {
	s.unfinished = false
	s.method.reset()
	return s.method.resume()
}

// becomeFeasible takes a last step onto the feasible set, if one is needed. It
// reports whether that led so far that the method has been started afresh.
func (s *shared) becomeFeasible() (end driver.Ending, restarted bool) {
	if s.path.Trial.CopyValues(&s.path.Here); s.holds(s.path.Here.C) {
		return end, false
	}
	if end = s.run.Limit(); end.Over() {
		return end, false
	}
	if s.setDiagonal(); !s.project(&s.path.Trial, &s.plain) {
		s.path.Trial.Copy(&s.path.Here)
		restorer := restoration.New(&s.eval, s.run.Arena)
		restorer.Meter = s.run.Meter
		end, s.path.Conflict = restorer.Find(&s.path.Trial)
		s.eval.Scale.Measure(&s.path.Here)
	}
	if !s.eval.Complete(&s.path.Trial, math.Inf(1)) {
		if !end.Over() && !s.feasible(s.path.Here.C) {
			end = driver.End(driver.Stalled, "The method has stopped at an infeasible point, and the objective is undefined at the nearest feasible one.")
		}
		return end, false
	}
	if s.path.Jump(driver.Restored); end.Over() || s.path.Last.Length <= nearby || s.restarts == mostRestarts {
		return end, false
	}
	s.restarts++
	return s.restart(), true
}

// holds reports whether the inequalities hold exactly, and the equalities to their tolerance.
func (s *shared) holds(c []float64) bool {
	for j, value := range c {
		if v := s.eval.Violation(j, value); v != 0 && !(s.eval.Equality[j] && v <= s.eval.Scale.Tolerance(j)) {
			return false
		}
	}
	return true
}

// project moves a point onto the feasible set by Newton's method: each move is
// the shortest that meets the linearised constraints. It reports success.
func (s *shared) project(p *nlp.Point, qp *subproblem.Subproblem) bool {
	const mostMoves = 10
	for moves := 0; s.eval.Constraints(p.C, p.X); moves++ {
		if s.holds(p.C) || moves == mostMoves {
			return s.feasible(p.C)
		}
		if !s.eval.Differentiate(p, false) {
			return false
		}
		qp.Linearise(p, s.zero, false)
		qp.SolveLeniently()
		qp.Place(p.X, 1)
	}
	return false
}
