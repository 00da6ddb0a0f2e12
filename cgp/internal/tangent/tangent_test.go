package tangent_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/fixture"
	"cgplab/cgp/internal/nlp"
	"cgplab/cgp/internal/tangent"
)

const n, m = 5, 2

var size = []float64{1, 10, 0.1, 3, 2}

// randomSpace holds m random rows and the last variable. A further row repeats
// their sum. The matrix has the scaled gradients of the m rows on the free variables.
func randomSpace(rng *rand.Rand) (*tangent.Space, *nlp.Point, *mat.Dense) {
	p := &nlp.Point{X: make([]float64, n), C: fixture.Draw(rng, m+1), Grad: fixture.Draw(rng, n), Jac: fixture.Draw(rng, (m+1)*n)}
	floats.AddTo(p.Row(2), p.Row(0), p.Row(1))
	s, a := new(tangent.Space), mat.NewDense(m, n, nil)
	s.Init(size, m+1, new(dense.Arena))
	s.Build(p, []int{0, 1, 2}, []nlp.Side{n - 1: nlp.AtLower}, new(nlp.Limits))
	for j := range m {
		floats.MulTo(a.RawRowView(j), p.Row(j), size)[n-1] = 0
	}
	return s, p, a
}

// leastSquares returns the shortest x that brings ax closest to b.
func leastSquares(t *testing.T, a mat.Matrix, b []float64) []float64 {
	var x mat.VecDense
	if err := x.SolveVec(a, mat.NewVecDense(len(b), b)); err != nil {
		t.Fatal(err)
	}
	return x.RawVector().Data
}

func TestMultipliersAndProjectionAreThoseOfLeastSquares(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 50 {
		s, p, a := randomSpace(rng)
		if !slices.Equal(s.Rows, []int{0, 1}) || s.Dimension() != 2 || s.LeastSine != 0 {
			t.Fatalf("the rows %v leave %d dimensions, want [0 1] and 2", s.Rows, s.Dimension())
		}
		scaled, lambda := floats.MulTo(make([]float64, n), p.Grad, size), make([]float64, m+1)
		fit := leastSquares(t, a.T(), scaled)
		rest := append(slices.Clone(scaled[:n-1]), 0)
		for j, weight := range fit {
			floats.AddScaled(rest, -weight, a.RawRowView(j))
		}
		remainder := s.Multipliers(lambda, p.Grad, []bool{true, false, true})
		s.Project(scaled)
		fixture.Near(t, "the multipliers", lambda, []float64{-fit[0], max(0, -fit[1]), 0}, 1e-10)
		fixture.Near(t, "the projection", scaled, rest, 1e-10)
		fixture.Near(t, "the remainder", []float64{remainder}, []float64{floats.Norm(rest, 2)}, 1e-10)
	}
}

func TestTheNormalMoveIsTheShortestThatSatisfiesTheRows(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 50 {
		s, p, a := randomSpace(rng)
		move := fixture.Draw(rng, n)
		want := leastSquares(t, a, []float64{-p.C[0] - floats.Dot(p.Row(0), move), -p.C[1] - floats.Dot(p.Row(1), move)})
		floats.Mul(want, size)
		floats.Add(want, move)
		s.AddNormalMove(move, p)
		fixture.Near(t, "the move", move, want, 1e-10)
	}
}

func TestReducingKeepsTheTangentBlockAndMakesTheNormalsConvex(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for range 50 {
		s, _, a := randomSpace(rng)
		half := mat.NewDense(n, n, fixture.Draw(rng, n*n))
		var before mat.Dense
		before.Add(half, half.T())
		after := mat.DenseCopyOf(&before)
		after.Apply(func(i, j int, v float64) float64 { return v / size[i] / size[j] }, after)
		s.Reduce(after.RawMatrix().Data, 1, new(nlp.Limits))
		after.Apply(func(i, j int, v float64) float64 { return v * size[i] * size[j] }, after)
		u, v, normal := mat.NewVecDense(n, fixture.Draw(rng, n)), mat.NewVecDense(n, fixture.Draw(rng, n)), a.RowView(1)
		s.Project(u.RawVector().Data)
		s.Project(v.RawVector().Data)
		fixture.Near(t, "the block and its coupling", []float64{mat.Inner(u, after, v), mat.Inner(u, after, normal)}, []float64{mat.Inner(u, &before, v), 0}, 1e-10)
		if got := mat.Inner(normal, after, normal) / mat.Dot(normal, normal); !(got >= 1) {
			t.Errorf("the curvature along a normal is %v, below the floor 1", got)
		}
	}
}
