package cgp_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"cgplab/cgp"

	"gonum.org/v1/gonum/floats"
)

// A hazard is a kind of problem that needs one of the safeguards in docs/method.md.
type hazard struct {
	name, model string
	// form is nil, or takes derivatives away.
	form func(cgp.Problem) cgp.Problem
	// Each run starts up to spread from the model's start, in each variable, and
	// multiplies the variables by a power of ten between the two exponents.
	spread    float64
	exponents [2]float64
	// It ends with one of the statuses, or as optimal if there are none, and at f unless that is NaN.
	f        float64
	statuses []cgp.Status
	// So many of the runs may stall or reach the limit on iterations instead.
	misses int
	// calls, unless it is zero, limits the mean number of calls of the objective and the constraints together.
	calls int
}

const runsOfAHazard = 40

const (
	onSphere      = "var x; var y; var z := 2; minimize f: z; s.t. c: x^2 + y^2 + z^2 = 4;"
	obstacle      = "var x := -5; var y; minimize f: (x - 0.5)^2 + y^2; s.t. c: x^2 + y^2 >= 4;"
	squaredCircle = "var x; var y; minimize f: (x - 1)^2 + (y - 2)^2; s.t. c: (x^2 + y^2 - 1)^2 <= 0;"
	roots         = "var x{1..8} >= 0, := 1; maximize f: sum{i in 1..8} (sqrt(x[i])/3^(i - 4) - x[i]);"
	posynomials   = `var x{1..9} >= 0.1, <= 100, := 4; minimize f: 1e5*(x[1]*x[2])^-4.5*prod{i in 3..9} x[i]^(-0.001*i);
		s.t. a: 0.11*x[1]*x[2] + 0.01*x[3]/x[6] + 1e-4*x[4]*x[6] + 1e-4*x[7]*x[2]/x[6] <= 1;
		s.t. b: 0.11*x[1]*x[2] + 1e-4*x[8]*x[5] + 1e-3*x[3] + 1e-4*x[9] + 1e-5*x[7]*x[2] <= 1;
		s.t. c: 0.007*x[1]*x[2] + 0.05*x[8] + 0.02*x[7] <= 1;`
)

var (
	stalled  = []cgp.Status{cgp.Stalled}
	anyValue = math.NaN()
	// sumOfRoots is the greatest value of roots, a geometric series.
	sumOfRoots = (math.Pow(9, 4) - math.Pow(9, -4)) / 32
)

var hazards = []hazard{
	{
		name: "a saddle in a small disc", model: "var x; var y; minimize f: x^3 - 3*x*y^2; s.t. c: x^2 + y^2 <= 4;",
		exponents: [2]float64{-5, -3}, f: -8,
	},
	{
		name: "a tiny bound beside a zero start", model: "var x <= 2; var y; minimize f: y^2 - x^2; s.t. c: x >= 0;",
		exponents: [2]float64{-12, -7}, f: -4,
	},
	{name: "variables without a slope in tiny units", model: onSphere, exponents: [2]float64{-20, -10}, f: -2},
	{name: "a maximum in any units by differences", model: onSphere, form: withoutGradients, exponents: [2]float64{-30, 12}, f: -2, misses: 1},
	{
		name: "a variable without a slope in large units", model: "var x; var y; minimize f: x - sqrt(1 - x^2 - y^2); s.t. c: x^2 + y^2 <= 1;",
		form: withoutGradients, exponents: [2]float64{4.5, 6.5}, f: -math.Sqrt2, misses: 2,
	},
	{
		name: "an undefined corner in tiny units", model: "var x >= 0, := 1; var y >= 0; minimize f: x*log(x) + y*log(y); s.t. c: x + y = 1;",
		form: withoutHessian, exponents: [2]float64{-25, -15}, f: -math.Ln2, calls: 25,
	},
	{
		name: "a value of minus infinity", model: "var x := 1; minimize f: if x < 3 then -x else log(0*x);",
		spread: 1, f: anyValue, statuses: []cgp.Status{cgp.Unbounded},
	},
	{
		name: "a slope that levels off", model: "var u; var v; minimize f: 2 - tanh(u + v) + (u - v)^2;",
		spread: 3, f: anyValue, statuses: stalled,
	},
	{
		name: "a kink across Newton's steps", model: "var x; var y; minimize f: (if x > y then x - y else y - x) + (x + y - 2)^2 + 1;",
		spread: 3, f: anyValue, statuses: stalled, misses: 4, calls: 700,
	},
	{
		name: "a root of a norm", model: "var x; var y; minimize f: 1e3*sqrt(sqrt(4*(x - y)^2 + (x - 2)^2));",
		form: withoutHessian, spread: 3, f: anyValue, statuses: stalled, calls: 270,
	},
	{
		name: "the tip of a cone", model: "var t; var u; var v; minimize f: (t + 2)^2 + (u - 1)^2; s.t. c: sqrt(u^2 + v^2) <= t;",
		form: withoutHessian, spread: 3, f: 5, misses: 24,
	},
	{name: "a squared equation", model: squaredCircle, spread: 3, f: anyValue, statuses: stalled, misses: 4, calls: 4000},
	{
		name: "a cusp", model: "var x := 0.5; var y >= 0, := 0.05; minimize f: -x; s.t. c: y <= (1 - x)^3;",
		form: withoutGradients, spread: 0.04, f: anyValue, statuses: []cgp.Status{cgp.Degenerate}, calls: 1000,
	},
	{
		name: "a cusp at the origin", model: "var x; var y; minimize f: x + y^2; s.t. c: x^3 >= y^2;",
		form: withoutHessian, spread: 3, f: 0, statuses: []cgp.Status{cgp.Optimal, cgp.Degenerate}, misses: 28,
	},
	{name: "a row without a slope", model: "var u >= 0; var v >= 0; minimize f: (u - 3)^2 + (v - 3)^2; s.t. c: u*v = 0;", f: 9, calls: 150},
	{name: "a row that loses its slope", model: "var u >= 0, := 4; var v >= 0, := 4; minimize f: (u - 3)^2 + (v - 3)^2; s.t. c: u*v <= 0;", f: 9, calls: 150},
	{
		name: "a row that leaves no interior", model: "var x >= 1, := 2; var y := 1; var z := 1; minimize f: x + y^2 + (z - 2)^2; s.t. c: x^2 + y^2 <= 1;",
		form: withoutHessian, spread: 0.5, f: 1, calls: 95,
	},
	{name: "a plane through a zero start", model: "var x; var y; minimize f: sin(0.37*x)*cos(y/7.1); s.t. c: 7*x = 3*y;", f: anyValue, calls: 40},
	{
		name: "equalities that repeat each other", spread: 0.5, f: -3,
		model: "var x{1..3} := 1; minimize f: x[1] + 2*x[2] + 2*x[3]; s.t. a: sum{i in 1..3} x[i]^2 = 1; s.t. b: (sum{i in 1..3} x[i]^2)^2 = 1;",
	},
	{name: "slack that the objective cannot afford", model: obstacle, exponents: [2]float64{7, 11}, f: 2.25, calls: 41},
	{name: "slack that hides a maximum along a row", model: obstacle, form: withoutGradients, exponents: [2]float64{-20, 0}, f: 2.25},
	{name: "a curved valley that ends at a bound", model: posynomials, spread: 1, f: 4.5080373695},
	{name: "bilinear rows", model: blending, spread: 3, f: anyValue, misses: 4},
	{name: "a minimum of high order", model: "var x := 3; var y := 1; minimize f: (x + y)^2 + (x - 2)^8;", form: withoutHessian, spread: 1, f: 0},
	{name: "a singular minimum", model: "var x := 3; var y := -2; minimize f: (x - 1)^4 + (y - 1)^4;", spread: 1, f: 0, calls: 12},
	{name: "roots beside their bounds", model: roots, form: withoutHessian, spread: 0.5, f: sumOfRoots, calls: 65},
	{name: "roots beside their bounds by differences", model: roots, form: withoutGradients, spread: 0.5, f: sumOfRoots, calls: 1400},
}

