package dense

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

type neverStop struct{}

func (neverStop) Poll() {}

// randomSymmetric returns a symmetric matrix, its least eigenvalue, and scales for its variables.
func randomSymmetric(rng *rand.Rand, n int) (matrix *mat.Dense, least float64, scale []float64) {
	symmetric := mat.NewSymDense(n, draw(rng, n*n))
	var eigen mat.EigenSym
	eigen.Factorize(symmetric, false)
	for range n {
		scale = append(scale, 0.5+2*rng.Float64())
	}
	return mat.DenseCopyOf(symmetric), eigen.Values(nil)[0], scale
}

// shuffledMetric returns the identity, with its variables in a random order.
func shuffledMetric(rng *rand.Rand, n int) *Metric {
	m := new(Metric)
	m.Init(n, new(Arena))
	m.SetFactor(m.Factor(), rng.Perm(n))
	return m
}

// added returns DBD - M, which is what a factorisation has added to M.
func added(m *Metric, matrix *mat.Dense, scale []float64) *mat.Dense {
	b := m.matrix()
	b.Apply(func(i, j int, v float64) float64 { return scale[i]*v*scale[j] - matrix.At(i, j) }, b)
	return b
}

// unscaled returns D⁻¹MD⁻¹, row-major.
func unscaled(matrix *mat.Dense, scale []float64) []float64 {
	var m mat.Dense
	m.Apply(func(i, j int, v float64) float64 { return v / scale[i] / scale[j] }, matrix)
	return m.RawMatrix().Data
}

func diagonalOf(n int, value float64) mat.Matrix {
	return mat.NewDiagDense(n, slices.Repeat([]float64{value}, n))
}

func TestCholeskyReproducesTheShiftedMatrixAndItsInverse(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, n := range []int{1, 2, 5, 17, 70} {
		matrix, least, scale := randomSymmetric(rng, n)
		m, shift := shuffledMetric(rng, n), 0.1-least
		if _, ok := m.Factorise(unscaled(matrix, scale), scale, shift, 1e-13, neverStop{}); !ok {
			t.Fatalf("n = %d: a positive definite matrix was refused", n)
		}
		if !mat.EqualApprox(added(m, matrix, scale), diagonalOf(n, shift), 1e-10) {
			t.Errorf("n = %d: the factors are not those of M + shift·I", n)
		}
		var product mat.Dense
		if product.Mul(m.matrix(), m.Inverse(func(int) bool { return false })); !mat.EqualApprox(&product, diagonalOf(n, 1), 1e-9) {
			t.Errorf("n = %d: BH is not the identity", n)
		}
	}
}

func TestTheDeficitOfAFailedFactorisationIsNoMoreThanTheShiftLacks(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 200 {
		n, lack := 1+rng.IntN(8), math.Pow(10, 1-5*rng.Float64())
		matrix, least, scale := randomSymmetric(rng, n)
		deficit, ok := shuffledMetric(rng, n).Factorise(unscaled(matrix, scale), scale, -least-lack, 1e-13, neverStop{})
		if ok || !(deficit > 0 && deficit <= lack+1e-12) {
			t.Errorf("a shift that lacks %g gave the deficit %g, and ok is %v", lack, deficit, ok)
		}
	}
}
