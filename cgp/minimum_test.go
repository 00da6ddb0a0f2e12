package cgp_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"cgplab/cgp"
)

// withoutHessian makes the solver use BFGS.
func withoutHessian(p cgp.Problem) cgp.Problem {
	p.Hess, p.SparseHess = nil, cgp.SparseHessian{}
	return p
}

// inEachForm runs a test with second derivatives, with first ones, and with none.
func inEachForm(t *testing.T, p cgp.Problem, test func(t *testing.T, p cgp.Problem)) {
	t.Helper()
	t.Run("exact", func(t *testing.T) { test(t, p) })
	t.Run("bfgs", func(t *testing.T) { test(t, withoutHessian(p)) })
	t.Run("differences", func(t *testing.T) { test(t, withoutGradients(p)) })
}

// minima holds problems whose default start is a saddle, a maximum or a flat place.
var minima = []struct {
	name, model string
	f           float64
	curvature   cgp.Curvature
}{
	{"triangle in a disc", "var a; var b; maximize f: a*(1 + b) - a; s.t. c: a^2 + b^2 <= 8;", 4, cgp.StrictMinimum},
	{"cylinder in a sphere", "var r >= 0; var h >= 0; maximize f: r^2*h; s.t. c: r^2 + h^2/4 <= 3;", 4, cgp.StrictMinimum},
	{"four factors", "var x{1..4} >= 0; maximize f: prod{i in 1..4} x[i]; s.t. c: sum{i in 1..4} i*x[i] <= 24;", 54, cgp.StrictMinimum},
	{"top of a sphere", "var x; var y; var z := 2; minimize f: z; s.t. c: x^2 + y^2 + z^2 = 4;", -2, cgp.StrictMinimum},
	{"behind an obstacle", "var x := -5; var y; minimize f: (x - 0.5)^2 + y^2; s.t. c: x^2 + y^2 >= 4;", 2.25, cgp.StrictMinimum},
	{"points that coincide", "var x{1..4} >= -1, <= 1; var t; maximize f: t; s.t. c{i in 1..4, j in 1..i-1}: t <= (x[i] - x[j])^2;", 4.0 / 9, cgp.StrictMinimum},
	{"monkey saddle", "var x; var y; minimize f: x^3 - 3*x*y^2; s.t. c: x^2 + y^2 <= 4;", -8, cgp.StrictMinimum},
	{"inflection on the way", "var x >= -1, := 4; var y := 1; minimize f: (x - 1)^3 + y^2;", -8, cgp.StrictMinimum},
	{"fifth power", "var x >= -2, := 1; minimize f: x^5;", -32, cgp.StrictMinimum},
	{"quartic ridge", "var x >= -1, <= 1; var y := 2; minimize f: y^2 - x^4;", -1, cgp.StrictMinimum},
	{"only the cone's inside falls", "var x{1..3} >= 0, <= 1; minimize f: x[1]^2 + x[2]^2 - 3*x[1]*x[2] + 9*x[1]*x[3] + x[3]^2;", -1, cgp.StrictMinimum},
	{"indefinite, but not on the cone", "var x >= 0; var y >= 0; minimize f: 1 + x^2 + y^2 + 5*x*y;", 1, cgp.StrictMinimum},
	{"a weak row hides the way", "var x <= 2; var y; minimize f: y^2 - x^2; s.t. c: x >= 0;", -4, cgp.StrictMinimum},
	{"either or", "var u >= 0; var v >= 0; minimize f: (u - 3)^2 + (v - 3)^2; s.t. c: u*v = 0;", 9, cgp.StrictMinimum},
	{"either or, as an inequality", "var u >= 0, := 2; var v >= 0, := 2; minimize f: (u - 1)^2 + (v - 1)^2; s.t. c: u*v <= 0;", 1, cgp.StrictMinimum},
	{"three pairs", "var u{1..3} >= 0; var v{1..3} >= 0; minimize f: sum{i in 1..3} ((u[i] - i)^2 + (v[i] - i)^2); s.t. c{i in 1..3}: u[i]*v[i] = 0;", 14, cgp.StrictMinimum},
	{"four points in a square", "var x{1..4} >= 0, <= 1; var y{1..4} >= 0, <= 1; var t; maximize f: t; s.t. c{i in 1..4, j in 1..i-1}: t <= (x[i] - x[j])^2 + (y[i] - y[j])^2;", 1, ""},
	{"a ring of minima", "var x; var y; minimize f: 1 + (x^2 + y^2 - 4)^2;", 1, cgp.FlatDirection},
	{"an edge of minima", "var x >= 0; var y >= 0; maximize f: x + y; s.t. c: x + y <= 3;", 3, cgp.FlatDirection},
	{"an unused variable", "var x; var y; minimize f: 2 + (x - 1)^2;", 2, cgp.FlatDirection},
	{"a penalty at rest", "var x := 5; minimize f: (if x > 1 then x - 1 else 0)^2;", 0, ""},
	{"a switch that is off", "var t >= 200, <= 900; minimize f: t; s.t. c: 1/(1 + exp(700 - t)) >= 0.5;", 700, cgp.StrictMinimum},
	{"a narrow window", "var x >= 0, <= 100; minimize f: x; s.t. c: exp(-(x - 70)^2) >= exp(-9);", 67, cgp.StrictMinimum},
	{"a far domain", "var x; minimize f: x - 2*sqrt(x - 500);", 499, cgp.StrictMinimum},
	{"a domain below zero", "var x; var y; minimize f: -x - log(-x - 20) + y - log(y - 3);", 25, cgp.StrictMinimum},
	{"a quotient of zeros", "var x >= 0; var y >= 0; minimize f: (x^2 + 4*y^2)/(x + y)^2 + (x + y - 1)^2;", 0.8, cgp.StrictMinimum},
	{"large numbers", "var x >= 0; var y >= 0; maximize f: 3*x + 2*y; s.t. a: x + y <= 4e25; s.t. b: x - y <= 2e25;", 11e25, cgp.StrictMinimum},
	{"a far minimum", "var x; minimize f: 1e-24*x^2 - 2*x;", -1e24, cgp.StrictMinimum},
}

