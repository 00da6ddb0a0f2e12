// Package qp finds the working set and the direction (3) of one iteration. It
// solves
//
//	minimise gᵀd + ½ dᵀBd  subject to  c + A d <= 0 (or = 0),  lower <= d <= upper
//
// by the dual active-set pivots of Goldfarb and Idnani, starting from the
// working set of its previous solve.
package qp

import (
	"cgplab/cgp/internal/crew"
	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/nlp"
)

// These limit the pivots of one solve. Exact arithmetic cannot cycle, but rounding can.
const basePivots, pivotsPerConstraint = 20, 5

type rowState = int8

const (
	idle rowState = iota
	working
	skipped // cannot join the working set in this solve
)

// Solver holds a subproblem, its factors and its solution. After changing
// Jacobian or the values of the metric, call Factor before Solve.
type Solver struct {
	dense.Projection

	// Jacobian is A, row-major, and Equality marks its equality rows.
	Jacobian []float64
	Equality []bool
	// Gradient is g and Constant is c.
	Gradient, Constant []float64
	// Lower and Upper bound the step.
	Lower, Upper []float64
	// Slop is the violation of each row that is put down to rounding.
	Slop []float64
	// Extent holds the variables' sizes, and RowScale each row's Σ|aᵢ|·Extentᵢ.
	// They make the violations of rows and bounds comparable.
	Extent, RowScale []float64
	// Dependence is the sine below which a row counts as a combination of others.
	Dependence float64
	// Poller is asked between pivots, so that a long solve can be interrupted.
	Poller dense.Poller
	// Crew shares the work of large factorisations.
	Crew *crew.Crew

	// Step is the solution d.
	Step []float64
	// Lambda holds the rows' multipliers, and Nu the held variables', signed so
	// that g + Bd + Aᵀλ + ν = 0.
	Lambda, Nu []float64
	// Working lists the working rows in the order of the factors.
	Working []int
	// Side says which variables are held at a bound.
	Side []nlp.Side
	// Conflict marks the rows that the last solve found to be inconsistent.
	Conflict []bool

	n, m               int
	state              []rowState
	skippedBound       []bool
	w, u, held         []float64 // in factor order
	along, rate, combo []float64
	projected          projectedGradient
	anySkipped         bool
}

// Init sizes s for the metric B and the given rows, with an empty working set.
func (s *Solver) Init(metric *dense.Metric, equality []bool, arena *dense.Arena) {
	n, m := len(metric.Order), len(equality)
	k := min(n, m) + 1
	s.Projection.Init(metric, m, arena)
	s.n, s.m, s.Equality = n, m, equality
	s.Constant, s.Slop, s.Lambda = arena.Vector(m), arena.Vector(m), arena.Vector(m)
	s.Lower, s.Upper, s.Step, s.Nu = arena.Vector(n), arena.Vector(n), arena.Vector(n), arena.Vector(n)
	s.w, s.u, s.held, s.combo = arena.Vector(n), arena.Vector(n), arena.Vector(n), arena.Vector(n)
	s.along, s.rate = arena.Vector(k), arena.Vector(k)
	p := &s.projected
	p.descent, p.heldImage, p.along, p.heldChange = arena.Vector(n), arena.Vector(n), arena.Vector(k), arena.Vector(k)
	s.Conflict, s.skippedBound = arena.Flags(m), arena.Flags(n)
	s.Working, s.Side, s.state = arena.Indices(m)[:0], arena.Bytes(n), arena.Bytes(m)
}

// Row returns row j of the Jacobian.
func (s *Solver) Row(j int) []float64 { return s.Jacobian[j*s.n : (j+1)*s.n] }

// Guess sets the working set that the next Factor starts from.
func (s *Solver) Guess(rows []int, sides []nlp.Side) {
	s.Clear()
	s.Working = append(s.Working[:0], rows...)
	for v, side := range sides {
		switch held := s.Position[v] >= s.Free; {
		case held && side == nlp.Free:
			s.Release(v, nil)
		case !held && side != nlp.Free:
			s.Hold(v)
		}
		s.Side[v], s.Nu[v] = side, 0
	}
}

