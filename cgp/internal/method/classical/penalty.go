package classical

import (
	"cgplab/cgp/internal/driver"
	"cgplab/cgp/internal/start"
)

// penalty is the quadratic penalty method. For ρ, 10ρ, 100ρ, ... it minimises
//
//	f(x) + ρ/2 · ( Σ h(x)² + Σ max(0, g(x))² ),
//
// each time from the last minimiser. These approach the solution from outside,
// with a violation of about λ/ρ, so ρ must grow without limit.
type penalty struct {
	sequential
	largest float64
}

// NewPenalty sets up the quadratic penalty method.
func NewPenalty(run *driver.Run) driver.Method {
	m := new(penalty)
	m.init(run, m)
	return m
}

func (m *penalty) begin() (driver.Ending, error) { return start.Anywhere(m.run, &m.eval, &m.path) }

func (m *penalty) reset() {
	m.sequential.reset()
	m.parameter = m.firstPenalty()
	m.largest = mostGrowth * m.parameter
}

func (m *penalty) term(j int, c float64) (value, slope, curvature float64) {
	if j >= m.eval.M || c <= 0 && !m.eval.Equality[j] {
		return 0, 0, 0 // the steps keep to the bounds by themselves
	}
	rho := m.parameter
	return rho / 2 * c * c, rho * c, rho
}

func (m *penalty) update(bool) bool {
	m.parameter *= growth
	return m.parameter <= m.largest
}