func TestOptimalMeansAMinimum(t *testing.T) {
	for _, c := range minima {
		t.Run(c.name, func(t *testing.T) {
			p, x0 := parse(t, c.model)
			inEachForm(t, p, func(t *testing.T, p cgp.Problem) {
				res := solve(t, p, x0, nil)
				if res.Status != cgp.Optimal || !near(res.F, c.f, 1e-6) || c.curvature != "" && res.Curvature != c.curvature {
					t.Errorf("%s, %s, with f = %v at %v after %d iterations; want %v. %s", res.Status, res.Curvature, res.F, res.X, res.Iterations, c.f, res.Message)
				}
			})
		})
	}
}

func TestIndefiniteQuadraticsLeaveTheSaddle(t *testing.T) {
	forSeeds(t, 25, func(t *testing.T, rng *rand.Rand) {
		n := []int{5, 5, 12, 40}[rng.IntN(4)]
		q := mat.NewSymDense(n, nil)
		q.SymOuterK(1, mat.NewDense(n, n-1, vector(rng, n*(n-1), -1, 1)))
		var eigen mat.EigenSym
		eigen.Factorize(q, false)
		for i := range n { // only the least eigenvalue becomes negative
			q.SetSym(i, i, q.At(i, i)-eigen.Values(nil)[1]*0.9)
		}
		p := cgp.Problem{
			Func:  func(x []float64) float64 { return floats.Dot(x, times(q, mat.NewVecDense(n, x))) / 2 },
			Grad:  func(g, x []float64) { copy(g, times(q, mat.NewVecDense(n, x))) },
			Hess:  func(h *mat.SymDense, _ []float64, weight float64, _ []float64) { h.ScaleSym(weight, q) },
			Lower: slices.Repeat([]float64{-1}, n), Upper: slices.Repeat([]float64{1}, n),
		}
		inEachForm(t, p, func(t *testing.T, p cgp.Problem) {
			// Past the limit on probes, a saddle may be missed, but must not be called a strict minimum.
			res := solve(t, p, make([]float64, n), nil)
			if missed := res.F > -1e-9; res.Status != cgp.Optimal || missed && (n < 30 || p.Hess != nil && p.Grad != nil || res.Curvature != cgp.NotTested) {
				t.Errorf("n = %d: %s, %s, with f = %v", n, res.Status, res.Curvature, res.F)
			}
		})
	})
}

func TestABellCurveIsFittedFromReasonableStarts(t *testing.T) {
	p, _ := parse(t, `param y{t in 0..40} := 80*exp(-(t - 22)^2/(2*9)) + 2*sin(t^2);
		var height; var centre; var width;
		minimize f: sum{t in 0..40} (height*exp(-(t - centre)^2/(2*width^2)) - y[t])^2;`)
	best := solve(t, p, []float64{80, 22, 3}, nil).F
	inEachForm(t, p, func(t *testing.T, p cgp.Problem) {
		rng := rand.New(rand.NewPCG(1, 1))
		for range 60 {
			x0 := []float64{math.Exp(between(rng, 0, math.Log(400))), between(rng, 17, 27), between(rng, 1.5, 9)}
			if res := solve(t, p, x0, nil); res.Status != cgp.Optimal || !near(res.F, best, 1e-7) {
				t.Errorf("from %.3g: %s, %s, with f = %v at %.4g", x0, res.Status, res.Curvature, res.F, res.X)
			}
		}
	})
}

func TestAPlateauIsNotAMinimum(t *testing.T) {
	for _, source := range []string{
		"var u >= 1, := 1; minimize f: 1 + 1/u;",
		"var u := 1; minimize f: exp(-u);",
		"var u := 1; minimize f: 3 + exp(-u^2);",
		"var u; var v; minimize f: 2 - tanh(u + v) + (u - v)^2;",
	} {
		p, x0 := parse(t, source)
		inEachForm(t, p, func(t *testing.T, p cgp.Problem) {
			if res := solve(t, p, x0, &cgp.Settings{MaxIterations: 5000}); res.Status != cgp.Stalled {
				t.Errorf("%s: %s, %s, at %v. %s", source, res.Status, res.Curvature, res.X, res.Message)
			}
		})
	}
}

