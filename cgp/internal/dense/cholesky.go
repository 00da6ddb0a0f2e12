package dense

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Poller is asked now and then during long work, so that it can be interrupted.
type Poller interface{ Poll() }

// Factorise sets B to M + shift·D⁻² by Cholesky's method, where M is symmetric and
// D = diag(size). It fails if a pivot is not above the given share of its diagonal
// entry. The deficit is then an amount by which the shift is certainly too small,
// and the metric is unusable.
func (m *Metric) Factorise(matrix, size []float64, shift, share float64, poller Poller) (deficit float64, ok bool) {
	n := m.n
	for i, v := range m.Order {
		order := m.Order[i:]
		row := m.r[i*n+i:][:len(order)]
		for k, w := range order {
			row[k] = matrix[v*n+w]
		}
		if shift != 0 {
			row[0] += shift / size[v] / size[v]
		}
		diagonal := row[0]
		if len(row) >= long {
			poller.Poll()
		}
		eliminate(row, m.r[i:], n, i)
		if pivot := row[0]; !(pivot > share*diagonal && pivot > 0) {
			return -pivot * size[v] * size[v] / m.pivotDirectionSquared(i, size), false
		}
		Scale(row, 1/math.Sqrt(row[0]))
	}
	return 0, true
}

// eliminate takes from a row what the given number of rows above account for. They
// lie in above at the given stride, from the row's own first column on.
func eliminate(row, above []float64, stride, count int) {
	if len(row) >= long {
		for at := 0; at < count*stride; at += stride {
			if above[at] != 0 {
				floats.AddScaled(row, -above[at], above[at:][:len(row)])
			}
		}
		return
	}
	for at := 0; at < count*stride; at += stride {
		if weight := above[at]; weight != 0 {
			for k := range row {
				row[k] -= weight * above[at+k]
			}
		}
	}
}

// pivotDirectionSquared returns the squared length, in scaled variables, of the
// direction whose curvature is pivot i, with 1 as its last entry.
func (m *Metric) pivotDirectionSquared(i int, size []float64) float64 {
	z := m.work[:i]
	for k := range z {
		z[k] = m.r[k*m.n+i]
	}
	solveUpper(m.r, m.n, z)
	for k, v := range m.Order[:i] {
		z[k] *= size[m.Order[i]] / size[v]
	}
	return 1 + Dot(z, z)
}

// Solve replaces v by B⁻¹v, on all the variables.
func (m *Metric) Solve(v []float64) {
	for i, variable := range m.Order {
		m.work[i] = v[variable]
	}
	solveTransposed(m.r, m.n, m.work)
	solveUpper(m.r, m.n, m.work)
	for i, variable := range m.Order {
		v[variable] = m.work[i]
	}
}

// Inverse returns H = B⁻¹ on the variables that are not left out.
func (m *Metric) Inverse(leftOut func(variable int) bool) *mat.SymDense {
	h, column := mat.NewSymDense(m.n, nil), make([]float64, m.n)
	for v := range m.n {
		clear(column)
		column[v] = 1
		m.Solve(column)
		for w, entry := range column[:v+1] {
			if !leftOut(v) && !leftOut(w) {
				h.SetSym(w, v, entry)
			}
		}
	}
	return h
}
