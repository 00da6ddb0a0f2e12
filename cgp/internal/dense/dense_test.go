package dense

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"cgplab/cgp/internal/crew"
)

func draw(rng *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = rng.NormFloat64()
	}
	return v
}

// matrix forms B in the variables' own order.
func (m *Metric) matrix() *mat.Dense {
	b := mat.NewDense(m.n, m.n, nil)
	for i := range m.n {
		axis := make([]float64, m.n)
		axis[i] = 1
		m.Mul(b.RawRowView(i), make([]float64, m.n), axis)
	}
	return b
}

func randomProjection(rng *rand.Rand, n, columns int) *Projection {
	p := new(Projection)
	metric := new(Metric)
	metric.Init(n, new(Arena))
	p.Init(metric, columns, new(Arena))
	for range 3 {
		p.AddOuter(0.5, draw(rng, n))
	}
	return p
}

func TestUpdatesFollowTheirFormulas(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, n := range []int{1, 2, 5, 40} {
		p := randomProjection(rng, n, 0)
		p.Hold(rng.IntN(n))
		want, s, bs, rs := p.matrix(), draw(rng, n), make([]float64, n), make([]float64, n)
		check := func(name string, weight float64, v []float64) {
			want.RankOne(want, weight, mat.NewVecDense(n, v), mat.NewVecDense(n, v))
			if name != "" && !mat.EqualApprox(p.matrix(), want, 1e-10) {
				t.Errorf("n = %d: %s is wrong", n, name)
			}
		}
		sbs := p.Mul(bs, rs, s)
		y := floats.AddScaledTo(make([]float64, n), bs, 2, s)
		p.UpdateBFGS(rs, y, Dot(s, y))
		check("", -1/sbs, bs)
		check("UpdateBFGS", 1/Dot(s, y), y)
		p.AddOuter(3, s)
		check("AddOuter", 9, s)
		p.SubtractOuter(9, s, 1e-9)
		check("SubtractOuter", -9, s)

		p.SubtractOuter(1e6, s, 0.2)
		check("too large a subtraction", 0, s)

		before := mat.Det(p.matrix())
		sbs = p.Mul(bs, rs, s)
		p.SubtractOuter(0.99/sbs, bs, 0.2)
		if got := mat.Det(p.matrix()) / before; math.Abs(got-0.2) > 1e-9 {
			t.Errorf("n = %d: a subtraction left %v of the determinant", n, got)
		}
	}
}

// checkFactors verifies R⁻ᵀA = QT with orthonormal Q.
func checkFactors(t *testing.T, p *Projection, columns [][]float64) {
	t.Helper()
	if p.Rank != len(columns) {
		t.Fatalf("rank %d for %d columns", p.Rank, len(columns))
	}
	for j, a := range columns {
		w := make([]float64, p.Free)
		p.Transform(w, a)
		for i := range j + 1 {
			AddScaled(w, -p.t[i*p.stride+j], p.column(i))
			if product := Dot(p.column(i), p.column(j)); i < j && math.Abs(product) > 1e-10 || i == j && math.Abs(product-1) > 1e-10 {
				t.Fatalf("columns %d and %d of Q have the product %v", i, j, product)
			}
		}
		if Norm(w) > 1e-9 {
			t.Fatalf("column %d is out by %v", j, Norm(w))
		}
	}
}

func TestFactorsSurviveAnySequenceOfPivots(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 1))
	for _, n := range []int{1, 3, 8, 30} {
		p := randomProjection(rng, n, n)
		metric := p.matrix()
		var columns [][]float64
		for range 300 {
			switch move := rng.IntN(4); {
			case move == 0 && p.Rank < p.Free:
				a, w, along := draw(rng, n), make([]float64, n), make([]float64, n)
				p.Transform(w, a)
				length := p.Split(along, w)
				p.Append(along, w, length)
				columns = append(columns, a)
			case move == 1 && p.Rank > 0:
				j := rng.IntN(p.Rank)
				p.Remove(j)
				columns = slices.Delete(columns, j, j+1)
			case move == 2 && p.Rank < p.Free:
				p.Hold(p.Order[rng.IntN(p.Free)])
			case move == 3 && p.Free < n:
				variable, entries := p.Order[p.Free+rng.IntN(n-p.Free)], []float64{}
				for _, a := range columns {
					entries = append(entries, a[variable])
				}
				p.Release(variable, entries)
			}
			checkFactors(t, p, columns)
		}
		if !mat.EqualApprox(p.matrix(), metric, 1e-10) {
			t.Errorf("n = %d: reordering changed the metric", n)
		}
	}
}

func TestRebuildLeavesOutDependentRows(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 1))
	var helpers crew.Crew
	defer helpers.Disband()
	for _, n := range []int{10, 150} { // the larger goes by panels
		m := n / 2
		p, jacobian := randomProjection(rng, n, m), draw(rng, m*n)
		floats.AddScaledTo(jacobian[(m-2)*n:(m-1)*n], jacobian[:n], 3, jacobian[n:2*n])
		p.Hold(4)
		rows := make([]int, m)
		for j := range rows {
			rows[j] = j
		}
		want := slices.Delete(slices.Clone(rows), m-2, m-1)
		if kept := p.Rebuild(jacobian, rows, 1e-10, &helpers); !slices.Equal(kept, want) {
			t.Fatalf("kept %v", kept)
		}
		var columns [][]float64
		for _, j := range want {
			columns = append(columns, jacobian[j*n:])
		}
		checkFactors(t, p, columns)
	}
}

func TestMixerSolvesALinearMapInAsManyStepsAsItHasRows(t *testing.T) {
	const m = 3
	a := mat.NewDense(m, m, []float64{0.9, -0.5, 0, 0.4, 0.2, 0.7, -0.6, 0, 0.3})
	var mixer Mixer
	mixer.Init(m, 5, new(Arena))
	u, shift, image := make([]float64, m), []float64{1, 2, 3}, mat.NewVecDense(m, nil)
	for range m + 1 {
		image.MulVec(a, mat.NewVecDense(m, u))
		mixer.Add(u, image.RawVector().Data)
		mixer.Next(u, shift, []float64{1, 1, 1})
	}
	image.MulVec(a, mat.NewVecDense(m, u))
	if floats.Add(shift, image.RawVector().Data); !floats.EqualApprox(u, shift, 1e-9) {
		t.Errorf("u = %v, but its image is %v", u, shift)
	}
}

func TestNormAtExtremeScales(t *testing.T) {
	for _, scale := range []float64{1e-200, 1, 1e200} {
		if got := Norm([]float64{3 * scale, -4 * scale}); math.Abs(got/scale-5) > 1e-14 {
			t.Errorf("got %v", got)
		}
	}
}

func TestArenaHandsOutZerosAgain(t *testing.T) {
	var arena Arena
	for round := range 3 {
		a, b := arena.Vector(3), arena.Vector(2+round)
		if MaxAbs(a)+MaxAbs(b) != 0 || cap(a) != 3 {
			t.Fatalf("round %d: %v and %v", round, a, b)
		}
		floats.AddConst(1, a)
		floats.AddConst(1, b)
		arena.Reset()
	}
}