// results returns the seeded runs of a hazard.
func (h hazard) results(t *testing.T) (all []*cgp.Result) {
	p, centre := parse(t, h.model)
	rng := rand.New(rand.NewPCG(1, 1))
	for range runsOfAHazard {
		q, x0 := p, vector(rng, len(centre), -h.spread, h.spread)
		if floats.Add(x0, centre); h.exponents != [2]float64{} {
			unit := math.Pow(10, between(rng, h.exponents[0], h.exponents[1]))
			u := units{x: slices.Repeat([]float64{unit}, len(x0)), f: 1, c: func(int) float64 { return 1 }}
			q, x0 = u.apply(p), u.forward(x0)
		}
		if h.form != nil {
			q = h.form(q)
		}
		all = append(all, solve(t, q, x0, &cgp.Settings{NoHistory: true}))
	}
	return all
}

func TestHazards(t *testing.T) {
	for _, h := range hazards {
		t.Run(h.name, func(t *testing.T) {
			misses, calls := 0, 0
			for _, res := range h.results(t) {
				calls += res.Evaluations.Func + res.Evaluations.Constraints
				expected := slices.Contains(h.statuses, res.Status) || h.statuses == nil && res.Status == cgp.Optimal
				if !expected && (res.Status == cgp.Stalled || res.Status == cgp.IterationLimit) {
					misses++
				} else if !expected || !math.IsNaN(h.f) && !near(res.F, h.f, 1e-6) {
					t.Errorf("from %v: %s with f = %v. %s", res.Start, res.Status, res.F, res.Message)
				}
			}
			if misses > h.misses || h.calls > 0 && calls > h.calls*runsOfAHazard {
				t.Errorf("%d runs gave up, and the mean is %d calls; the limits are %d and %d", misses, calls/runsOfAHazard, h.misses, h.calls)
			}
		})
	}
}

// Differences of such a row are all error, and a multiplier can fit them to the gradient anywhere.
func TestASquaredEquationSeldomMisleadsFiniteDifferences(t *testing.T) {
	misled, exhausted := 0, 0
	for _, res := range (hazard{model: squaredCircle, form: withoutGradients, spread: 3}).results(t) {
		if res.Status == cgp.Optimal && !near(res.F, 6-2*math.Sqrt(5), 1e-4) {
			misled++
		} else if res.Status == cgp.IterationLimit {
			exhausted++
		}
	}
	if misled > runsOfAHazard/4 || exhausted > runsOfAHazard/4 {
		t.Errorf("%d runs were misled, and %d reached the limit on iterations", misled, exhausted)
	}
}

// The first steps gain less than the rounding of f, but each is longer than the last.
func TestAStartBesideASingularBoundIsLeft(t *testing.T) {
	p, _ := parse(t, "var x{1..3} >= 0; minimize f: sum{i in 1..3} x[i]*log(x[i]); s.t. c: sum{i in 1..3} x[i] = 1;")
	inEachForm(t, p, func(t *testing.T, p cgp.Problem) {
		for _, x := range []float64{1e-10, 1e-20, 1e-30, 1e-38} {
			if res := solve(t, p, []float64{0.5, 0.5 - x, x}, nil); res.Status != cgp.Optimal || !near(res.F, -math.Log(3), 1e-9) {
				t.Errorf("from %v: %s with f = %v", x, res.Status, res.F)
			}
		}
	})
}
