package classical

import (
	"math"

	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/driver"
	"cgplab/cgp/internal/start"
)

// barrier is the logarithmic barrier method. For μ, μ/10, μ/100, ... it minimises
//
//	f(x) - μ Σ log(-g(x))
//
// over the inequalities and bounds. The minimisers form the central path, which
// approaches the solution from inside. An equality has no inside, so it gets a
// quadratic penalty that grows as 1/μ, after Fiacco and McCormick.
type barrier struct {
	sequential
	// weight/μ is the equalities' ρ.
	weight, smallest float64
}

// NewBarrier sets up the logarithmic barrier method.
func NewBarrier(run *driver.Run) driver.Method {
	m := new(barrier)
	m.init(run, m)
	return m
}

func (m *barrier) begin() (driver.Ending, error) {
	if end, err := start.Feasible(m.run, &m.eval, &m.path); err != nil || end.Over() || m.inside(&m.path.Here) {
		return end, err
	}
	if !m.findInterior() {
		return m.noInterior(), nil
	}
	m.path.Here.Copy(&m.path.Trial)
	m.eval.Scale.Measure(&m.path.Here)
	m.path.Begin()
	return driver.Ending{}, nil
}

// reset takes μ = 1 for a problem in modest units. Otherwise it takes a power of
// ten at which the barrier weighs less than the objective's slope.
func (m *barrier) reset() {
	const modest = 100
	m.sequential.reset()
	m.parameter = 1
	if change := dense.AbsDot(m.path.Here.Grad, m.eval.Scale.Size) / float64(max(1, len(m.eval.Names))); change > 0 {
		m.parameter = math.Pow10(int(math.Floor(math.Log10(dense.Clamp(1, change/modest, change)))))
	}
	m.weight, m.smallest = m.firstPenalty()*m.parameter, m.parameter/mostGrowth
}

func (m *barrier) term(j int, c float64) (value, slope, curvature float64) {
	mu := m.parameter
	switch {
	case j < m.eval.M && m.eval.Equality[j]:
		rho := m.weight / mu
		return rho / 2 * c * c, rho * c, rho
	case m.isEquality(j):
		return 0, 0, 0
	}
	return -mu * math.Log(-c), mu / -c, mu / (c * c)
}

func (m *barrier) update(bool) bool {
	m.parameter /= growth
	return m.parameter >= m.smallest
}

// runsAway also notices the barrier itself driving x off, as it can where the feasible set is unbounded.
func (m *barrier) runsAway() bool {
	return m.sequential.runsAway() || dense.RelativeLength(m.path.Here.X, m.lastSizes) > growth && m.remaining() > roughly
}
