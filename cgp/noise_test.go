package cgp_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"

	"cgplab/cgp"
)

// printed rounds to the given number of digits, as a value read from a report is.
func printed(v float64, digits int) float64 {
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'e', digits-1, 64), 64)
	return v
}

func tiltedBowl(x []float64) float64 {
	a, b := x[0]-3, x[1]+1
	return 10 + a*a + 2*b*b + a*b
}

func TestARoundedObjectiveIsMinimised(t *testing.T) {
	for _, digits := range []int{5, 6, 8, 11} {
		for _, stated := range []float64{0, math.Pow(10, float64(1-digits)) / 2} {
			for _, x0 := range [][]float64{{0, 0}, {1, 1}, {-40, 25}, {3, -1}} {
				p := cgp.Problem{Func: func(x []float64) float64 { return printed(tiltedBowl(x), digits) }}
				res := solve(t, p, x0, &cgp.Settings{Precision: stated})
				if res.Status != cgp.Optimal || !near(tiltedBowl(res.X), 10, math.Pow(10, float64(1-digits))) {
					t.Errorf("%d digits, stated as %v, from %v: %s at %v. %s", digits, stated, x0, res.Status, res.X, res.Message)
				}
			}
		}
	}
}

func TestSinglePrecisionAndRandomNoise(t *testing.T) {
	valley := func(x []float64) float64 {
		across, along := x[1]-x[0]*x[0], 1-x[0]
		return 1 + 5*across*across + along*along
	}
	const seeds = 100
	stalls := 0
	forSeeds(t, seeds, func(t *testing.T, rng *rand.Rand) {
		x0 := vector(rng, 2, -2, 2) // drawn first, since the map's order varies
		for name, f := range map[string]func([]float64) float64{
			"float32": func(x []float64) float64 { return float64(float32(valley(x))) },
			"random":  func(x []float64) float64 { return valley(x) + 1e-7*rng.NormFloat64() },
		} {
			res := solve(t, cgp.Problem{Func: f}, x0, nil)
			if res.Status == cgp.Stalled {
				stalls++
			}
			if res.Status != cgp.Optimal && res.Status != cgp.Stalled || !near(valley(res.X), 1, 1e-5) {
				t.Errorf("%s: %s at %v. %s", name, res.Status, res.X, res.Message)
			}
		}
	})
	if stalls > seeds/50 { // an estimate of noise is sometimes too low for the check to pass
		t.Errorf("%d of %d runs stalled at the minimum", stalls, 2*seeds)
	}
}

func TestARoundedConstraintIsMet(t *testing.T) {
	for name, row := range map[string]func([]float64) float64{
		"the sum":        func(x []float64) float64 { return printed(x[0]+x[1], 6) - 4 },
		"the difference": func(x []float64) float64 { return printed(x[0]+x[1]-4, 6) },
		"off the grid":   func(x []float64) float64 { return printed(x[0]+x[1]+0.123456789, 6) - 4.123456789 },
	} {
		for _, x0 := range [][]float64{{0, 0}, {1, 1}, {7, -9}} {
			below := cgp.Constraint{Func: func(x []float64) float64 { return -row(x) }}
			for _, p := range []cgp.Problem{{Eq: []cgp.Constraint{{Func: row}}}, {Ineq: []cgp.Constraint{below}}} {
				p.Func = tiltedBowl
				if res := solve(t, p, x0, nil); res.Status != cgp.Optimal || floats.Distance(res.X, []float64{4.5, -0.5}, 2) > 1e-2 || !near(res.F, 13.5, 1e-4) {
					t.Errorf("%s from %v, with %d equalities: %s at %v. %s", name, x0, len(p.Eq), res.Status, res.X, res.Message)
				}
			}
		}
	}
}

func TestAStartAtTheMinimumIsOptimalWithoutGradients(t *testing.T) {
	for _, floor := range []float64{0, 1, 1e6} {
		p := cgp.Problem{Func: func(x []float64) float64 { return floor + (x[0]-1)*(x[0]-1) + 2*(x[1]-2)*(x[1]-2) }}
		if res := solve(t, p, []float64{1, 2}, nil); res.Status != cgp.Optimal || res.Curvature != cgp.StrictMinimum || !near(res.F, floor, 1e-14) {
			t.Errorf("%v", res)
		}
	}
}

// The answer is a Gibbs distribution, whose least probabilities are next to nothing.
func TestGreatestEntropy(t *testing.T) {
	for _, n := range []int{6, 30} {
		for _, decay := range []float64{0.1, 0.5, 0.8, 1} {
			want, index := make([]float64, n), make([]float64, n)
			for i := range want {
				want[i], index[i] = math.Exp(-decay*float64(i)), float64(i)
			}
			floats.Scale(1/floats.Sum(want), want)
			p := withoutGradients(cgp.Problem{
				Func: func(x []float64) (sum float64) {
					for _, v := range x {
						sum += v * math.Log(v)
					}
					return sum
				},
				Eq:    []cgp.Constraint{linear(slices.Repeat([]float64{1}, n), -1), linear(index, -floats.Dot(index, want))},
				Lower: make([]float64, n),
			})
			res := solve(t, p, slices.Repeat([]float64{1 / float64(n)}, n), nil)
			// Differences cannot resolve a probability that is within a few thousand roundings of f.
			unresolved := want[n-1] < 1e-12 && res.Status == cgp.Stalled
			if res.Status != cgp.Optimal && !unresolved || !near(res.F, p.Func(want), 1e-7) {
				t.Errorf("%d states, decay %v: %s with f = %v, want %v. %s", n, decay, res.Status, res.F, p.Func(want), res.Message)
			}
		}
	}
}
