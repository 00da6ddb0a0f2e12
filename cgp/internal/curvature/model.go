// Package curvature is the linear algebra of the second-order test. It builds a
// quadratic model on a subspace from products of the Hessian with moves, and finds
// its least curvature, also on a cone. All vectors are in scaled variables.
package curvature

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/lapack64"

	"cgplab/cgp/internal/dense"
)

// novelty is the share of a move that must be new. Less would magnify the errors
// of the products.
const novelty = 0.05

// Model holds orthonormal moves S, and the Hessian's products Y with them.
type Model struct{ S, Y [][]float64 }

// NewModel returns an empty model with room for the given number of moves.
func NewModel(room int) Model {
	lists := make([][]float64, 2*room)
	return Model{lists[:0:room], lists[room:room]}
}

// Orthogonalise takes the span of S out of v.
func (m *Model) Orthogonalise(v []float64) {
	for range 2 {
		for _, s := range m.S {
			dense.AddScaled(v, -dense.Dot(s, v), s)
		}
	}
}

// Add extends the model by a move and its product, and keeps both slices. It
// refuses a move that is mostly in the span of the others.
func (m *Model) Add(s, y []float64) bool {
	before := dense.Norm(s)
	for range 2 {
		for k, earlier := range m.S {
			overlap := dense.Dot(earlier, s)
			dense.AddScaled(s, -overlap, earlier)
			dense.AddScaled(y, -overlap, m.Y[k])
		}
	}
	length := dense.Norm(s)
	if !(length > novelty*before) {
		return false
	}
	dense.Scale(s, 1/length)
	dense.Scale(y, 1/length)
	m.S, m.Y = append(m.S, s), append(m.Y, y)
	return true
}

// Mode is an eigenvector S of the model, with its product Y and its eigenvalue.
type Mode struct {
	S, Y      []float64
	Curvature float64
}

// Modes returns the model's modes, from the least curvature up.
func (m *Model) Modes() []Mode {
	k := len(m.S)
	if k == 0 {
		return nil
	}
	n := len(m.S[0])
	store := make([]float64, k*k+4*k+2*k*n)
	vectors, values, work, store := store[:k*k], store[k*k:][:k], store[k*k+k:][:3*k], store[k*k+4*k:]
	for a := range k {
		for b := a; b < k; b++ {
			vectors[a*k+b] = (dense.Dot(m.S[a], m.Y[b]) + dense.Dot(m.S[b], m.Y[a])) / 2
		}
	}
	matrix := blas64.Symmetric{N: k, Stride: k, Data: vectors, Uplo: blas.Upper}
	if dense.FirstNonFinite(vectors) >= 0 || !lapack64.Syev(lapack.EVCompute, matrix, values, work, len(work)) {
		return nil
	}
	modes := make([]Mode, k)
	for b := range modes {
		modes[b] = Mode{store[2*b*n:][:n], store[(2*b+1)*n:][:n], values[b]}
		for a := range k {
			dense.AddScaled(modes[b].S, vectors[a*k+b], m.S[a])
			dense.AddScaled(modes[b].Y, vectors[a*k+b], m.Y[a])
		}
	}
	return modes
}

// Along returns the value of vᵀWv in a model with the given modes.
func Along(modes []Mode, v []float64) (curvature float64) {
	for _, mode := range modes {
		part := dense.Dot(mode.S, v)
		curvature += part * mode.Curvature * part
	}
	return curvature
}

// Newton sets the move to the minimum of the model with the given gradient, and
// returns the decrease there. Each curvature counts by its size, and as at least floor.
func Newton(move []float64, modes []Mode, gradient []float64, floor float64) (decrease float64) {
	clear(move)
	for _, mode := range modes {
		slope := dense.Dot(mode.S, gradient)
		if curvature := max(math.Abs(mode.Curvature), floor); curvature > 0 {
			dense.AddScaled(move, -slope/curvature, mode.S)
			decrease += slope / curvature * slope / 2
		}
	}
	return decrease
}
