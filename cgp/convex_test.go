package cgp_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"cgplab/cgp"
)

var convexModels = flag.Int("convex", 40, "the number of generated convex models to solve")

// convexWriter writes a convex model as a user might, around a feasible point.
// Each variable has its own unit, and u holds the point in those units.
type convexWriter struct {
	*rand.Rand
	source  string
	unit, u []float64
}

func (w *convexWriter) power(from, to float64) float64 {
	return math.Pow(10, between(w.Rand, from, to))
}

func (w *convexWriter) variable(i int) string { return fmt.Sprintf("(x%d/%v)", i, w.unit[i]) }

func (w *convexWriter) sum(term func(i int, u string) string) string {
	terms := make([]string, len(w.u))
	for i := range terms {
		terms[i] = term(i, w.variable(i))
	}
	return strings.Join(terms, " + ")
}

// form returns a linear form and its value at the feasible point.
func (w *convexWriter) form() (text string, value float64) {
	always := w.IntN(len(w.u))
	return "(" + w.sum(func(i int, u string) string {
		if i != always && w.IntN(3) == 0 {
			return "0"
		}
		a := math.Copysign(float64(1+w.IntN(12))/4, w.NormFloat64())
		value += a * w.u[i]
		return fmt.Sprintf("%v*%s", a, u)
	}) + ")", value
}

// convexTerms make the objectives. The first three need x >= 0, and are singular there.
var convexTerms = []func(w *convexWriter, u string) string{
	func(w *convexWriter, u string) string {
		return fmt.Sprintf("%s*(log(%[1]s) + %v)", u, 3*w.NormFloat64())
	},
	func(w *convexWriter, u string) string {
		return fmt.Sprintf("%v/%s + %v*%[2]s", w.power(-2, 2), u, w.power(-2, 2))
	},
	func(w *convexWriter, u string) string {
		return fmt.Sprintf("%v*%s - %v*sqrt(%[2]s)", w.power(-1, 1), u, w.power(-1, 1))
	},
	func(w *convexWriter, u string) string { return fmt.Sprintf("%v*%s^2", w.power(-2, 2), u) },
	func(w *convexWriter, u string) string { return fmt.Sprintf("(%s - %v)^4", u, 2*w.NormFloat64()) },
	func(w *convexWriter, u string) string {
		return fmt.Sprintf("sqrt(0.01 + (%s - %v)^2)", u, 2*w.NormFloat64())
	},
	func(w *convexWriter, u string) string {
		form, _ := w.form()
		return fmt.Sprintf("%v*(%s - %v)^2 + 0.01*%s^2", w.power(-2, 3), form, 3*w.NormFloat64(), u)
	},
	func(w *convexWriter, u string) string {
		form, _ := w.form()
		return fmt.Sprintf("log(1 + exp(%s/10)) + 0.1*(%s - 1)^2", form, u)
	},
}

// constraint returns a plane, a thin ellipsoid, a cone or a sum of exponentials.
func (w *convexWriter) constraint() string {
	slack := w.power(-3, 1)
	a, va := w.form()
	b, vb := w.form()
	c, vc := w.form()
	switch w.IntN(4) {
	case 0:
		return fmt.Sprintf("%s <= %v", a, va+slack)
	case 1:
		return w.sum(func(i int, u string) string {
			form, value := w.form()
			return fmt.Sprintf("%v*(%s - %v)^2 + %v*(%s - %v)^2", w.power(-1, 4), form, value, w.power(-2, 2), u, w.u[i])
		}) + fmt.Sprintf(" <= %v", slack)
	case 2:
		return fmt.Sprintf("sqrt(0.01 + %s^2 + %s^2) <= %s + %v", a, b, c, math.Sqrt(0.01+va*va+vb*vb)-vc+slack)
	}
	return fmt.Sprintf("exp(%s/10) + exp(%s/10) <= %v", a, b, math.Exp(va/10)+math.Exp(vb/10)+slack)
}

// convexModel returns a model's text and five starts, of which the first is feasible.
func convexModel(rng *rand.Rand) (source string, starts [][]float64) {
	w, n := &convexWriter{Rand: rng}, 1+rng.IntN(8)
	if rng.IntN(6) == 0 {
		n = 10 + rng.IntN(15)
	}
	kind, spread := rng.IntN(len(convexTerms)), []float64{0, 0, 1, 3}[rng.IntN(4)]
	common := []float64{1, 1, w.power(-6, 6)}[rng.IntN(3)]
	starts = [][]float64{nil, nil, nil, make([]float64, n), slices.Repeat([]float64{1}, n)}
	for i := range n {
		unit, u, bound := common*w.power(-spread, spread), rng.NormFloat64(), ""
		if kind < 3 || rng.IntN(3) == 0 {
			u, bound = 0.1+math.Abs(u), " >= 0"
		}
		w.unit, w.u = append(w.unit, unit), append(w.u, u)
		for k, distance := range []float64{0, 1, 100} {
			starts[k] = append(starts[k], unit*(u+distance*rng.NormFloat64()))
		}
		w.source += fmt.Sprintf("var x%d%s;\n", i, bound)
	}
	w.source += fmt.Sprintf("minimize f: 1 + %s;\n", w.sum(func(_ int, u string) string { return convexTerms[kind](w, u) }))
	for j := range rng.IntN(5) {
		w.source += fmt.Sprintf("s.t. c%d: %s;\n", j, w.constraint())
	}
	if form, value := w.form(); n > 1 && rng.IntN(3) == 0 {
		w.source += fmt.Sprintf("s.t. tie: %s = %v;\n", form, value)
	}
	return w.source, starts
}

