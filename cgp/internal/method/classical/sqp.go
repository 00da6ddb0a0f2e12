package classical

import (
	"math"

	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/driver"
	"cgplab/cgp/internal/nlp"
	"cgplab/cgp/internal/start"
)

// safety is the factor by which ρ exceeds the largest multiplier.
const safety = 1.5

// sqp is sequential quadratic programming, after Han and Powell. The direction d solves
//
//	minimise ∇fᵀd + ½ dᵀBd  subject to  c + ∇cᵀd <= 0 (or = 0),
//
// and the step must lower the ℓ1 merit function f + ρ‖violation‖₁. Near a curved
// constraint the full step can raise it, however near the solution: that is the
// Maratos effect. A second-order correction cures it, unless it is switched off.
type sqp struct {
	shared
	// share is the part of the violation that the direction removes.
	share    float64
	progress progress
}

// NewSQP sets up the SQP method.
func NewSQP(run *driver.Run) driver.Method {
	m := new(sqp)
	m.init(run, m)
	return m
}

func (m *sqp) begin() (driver.Ending, error) { return start.Anywhere(m.run, &m.eval, &m.path) }

func (m *sqp) reset() {
	m.resetMetric()
	m.parameter, m.progress = 0, progress{}
}

func (m *sqp) direct() (converged bool) {
	// Linearised constraints can contradict each other. Then, as Powell did, ask for less.
	const leastShare = 1e-6
	m.qp.Linearise(&m.path.Here, m.path.Here.Grad, false)
	for m.share = 1; !m.qp.SolveLeniently() && m.share > leastShare; {
		m.share /= 4
		for j, c := range m.path.Here.C {
			if m.eval.Violation(j, c) > 0 {
				m.qp.Constant[j] = m.share * c
			}
		}
	}
	copy(m.d0, m.qp.Step)
	m.qp.Report(&m.path.Working)
	m.check.Measure(m.d0, nil)

	// d leads downhill if ρ exceeds every multiplier. A larger ρ comes down slowly.
	needed := safety * dense.MaxAbs(m.path.Working.Lambda)
	m.parameter = max(needed, (m.parameter+needed)/2)
	return m.violation() <= m.check.Aim() && max(m.check.Stationarity, m.check.Complementarity) <= m.check.Aim()
}

func (m *sqp) merit(p *nlp.Point) float64 {
	total := p.F
	for j, c := range p.C {
		total += m.parameter * m.eval.Violation(j, c)
	}
	return total
}

func (m *sqp) step() bool {
	start := m.merit(&m.path.Here)
	slope := dense.Dot(m.path.Here.Grad, m.d0) - m.share*(start-m.path.Here.F)
	noise := m.check.Noise + nlp.Rounding*math.Abs(start)
	passes := func(t float64) bool {
		value := m.merit(&m.path.Trial)
		if !(value <= start+armijo*t*slope+noise && m.path.DifferentiateTrial()) {
			return false
		}
		m.progress.note(value < start-noise, m.eval.Scale.Length(m.d0))
		return true
	}
	for t := m.firstLength(); slope < noise && !m.progress.stopped() && m.visible(t); t /= 2 {
		if m.placeAlong(t); !m.evaluate() {
			continue
		}
		switch {
		case passes(t):
			m.advance(t)
		case t == 1 && !m.run.NoCorrection && m.correct() && passes(t):
			m.path.Advance(driver.Step{Kind: driver.Corrected, D: m.d0, T: 1})
		default:
			continue
		}
		m.learn()
		return true
	}
	return !m.progress.stopped() && m.forget()
}

func (m *sqp) placeAlong(t float64) {
	if t == 1 {
		m.qp.Place(m.path.Trial.X, 1)
		return
	}
	for i, x := range m.path.Here.X {
		m.path.Trial.X[i] = m.eval.Clip(i, x+t*m.d0[i])
	}
}

// correct is the second-order correction. It solves the quadratic programme again
// with the constants c(x+d) - ∇cᵀd, which know how the constraints bend.
func (m *sqp) correct() bool {
	for j, c := range m.path.Trial.C {
		m.qp.Constant[j] = c - dense.Dot(m.path.Here.Row(j), m.d0)
	}
	if m.eval.M == 0 || !m.qp.Solve() {
		return false
	}
	m.qp.Place(m.path.Trial.X, 1)
	return m.evaluate()
}
