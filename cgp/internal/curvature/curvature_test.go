package curvature_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"cgplab/cgp/internal/curvature"
	"cgplab/cgp/internal/fixture"
)

func times(w mat.Matrix, s []float64) []float64 {
	var y mat.VecDense
	y.MulVec(w, mat.NewVecDense(len(s), s))
	return y.RawVector().Data
}

// randomModel returns a symmetric matrix, and its model from products with random moves.
func randomModel(rng *rand.Rand, n int) (*mat.SymDense, *curvature.Model) {
	w, m := mat.NewSymDense(n, fixture.Draw(rng, n*n)), new(curvature.Model)
	for len(m.S) < n {
		s := fixture.Draw(rng, n)
		m.Add(s, times(w, s))
	}
	return w, m
}

func TestTheModesOfAWholeModelAreTheMatrixsEigenpairs(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for n := 1; n <= 8; n++ {
		w, m := randomModel(rng, n)
		var eigen mat.EigenSym
		eigen.Factorize(w, false)
		var values []float64
		for _, mode := range m.Modes() {
			values = append(values, mode.Curvature)
			fixture.Near(t, "Ws", times(w, mode.S), floats.ScaleTo(make([]float64, n), mode.Curvature, mode.S), 1e-9)
		}
		fixture.Near(t, "the curvatures", values, eigen.Values(nil), 1e-9)
		v := fixture.Draw(rng, n)
		fixture.Near(t, "vᵀWv", []float64{curvature.Along(m.Modes(), v)}, []float64{floats.Dot(v, times(w, v))}, 1e-9)
		if m.Add(v, times(w, v)) {
			t.Error("a whole model took another move")
		}
	}
}

func TestNewtonsMoveCountsEachCurvatureByItsSize(t *testing.T) {
	modes := []curvature.Mode{{S: []float64{1, 0, 0}, Curvature: -2}, {S: []float64{0, 1, 0}}, {S: []float64{0, 0, 1}, Curvature: 4}}
	move := make([]float64, 3)
	decrease := curvature.Newton(move, modes, []float64{2, 1, -8}, 0.5)
	fixture.Near(t, "the move", move, []float64{-1, -2, 2}, 0)
	fixture.Near(t, "the decrease", []float64{decrease}, []float64{10}, 0)
}

func TestTheLeastCurvatureOnAnOrthantIsThatOfAGridSearch(t *testing.T) {
	const steps, highLimit = 60, 100
	rng := rand.New(rand.NewPCG(2, 2))
	normals := [][]float64{{-1, 0, 0}, {0, -1, 0}, {0, 0, -1}}
	for range 30 {
		w, m := randomModel(rng, 3)
		want, v := math.Inf(1), mat.NewVecDense(3, nil)
		for i := range steps + 1 {
			for j := range steps + 1 - i {
				copy(v.RawVector().Data, []float64{float64(i), float64(j), float64(steps - i - j)})
				want = min(want, mat.Inner(v, w, v)/mat.Dot(v, v))
			}
		}
		least, found, complete := curvature.LeastOnCone(m.Modes(), normals, highLimit)
		if !found || !complete || floats.Min(least.S) < -1e-6 {
			t.Fatalf("got %v, with found %v and complete %v", least, found, complete)
		}
		fixture.Near(t, "the least curvature", []float64{least.Curvature, curvature.Along(m.Modes(), least.S)}, []float64{want, want}, 0.01)
	}
}

func TestNegativeCurvatureOutsideTheConeIsNotFound(t *testing.T) {
	// x² + 4xy + y² is negative along (1, -1), but at least 1 on the positive quadrant.
	m := curvature.Model{S: [][]float64{{1, 0}, {0, 1}}, Y: [][]float64{{1, 2}, {2, 1}}}
	if least, found, complete := curvature.LeastOnCone(m.Modes(), [][]float64{{-1, 0}, {0, -1}}, 0.5); found || !complete {
		t.Errorf("got %v, with found %v and complete %v", least, found, complete)
	}
}