// A convex problem has one least value, so its runs judge each other.
func TestConvexModelsFromAnyStart(t *testing.T) {
	var runs, missed [2]int
	for seed := range *convexModels {
		source, starts := convexModel(rand.New(rand.NewPCG(uint64(seed), 0)))
		p, _ := parse(t, source)
		results, least := map[[2]int]*cgp.Result{}, math.Inf(1)
		for k, q := range []cgp.Problem{p, withoutGradients(p)} {
			for from, x0 := range starts {
				res, err := cgp.Minimize(q, x0, &cgp.Settings{NoHistory: true})
				if err != nil {
					wantText(t, err.Error(), "Inf") // an exponential has overflowed at the start
					continue
				}
				if results[[2]int{k, from}] = res; violation(p, res.X) < 1e-9 && res.F < least {
					least = res.F
				}
			}
		}
		for key, res := range results {
			runs[key[0]]++
			if res.Status != cgp.Optimal {
				missed[key[0]]++
				t.Logf("seed %d, run %v: %s with f = %v, not %v", seed, key, res.Status, res.F, least)
			}
			if res.Status != cgp.Optimal && res.Status != cgp.Stalled ||
				res.Status == cgp.Optimal && !(violation(p, res.X) <= 1e-6 && res.F-least <= 1e-6*max(1, math.Abs(least))) {
				t.Errorf("seed %d, run %v: wrongly %s, with f = %v, not %v", seed, key, res.Status, res.F, least)
			}
		}
	}
	t.Logf("not optimal: %d of %d runs with gradients, and %d of %d without", missed[0], runs[0], missed[1], runs[1])
	if missed[0] > runs[0]/100 || missed[1] > runs[1]/40 {
		t.Error("too many")
	}
}

func TestConvexModelsWithNoFeasiblePoint(t *testing.T) {
	const seeds = 60
	recognised := 0
	forSeeds(t, seeds, func(t *testing.T, rng *rand.Rand) {
		n := 1 + rng.IntN(8)
		w := &convexWriter{Rand: rng, unit: vector(rng, n, 0.1, 10), u: vector(rng, n, -2, 2)}
		for i := range n {
			w.source += fmt.Sprintf("var x%d;\n", i)
		}
		ball := w.sum(func(i int, u string) string { return fmt.Sprintf("%v*(%s - %v)^2", w.power(0, 2), u, w.u[i]) })
		w.source += fmt.Sprintf("minimize f: x0^2; s.t. ball: %s <= 1; s.t. beyond: %s >= %v; s.t. other: %s;",
			ball, w.variable(0), w.u[0]+1+w.power(-4, 1), w.constraint())
		p, _ := parse(t, w.source)
		res := solve(t, p, vector(rng, n, -5, 5), nil)
		if res.Status == cgp.Infeasible && slices.Contains(res.Conflict, "beyond") {
			recognised++
		} else if res.Status != cgp.Stalled || res.Feasible {
			t.Errorf("%v", res)
		}
	})
	if recognised < seeds*8/10 {
		t.Errorf("only %d of %d were called infeasible", recognised, seeds)
	}
}

// These seeds give ellipsoids that are far thinner than their distance from the starts.
func TestThinEllipsoidsAreNotCalledInfeasible(t *testing.T) {
	runs, reached := 0, 0
	for _, seed := range []uint64{40, 76, 90, 95, 97, 201, 268, 273} {
		source, starts := convexModel(rand.New(rand.NewPCG(seed, 0)))
		p, _ := parse(t, source)
		for from, x0 := range starts[1:] {
			res, err := cgp.Minimize(p, x0, nil)
			if err != nil {
				wantText(t, err.Error(), "Inf")
				continue
			}
			if runs++; res.Status == cgp.Optimal {
				reached++
			} else if res.Status != cgp.Stalled {
				t.Errorf("seed %d, start %d: %s. %s", seed, from+1, res.Status, res.Message)
			}
		}
	}
	if reached < runs-3 {
		t.Errorf("only %d of %d runs reached the feasible set", reached, runs)
	}
}