// Factor factorises the equalities and the last working set afresh, leaving
// out the rows that depend on earlier ones.
func (s *Solver) Factor() {
	s.projected.current = false
	if s.m == 0 {
		return
	}
	for j := range s.state {
		s.state[j], s.Lambda[j] = idle, 0
	}
	for _, j := range s.Working {
		s.state[j] = working
	}
	s.Working = s.Working[:0]
	for j, equality := range s.Equality {
		if equality {
			s.Working, s.state[j] = append(s.Working, j), idle
		}
	}
	for j, state := range s.state {
		if state == working {
			s.Working, s.state[j] = append(s.Working, j), idle
		}
	}
	s.Working = s.Rebuild(s.Jacobian, s.Working, s.Dependence, s.Crew)
	for _, j := range s.Working {
		s.state[j] = working
	}
}

// Retarget changes the linear term, and keeps the factors.
func (s *Solver) Retarget(gradient []float64) { s.Gradient, s.projected.current = gradient, false }

// IsWorking says whether row j is in the working set.
func (s *Solver) IsWorking(j int) bool { return s.state[j] == working }

// SolveOnBounds finds the step with the rows left out. It empties their
// working set, so Factor must come before the next Solve.
func (s *Solver) SolveOnBounds() {
	s.Clear()
	s.forgetConflicts()
	s.Working, s.projected.current = s.Working[:0], false
	for j := range s.state {
		s.state[j] = skipped
	}
	s.pivot()
}

// Solve finds the step and multipliers. It reports whether the constraints are
// consistent; if not, the step satisfies all but some rows marked in Conflict.
// Only Constant and Slop may change between calls without a Factor.
func (s *Solver) Solve() (consistent bool) {
	if s.anySkipped {
		s.forgetConflicts()
	}
	return s.pivot()
}

func (s *Solver) forgetConflicts() {
	for j, state := range s.state {
		if state == skipped {
			s.state[j] = idle
		}
	}
	clear(s.skippedBound)
	clear(s.Conflict)
	s.anySkipped = false
}

func (s *Solver) pivot() (consistent bool) {
	s.makeDualFeasible()

	consistent = true
	pivots := 0
	for ; ; pivots++ {
		entering, found := s.mostViolated()
		if !found {
			break
		}
		if pivots > basePivots+pivotsPerConstraint*(s.n+s.m) {
			consistent = false
			break
		}
		s.Poller.Poll()
		if !s.enter(entering) {
			consistent = s.skip(entering) && consistent
			s.makeDualFeasible()
		}
	}
	if pivots > 0 {
		s.solveOnWorkingSet() // sheds the rounding errors of the pivots
		s.clip()
	}
	return consistent
}

// makeDualFeasible drops constraints until no multiplier has the wrong sign.
func (s *Solver) makeDualFeasible() {
	for dropped := true; dropped; {
		s.solveOnWorkingSet()
		dropped = false
		for i := len(s.Working) - 1; i >= 0; i-- {
			if j := s.Working[i]; !s.Equality[j] && s.Lambda[j] < 0 {
				s.dropRow(i)
				dropped = true
			}
		}
		for i := s.Free; i < s.n; i++ {
			if v := s.Order[i]; s.Side[v] != nlp.Pinned && float64(s.Side[v])*s.Nu[v] < 0 {
				s.dropBound(v)
				dropped = true
			}
		}
	}
}

func (s *Solver) dropRow(i int) {
	j := s.Working[i]
	s.Remove(i)
	s.projected.current = false
	s.Working = append(s.Working[:i], s.Working[i+1:]...)
	s.state[j], s.Lambda[j] = idle, 0
}

func (s *Solver) dropBound(v int) {
	for i, j := range s.Working {
		s.along[i] = s.Jacobian[j*s.n+v]
	}
	s.Release(v, s.along)
	s.projected.current = false
	s.Side[v], s.Nu[v] = nlp.Free, 0
}

// clip removes what rounding left outside the bounds and the multipliers' signs.
func (s *Solver) clip() {
	for v, d := range s.Step {
		if d < s.Lower[v] {
			s.Step[v] = s.Lower[v]
		} else if d > s.Upper[v] {
			s.Step[v] = s.Upper[v]
		}
		if side := s.Side[v]; side != nlp.Pinned && float64(side)*s.Nu[v] < 0 {
			s.Nu[v] = 0
		}
	}
	for _, j := range s.Working {
		if !s.Equality[j] {
			s.Lambda[j] = dense.Max(s.Lambda[j], 0)
		}
	}
}
