package classical

import (
	"math"
	"slices"

	"cgplab/cgp/internal/dense"
)

// This file is the linear algebra of Rosen's method.

// face holds the factors A = QR of some constraints' gradients.
type face struct {
	// members lists the constraints, with their gradients' lengths and their multipliers.
	members         []int
	lengths, lambda []float64
	// q and r hold the factors' columns.
	q, r [][]float64
}

// span factorises the given constraints' gradients, and leaves out any that depends on earlier ones.
func (f *face) span(constraints []int, m *rosen) {
	const dependence = 1e-8 // the sine of the angle to the others
	*f = face{}
	for _, equalities := range []bool{true, false} {
		for _, j := range constraints {
			if m.eval.Poll(); m.isEquality(j) != equalities {
				continue
			}
			column := m.gradientOf(j)
			length := dense.Norm(column)
			along := f.split(column)
			if rest := dense.Norm(column); rest > dependence*length {
				dense.Scale(column, 1/rest)
				f.members, f.lengths, f.q, f.r = append(f.members, j), append(f.lengths, length), append(f.q, column), append(f.r, append(along, rest))
			}
		}
	}
}

// split returns Qᵀv, and leaves in v the part that is normal to Q. A second pass removes the first one's rounding.
func (f *face) split(v []float64) []float64 {
	along := make([]float64, len(f.q), len(f.q)+1)
	for range 2 {
		for k, q := range f.q {
			part := dense.Dot(q, v)
			along[k] += part
			dense.AddScaled(v, -part, q)
		}
	}
	return along
}

// project sets d to -P∇f, and finds the multipliers.
func (f *face) project(d, gradient []float64) {
	clear(d)
	dense.AddScaled(d, -1, gradient)
	f.lambda = f.split(d)
	for k, column := range slices.Backward(f.r) {
		f.lambda[k] /= column[k]
		dense.AddScaled(f.lambda[:k], -f.lambda[k], column[:k])
	}
}

// gradientOf returns a copy of the gradient of a row or bound.
func (m *rosen) gradientOf(j int) []float64 {
	if j < m.eval.M {
		return slices.Clone(m.path.Here.Row(j))
	}
	b, gradient := m.eval.Bounds[j-m.eval.M], make([]float64, m.eval.N)
	gradient[b.Variable] = float64(b.Side)
	return gradient
}

// linearised returns the value and the size of a row or bound, and its slope along d unless that is nil.
func (m *rosen) linearised(j int, d []float64) (value, rate, size float64) {
	if j < m.eval.M {
		if d != nil {
			rate = dense.Dot(m.path.Here.Row(j), d)
		}
		return m.path.Here.C[j], rate, m.eval.Scale.Row[j]
	}
	b := m.eval.Bounds[j-m.eval.M]
	if d != nil {
		rate = float64(b.Side) * d[b.Variable]
	}
	return b.At(m.path.Here.X), rate, m.eval.WithinBox(b.Variable, m.eval.Scale.Size[b.Variable])
}

// shareMultipliers gives the KKT check the face's multipliers, without the negative ones.
func (m *rosen) shareMultipliers() {
	w := &m.path.Working
	w.Clear(m.eval.Problem)
	for k, j := range m.face.members {
		switch lambda := m.face.lambda[k]; {
		case j < m.eval.M && m.isEquality(j):
			w.Rows, w.Lambda[j] = append(w.Rows, j), lambda
		case j < m.eval.M:
			w.Rows, w.Lambda[j] = append(w.Rows, j), math.Max(0, lambda)
		case !m.isEquality(j):
			b := m.eval.Bounds[j-m.eval.M]
			w.Side[b.Variable] = b.Side
		}
	}
}
