package classical

import (
	"math"
	"slices"

	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/driver"
	"cgplab/cgp/internal/nlp"
	"cgplab/cgp/internal/start"
)

// touching is the relative slack within which a constraint is active.
const touching = 1e-9

// rosen is Rosen's gradient projection method. With the active constraints'
// gradients as the columns of A, it steps along
//
//	d = -P∇f,  P = I - A(AᵀA)⁻¹Aᵀ,
//
// to the minimum on that line or to the next constraint, and then returns to the
// curved ones. A constraint is let go when its multiplier, in λ = -(AᵀA)⁻¹Aᵀ∇f,
// is negative. Like steepest descent, it converges only linearly.
type rosen struct {
	shared
	face face
	// t is the last step's length, and spare the best trial point so far.
	t     float64
	spare nlp.Point
}

// NewRosen sets up Rosen's method.
func NewRosen(run *driver.Run) driver.Method {
	m := new(rosen)
	m.init(run, m)
	m.spare.Init(m.eval.Problem, run.Arena)
	return m
}

func (m *rosen) begin() (driver.Ending, error) { return start.Feasible(m.run, &m.eval, &m.path) }

func (m *rosen) reset() { m.t = math.Inf(1) }

func (m *rosen) direct() (converged bool) {
	var active []int
	for j := range m.eval.Names {
		if value, _, size := m.linearised(j, nil); m.isEquality(j) || value >= -touching*size {
			active = append(active, j)
		}
	}
	for {
		m.face.span(active, m)
		m.face.project(m.d0, m.path.Here.Grad)
		// Letting go as soon as a multiplier outweighs d keeps the steps from jamming.
		worst, pull := -1, dense.Norm(m.d0)
		for k, j := range m.face.members {
			if force := -m.face.lambda[k] * m.face.lengths[k]; force > pull && !m.isEquality(j) {
				worst, pull = j, force
			}
		}
		if worst < 0 {
			break
		}
		active = slices.DeleteFunc(active, func(j int) bool { return j == worst })
	}
	m.shareMultipliers()
	m.check.Measure(m.d0, nil)
	return m.check.Largest() <= m.check.Aim()
}

// step tries a length, and then the minimum of the parabola that it reveals.
func (m *rosen) step() bool {
	slope, wall := dense.Dot(m.path.Here.Grad, m.d0), m.nextConstraint()
	longest := min(wall, longestStep/m.eval.Scale.Length(m.d0))
	for t := min(longest, growth*m.t); slope < 0 && m.visible(t); t /= 2 {
		if !m.reach(t) {
			continue
		}
		if bend := m.path.Trial.F - m.path.Here.F - t*slope; bend > 0 && -slope*t*t/(2*bend) < longest {
			m.spare.CopyValues(&m.path.Trial)
			if best := max(t/growth, -slope*t*t/(2*bend)); m.reach(best) && m.path.Trial.F < m.spare.F {
				t = best
			} else {
				m.path.Trial.CopyValues(&m.spare)
			}
		}
		if m.path.Trial.F < m.path.Here.F && m.path.Trial.F <= m.path.Here.F+armijo*t*slope && m.path.DifferentiateTrial() {
			if t != wall {
				m.t = t
			}
			m.path.Advance(driver.Step{Kind: driver.Searched, D: m.d0, T: t})
			return true
		}
	}
	return false
}

// nextConstraint returns the t at which x + t·d meets a linearised constraint that is not active.
func (m *rosen) nextConstraint() float64 {
	t := math.Inf(1)
	for j := range m.eval.Names {
		if value, rate, size := m.linearised(j, m.d0); rate > 0 && !m.isEquality(j) && value < -touching*size {
			t = min(t, -value/rate)
		}
	}
	return t
}

// reach sets Trial to x + t·d, returned to the feasible set, and reports success.
func (m *rosen) reach(t float64) bool {
	for i, x := range m.path.Here.X {
		m.path.Trial.X[i] = m.eval.Clip(i, x+t*m.d0[i])
	}
	if !m.project(&m.path.Trial, &m.qp) {
		return false
	}
	m.path.Trial.F = m.eval.Objective(m.path.Trial.X)
	return dense.Finite(m.path.Trial.F)
}