func TestHangingChainsFromZero(t *testing.T) {
	for _, links := range []int{4, 9, 20} {
		var least []float64
		for _, source := range []string{
			`var x{0..N}; var y{0..N}; minimize f: sum{i in 1..N} (y[i-1] + y[i])/2;
				s.t. link{i in 1..N}: (x[i] - x[i-1])^2 + (y[i] - y[i-1])^2 = 1;
				s.t. a: x[0] = 0; s.t. b: y[0] = 0; s.t. c: x[N] = 0.7*N; s.t. d: y[N] = 0;`,
			`var drop{1..N}; minimize f: sum{i in 1..N} (N - i + 0.5)*drop[i];
				s.t. level: sum{i in 1..N} drop[i] = 0; s.t. span: sum{i in 1..N} sqrt(1 - drop[i]^2) = 0.7*N;`,
		} {
			p, x0 := parse(t, strings.ReplaceAll(source, "N", fmt.Sprint(links)))
			inEachForm(t, p, func(t *testing.T, p cgp.Problem) {
				res := solve(t, p, x0, &cgp.Settings{Algebra: cgp.Dense})
				if least = append(least, res.F); res.Status != cgp.Optimal || !near(res.F, least[0], 1e-6) {
					t.Errorf("%d links: %s with f = %v, beside %v. %s", links, res.Status, res.F, least[0], res.Message)
				}
			})
		}
	}
}

func TestABoundMayBeRepeatedAsARow(t *testing.T) {
	const source = `var time >= 0.1, := 5; var x{0..12} >= 0; var v{0..12} >= 0; var a{0..11} >= -2, <= 1; minimize f: time;
		s.t. move{k in 0..11}: x[k+1] = x[k] + time/12*(v[k] + v[k+1])/2; s.t. push{k in 0..11}: v[k+1] = v[k] + time/12*a[k];
		s.t. x0: x[0] = 0; s.t. v0: v[0] = 0; s.t. there: x[12] = 12; s.t. rest: v[12] = 0;`
	p, x0 := parse(t, source)
	inEachForm(t, p, func(t *testing.T, p cgp.Problem) {
		if res := solve(t, p, x0, &cgp.Settings{Algebra: cgp.Dense}); res.Status != cgp.Optimal || !near(res.F, 6, 1e-7) || res.Iterations > 60 {
			t.Errorf("%s with f = %v after %d iterations", res.Status, res.F, res.Iterations)
		}
	})
}

func TestAKinkEndsTheRunPromptly(t *testing.T) {
	for source, least := range map[string]float64{
		"var x := 3; var y := 2; minimize f: 1 + sqrt((x - 1)^2 + (y + 1)^2) + x/10;":                             1.1,
		"var x := 3; var y := 2; minimize f: (if x > y then x - y else y - x) + (x + y - 2)^2 + 1;":               1,
		"var t := 3; var u := 1; var v := 2; minimize f: (t + 2)^2 + (u - 1)^2; s.t. c: sqrt(u^2 + v^2) <= t;":    5,
		"var x := -1; var y := 2; minimize f: 2 + (x - 1)^2/4 + 5*sqrt(sqrt((y - 2*x^2 + 1)^2) + (x - 1)^2/100);": math.NaN(),
	} {
		p, x0 := parse(t, source)
		inEachForm(t, p, func(t *testing.T, p cgp.Problem) {
			res := solve(t, p, x0, nil)
			honest := res.Status == cgp.Stalled || res.Status == cgp.Degenerate || res.Status == cgp.Optimal && near(res.F, least, 1e-5)
			if !honest || res.Iterations > 300 && !math.IsNaN(least) {
				t.Errorf("%s: %s with f = %v after %d iterations", source, res.Status, res.F, res.Iterations)
			}
		})
	}
}

func TestAPointBesideARingOfMinimaIsNotStrict(t *testing.T) {
	p, _ := parse(t, "var x; var y; minimize f: 1 + (x^2 + y^2 - 4)^2;")
	forSeeds(t, 20, func(t *testing.T, rng *rand.Rand) {
		if res := solve(t, p, vector(rng, 2, -3, 3), nil); res.Status != cgp.Optimal || res.Curvature != cgp.FlatDirection {
			t.Errorf("%s, %s", res.Status, res.Curvature)
		}
	})
}

func TestFewProbesShowAStrictMinimumOnceTheLeastModeHasConverged(t *testing.T) {
	p, x0 := parse(t, "var x{1..60}; minimize f: sum{i in 1..60} (1 + i/60)*(x[i] - 1)^2;")
	if res := solve(t, withoutHessian(p), x0, nil); res.Status != cgp.Optimal || res.Curvature != cgp.StrictMinimum {
		t.Errorf("%s, %s", res.Status, res.Curvature)
	}
}
