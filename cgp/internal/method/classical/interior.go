package classical

import (
	"math"

	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/driver"
	"cgplab/cgp/internal/nlp"
)

// This file finds the barrier method a point strictly inside the inequalities and bounds.

// depths are the relative slacks that are tried.
var depths = [...]float64{1e-2, 1e-3, 1e-4, 1e-6, 1e-8, 1e-10}

// inside reports whether a point has more slack than rounding in every inequality and bound.
func (m *barrier) inside(p *nlp.Point) bool {
	for j := range m.eval.Names {
		margin := 0.0
		if j < m.eval.M {
			margin = m.eval.Scale.LooseTolerance(j)
		}
		if !m.isEquality(j) && !(m.constraint(j, p) < -margin) {
			return false
		}
	}
	return true
}

// findInterior sets Trial to an interior point near Here, which must be feasible,
// by the shortest move that gives each linearised inequality some slack.
func (m *barrier) findInterior() bool {
	m.setDiagonal()
	for _, depth := range depths {
		m.plain.Linearise(&m.path.Here, m.zero, false)
		for j, equality := range m.eval.Equality {
			if m.plain.Constant[j] += depth * m.eval.Scale.Row[j]; equality {
				m.plain.Constant[j], m.plain.Slop[j] = 0, m.eval.Scale.Row[j] // its penalty will bring the iterates back
			}
		}
		m.plain.Solve()
		for i, x := range m.path.Here.X {
			room := depth * depth * m.eval.WithinBox(i, m.eval.Scale.Size[i])
			if depth == depths[0] {
				room /= depth
			}
			if m.path.Trial.X[i] = x; !m.eval.Fixed(i) {
				m.path.Trial.X[i] = dense.Clamp(x+m.plain.Step[i], m.eval.Lower[i]+room, m.eval.Upper[i]-room)
			}
		}
		if trial := &m.path.Trial; dense.FirstNonFinite(trial.X) < 0 && m.eval.Constraints(trial.C, trial.X) && m.inside(trial) && m.eval.Complete(trial, math.Inf(1)) {
			return true
		}
	}
	return false
}

// resume steps inside from a point on the boundary.
func (m *barrier) resume() driver.Ending {
	if end := m.run.Limit(); m.inside(&m.path.Here) {
		return driver.Ending{}
	} else if end.Over() {
		return end
	}
	if !m.findInterior() {
		return m.noInterior()
	}
	m.path.Jump(driver.Restored)
	return driver.Ending{}
}

func (m *barrier) noInterior() driver.Ending {
	return driver.End(driver.Degenerate, "The barrier method needs a point strictly inside every inequality and bound, and found none "+
		"near this feasible point. The default method, Revised, needs none.")
}
