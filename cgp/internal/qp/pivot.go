package qp

import (
	"math"

	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/nlp"
)

// candidate is a violated constraint: a row, or else a bound of a variable.
type candidate struct {
	isRow     bool
	index     int
	sign      float64 // of the gradient that makes the violation positive
	violation float64
}

// mostViolated returns the constraint that the step breaks by most.
func (s *Solver) mostViolated() (worst candidate, found bool) {
	largest := 0.0
	for _, v := range s.Order[:s.Free] {
		d := s.Step[v]
		if !(d > s.Upper[v] || d < s.Lower[v]) || s.skippedBound[v] {
			continue
		}
		sign, violation := 1.0, d-s.Upper[v]
		if violation <= 0 {
			sign, violation = -1, s.Lower[v]-d
		}
		if relative := violation / s.Extent[v]; relative >= largest {
			largest, worst, found = relative, candidate{false, v, sign, violation}, true
		}
	}
	if len(s.Working) == s.m {
		return worst, found
	}
	length := dense.RelativeLength(s.Step, s.Extent)
	for j, state := range s.state {
		// Most rows are too far away for the step to reach.
		if state != idle || s.Constant[j] < -length*s.RowScale[j] && !s.Equality[j] {
			continue
		}
		row := s.Row(j)
		sign, violation := 1.0, s.Constant[j]+dense.Dot(row, s.Step)
		if s.Equality[j] && violation < 0 {
			sign, violation = -1, -violation
		}
		if violation > largest*s.RowScale[j] && violation > s.Slop[j] &&
			violation > s.Slop[j]+nlp.Rounding*dense.AbsDot(row, s.Step) {
			largest, worst, found = violation/s.RowScale[j], candidate{true, j, sign, violation}, true
		}
	}
	return worst, found
}

// enter raises the candidate's multiplier until it holds, dropping each
// constraint whose multiplier reaches zero on the way. It fails if the
// candidate contradicts the working set.
func (s *Solver) enter(c candidate) bool {
	multiplier := 0.0
	s.projected.current = false
	for {
		length := s.sensitivity(c)
		if length == 0 && multiplier == 0 && s.explained(c) {
			return false
		}
		full := math.Inf(1)
		if length > 0 {
			full = c.violation / length / length
		}
		t, row, variable := s.firstToLeave(full)
		if !dense.Finite(t) {
			return false
		}
		s.advance(t, length > 0)
		multiplier += t
		c.violation = dense.Max(0, c.violation-t*length*length)

		switch {
		case row >= 0:
			s.dropRow(row)
		case variable >= 0:
			s.dropBound(variable)
		case c.isRow:
			dense.Scale(s.along[:s.Rank], c.sign)
			dense.Scale(s.w[:s.Free], c.sign)
			s.Append(s.along, s.w, length)
			s.Working = append(s.Working, c.index)
			s.state[c.index], s.Lambda[c.index] = working, c.sign*multiplier
			return true
		default:
			s.Hold(c.index)
			s.Side[c.index], s.Nu[c.index] = nlp.Side(c.sign), c.sign*multiplier
			return true
		}
	}
}

// sensitivity finds how the solution responds to the candidate's multiplier:
// the step falls at the rate R⁻¹w, λ at the rate in rate, and ν rises at the
// rate in held. It returns the length of w, which is zero for a dependent row.
func (s *Solver) sensitivity(c candidate) (length float64) {
	w, rate := s.w[:s.Free], s.rate[:s.Rank]
	if c.isRow {
		s.Gather(w, s.Row(c.index))
		dense.Scale(w, c.sign)
	} else {
		clear(w)
		w[s.Position[c.index]] = c.sign
	}
	s.SolveTransposed(w)
	length = s.Split(s.along, w)
	before := dense.MaxAbs(s.along[:s.Rank])
	copy(rate, s.along)
	s.SolveTriangle(rate)
	dependent := !(length > s.Dependence*before)
	if dependent {
		length = 0
		clear(w)
		// Rounding must not pass for a reason to drop a row.
		s.ColumnLengths(s.combo)
		for i, r := range rate {
			if math.Abs(r)*s.combo[i] <= s.Dependence*before {
				rate[i] = 0
			}
		}
	}
	if s.Free == s.n {
		return length
	}
	s.heldForces(w, rate)
	for i := s.Free; i < s.n; i++ {
		v, own := s.Order[i], 0.0
		if c.isRow {
			own = c.sign * s.Jacobian[c.index*s.n+v]
		}
		s.held[i] -= own
		if dependent && math.Abs(s.held[i]) <= s.Dependence*s.termSize(v, own) {
			s.held[i] = 0
		}
	}
	return length
}

// termSize is the size of the terms whose sum is the rate of ν for variable v.
func (s *Solver) termSize(v int, own float64) float64 {
	size := math.Abs(own)
	for i, j := range s.Working {
		size += math.Abs(s.rate[i] * s.Jacobian[j*s.n+v])
	}
	return size
}

// firstToLeave returns how far the entering multiplier can rise, up to limit,
// and the place in Working or the variable that stops it (otherwise -1).
func (s *Solver) firstToLeave(limit float64) (t float64, row, variable int) {
	t, row, variable = limit, -1, -1
	for i, j := range s.Working {
		if rate := s.rate[i]; rate > 0 && !s.Equality[j] && s.Lambda[j] < t*rate {
			t, row = dense.Max(0, s.Lambda[j]/rate), i
		}
	}
	for i := s.Free; i < s.n; i++ {
		v := s.Order[i]
		side := float64(s.Side[v])
		if rate := -side * s.held[i]; rate > 0 && s.Side[v] != nlp.Pinned && side*s.Nu[v] < t*rate {
			t, row, variable = dense.Max(0, side*s.Nu[v]/rate), -1, v
		}
	}
	return t, row, variable
}

// advance follows the rates of sensitivity for a distance t.
func (s *Solver) advance(t float64, stepMoves bool) {
	for i, j := range s.Working {
		s.Lambda[j] -= t * s.rate[i]
	}
	for i := s.Free; i < s.n; i++ {
		s.Nu[s.Order[i]] += t * s.held[i]
	}
	if stepMoves {
		z := s.u[:s.Free]
		copy(z, s.w)
		s.SolveUpper(z)
		for i, v := range s.Order[:s.Free] {
			s.Step[v] -= t * z[i]
		}
	}
}

// explained says whether a dependent candidate is violated only by the slop of the
// rows that it depends on, as when a bound is repeated as an equality.
func (s *Solver) explained(c candidate) bool {
	slop, length := 0.0, dense.RelativeLength(s.Step, s.Extent)
	for i, j := range s.Working {
		if s.rate[i] != 0 && s.Equality[j] {
			slop += math.Abs(s.rate[i]) * (s.Slop[j] + nlp.Rounding*length*s.RowScale[j])
		}
	}
	return c.violation <= slop && (!c.isRow || s.Equality[c.index])
}

// skip sets aside a candidate that could not enter. It reports whether that is
// harmless, and otherwise marks the rows that contradict each other.
func (s *Solver) skip(c candidate) (harmless bool) {
	s.anySkipped, harmless = true, s.explained(c)
	if c.isRow {
		s.state[c.index], s.Conflict[c.index] = skipped, !harmless
	} else {
		s.skippedBound[c.index] = true
	}
	for i, j := range s.Working {
		if s.rate[i] != 0 && !harmless {
			s.Conflict[j] = true
		}
	}
	return harmless
}
