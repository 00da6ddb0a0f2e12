package classical

import (
	"math"

	"cgplab/cgp/internal/driver"
	"cgplab/cgp/internal/start"
)

// enough is the factor by which a minimisation must reduce the violation for ρ to stay.
const enough = 0.25

// lagrangian is the augmented Lagrangian method, or method of multipliers. It minimises
//
//	f(x) + Σ ( λ c(x) + ρ/2 · c(x)² )
//
// and then sets λ to λ + ρ c(x). For an inequality, c is max(g, -λ/ρ), which keeps
// λ from turning negative. Because λ converges, ρ can stay finite.
type lagrangian struct {
	sequential
	lambda  []float64
	largest float64
	// violated is the largest |c| at the end of the last minimisation.
	violated float64
}

// NewAugmentedLagrangian sets up the augmented Lagrangian method.
func NewAugmentedLagrangian(run *driver.Run) driver.Method {
	m := new(lagrangian)
	m.init(run, m)
	m.lambda = run.Arena.Vector(m.eval.M)
	return m
}

func (m *lagrangian) begin() (driver.Ending, error) { return start.Anywhere(m.run, &m.eval, &m.path) }

func (m *lagrangian) reset() {
	m.sequential.reset()
	m.parameter, m.violated = m.firstPenalty(), math.Inf(1)
	m.largest = mostGrowth * m.parameter
	for j := range m.lambda {
		if m.lambda[j] = m.run.WarmMultipliers[m.eval.Names[j]]; !m.eval.Equality[j] {
			m.lambda[j] = max(0, m.lambda[j])
		}
	}
}

func (m *lagrangian) term(j int, c float64) (value, slope, curvature float64) {
	if j >= m.eval.M {
		return 0, 0, 0 // the steps keep to the bounds by themselves
	}
	lambda, rho := m.lambda[j], m.parameter
	if lambda+rho*c <= 0 && !m.eval.Equality[j] {
		return -lambda * lambda / (2 * rho), 0, 0
	}
	return lambda*c + rho/2*c*c, lambda + rho*c, rho
}

func (m *lagrangian) update(minimised bool) bool {
	violated := math.Inf(1)
	if minimised {
		violated = 0
		for j, c := range m.path.Here.C {
			_, next, _ := m.term(j, c)
			violated, m.lambda[j] = max(violated, math.Abs(next-m.lambda[j])/m.parameter), next
		}
	}
	if !(violated < enough*m.violated) {
		m.parameter *= growth
	}
	m.violated = violated
	return m.parameter <= m.largest
}
