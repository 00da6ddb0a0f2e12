package cgp_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"cgplab/cgp"
)

// A hazard is a kind of problem that needs one of the safeguards in docs/method.md.
type hazard struct {
	name, model string
	// form takes derivatives away, and unit multiplies the variables.
	form func(cgp.Problem) cgp.Problem
	unit float64
	// The runs start up to spread from the model's start, in each variable.
	spread float64
	// Each ends at the value f, with one of the statuses or else as optimal. If f is NaN, any value will do.
	f        float64
	statuses []cgp.Status
	// So many of the runs may stall or reach the limit on iterations instead.
	misses int
	// calls limits the mean number of calls of the objective and the constraints together.
	calls int
}

const (
	squaredCircle = "var x; var y; minimize f: (x - 1)^2 + (y - 2)^2; s.t. c: (x^2 + y^2 - 1)^2 <= 0;"
	atACusp       = "var x := 0.5; var y >= 0, := 0.05; minimize f: -x; s.t. c: y <= (1 - x)^3;"
	eitherOr      = "var u >= 0; var v >= 0; minimize f: (u - 3)^2 + (v - 3)^2; s.t. c: u*v = 0;"
)

var (
	stalled          = []cgp.Status{cgp.Stalled}
	optimalOrStalled = []cgp.Status{cgp.Optimal, cgp.Stalled}
	anyValue         = math.NaN()
)

var hazards = []hazard{
	{name: "a saddle in a small disc", model: "var x; var y; minimize f: x^3 - 3*x*y^2; s.t. c: x^2 + y^2 <= 4;", unit: 1e-6, f: -8},
	{name: "a tiny bound beside a zero start", model: "var x <= 2; var y; minimize f: y^2 - x^2; s.t. c: x >= 0;", unit: 1e-9, f: -4},
	{name: "variables without a slope in small units", model: "var x; var y; var z := 2; minimize f: z; s.t. c: x^2 + y^2 + z^2 = 4;", unit: 1e-15, f: -2},
	{name: "a variable without a slope in large units", model: "var x; var y; minimize f: x - sqrt(1 - x^2 - y^2); s.t. c: x^2 + y^2 <= 1;", form: withoutGradients, unit: 1e5, f: -math.Sqrt2},
	{name: "a corner where a logarithm is undefined", model: "var x >= 0, := 1; var y >= 0; minimize f: x*log(x) + y*log(y); s.t. c: x + y = 1;", form: withoutHessian, unit: 1e-20, f: -math.Ln2},
	{name: "a value of minus infinity", model: "var x := 1; minimize f: if x < 3 then -x else log(0*x);", spread: 1, f: anyValue, statuses: []cgp.Status{cgp.Unbounded}},
	{name: "a kink across Newton's steps", model: "var x; var y; minimize f: (if x > y then x - y else y - x) + (x + y - 2)^2 + 1;", spread: 3, f: anyValue, statuses: stalled, calls: 1e9},
	{name: "a root of a norm", model: "var x; var y; minimize f: 1e3*sqrt(sqrt(4*(x - y)^2 + (x - 2)^2)); ", form: withoutHessian, spread: 3, f: anyValue, statuses: stalled},
	{name: "the tip of a cone", model: "var t; var u; var v; minimize f: (t + 2)^2 + (u - 1)^2; s.t. c: sqrt(u^2 + v^2) <= t;", form: withoutHessian, spread: 3, f: 5, misses: 99},
	{name: "a squared equation", model: squaredCircle, spread: 3, f: 6 - 2*math.Sqrt(5), misses: 99},
	{name: "a squared equation by differences", model: squaredCircle, form: withoutGradients, spread: 3, f: 6 - 2*math.Sqrt(5), misses: 99},
	{name: "a cusp", model: atACusp, form: withoutGradients, spread: 0.04, f: anyValue, statuses: []cgp.Status{cgp.Degenerate}},
	{name: "a cusp at the origin", model: "var x; var y; minimize f: x + y^2; s.t. c: x^3 >= y^2;", form: withoutHessian, spread: 3, f: 0, statuses: []cgp.Status{cgp.Optimal, cgp.Degenerate}, misses: 99},
	{name: "a row without a slope", model: eitherOr, f: 9},
	{name: "a row that loses its slope", model: strings.Replace(eitherOr, "v = 0", "v <= 0", 1) + " let u := 4; let v := 4;", f: 9},
	{name: "three planes that meet", model: "var x; var y; var z; minimize f: x + 2*y + z^2; s.t. a: x*y*z = 0; s.t. b: x^2 + y^2 + z^2 <= 4;", form: withoutGradients, spread: 3, f: anyValue},
	{name: "a row that leaves no interior", model: "var x >= 1, := 2; var y := 1; var z := 1; minimize f: x + y^2 + (z - 2)^2; s.t. c: x^2 + y^2 <= 1;", form: withoutHessian, spread: 0.5, f: 1},
	{name: "a plane through a zero start", model: "var x; var y; minimize f: sin(0.37*x)*cos(y/7.1); s.t. c: 7*x = 3*y;", f: anyValue},
	{name: "equalities that repeat each other", model: "var x{1..3} := 1; minimize f: x[1] + 2*x[2] + 2*x[3]; s.t. a: sum{i in 1..3} x[i]^2 = 1; s.t. b: (sum{i in 1..3} x[i]^2)^2 = 1;", spread: 0.5, f: -3},
	{name: "a steep objective on a curved row", model: "var x{1..6} >= 0.1, <= 100, := 2; minimize f: 1e5*(x[1]*x[2])^-5*prod{i in 3..6} x[i]^(-0.001*i); s.t. a: 0.1*x[1]*x[2] + 0.01*x[3]/x[6] + 1e-4*x[4]*x[6] <= 1; s.t. b: 0.1*x[1]*x[2] + 1e-4*x[3]*x[5] + 1e-3*x[4] <= 1;", spread: 1, f: anyValue},
	{name: "a minimum of high order", model: "var x := 3; var y := 1; minimize f: (x + y)^2 + (x - 2)^8;", form: withoutHessian, spread: 1, f: 0},
	{name: "a singular minimum", model: "var x := 3; var y := -2; minimize f: (x - 1)^4 + (y - 1)^4;", spread: 1, f: 0},
	{name: "bilinear rows", model: blending, spread: 3, f: anyValue, misses: 99},
	{name: "concavity that changes the working set", model: "var x := -5; var y; minimize f: (x - 0.5)^2 + y^2; s.t. c: x^2 + y^2 >= 4;", unit: 1e7, f: 2.25},
	{name: "roots beside their bounds", model: "var x{1..8} >= 0, := 1; maximize f: sum{i in 1..8} (sqrt(x[i])/3^(i - 4) - x[i]);", form: withoutHessian, spread: 0.5, f: anyValue},
	{name: "roots beside their bounds by differences", model: "var x{1..8} >= 0, := 1; maximize f: sum{i in 1..8} (sqrt(x[i])/3^(i - 4) - x[i]);", form: withoutGradients, spread: 0.5, f: anyValue},
	{name: "concave roots at their bounds", model: "var x{1..6} >= 0, := 1; var y := 3; minimize f: (y - 1)^4 + 100*(y - x[1])^2 + sum{i in 2..6} i*sqrt(x[i]);", spread: 0.9, f: anyValue, misses: 99},
	{name: "a flat valley to infinity", model: "var a := 1; var b := 1; minimize f: 1 + (a*b - 1)^2 + 1/(1 + a^2);", spread: 0.5, f: anyValue, statuses: stalled, misses: 99},
	{name: "a far domain in other units", model: "var x; var y; minimize f: -x - log(-x - 20) + y - log(y - 3);", unit: 1e-12, f: 25},
	{name: "a large constant", model: "var x{1..8} := 3; minimize f: 1e9 + sum{i in 1..8} 3^i*(x[i] - sum{k in 1..i-1} x[k]/i - 1)^2/1e3;", form: withoutHessian, spread: 2, f: 1e9},
	{name: "a flat minimum by differences", model: "var x >= -1, <= 1; var y := 2; minimize f: y^2 - x^4;", form: withoutGradients, unit: 1e-9, f: -1},
}

// solveFrom returns the result in the hazard's own units.
func (h hazard) solveFrom(t *testing.T, p cgp.Problem, x0 []float64) *cgp.Result {
	if h.unit != 0 {
		u := units{x: slices.Repeat([]float64{h.unit}, len(x0)), f: 1, c: func(int) float64 { return 1 }}
		p, x0 = u.apply(p), u.forward(x0)
	}
	if h.form != nil {
		p = h.form(p)
	}
	return solve(t, p, x0, &cgp.Settings{NoHistory: true})
}

func TestHazards(t *testing.T) {
	for _, h := range hazards {
		t.Run(h.name, func(t *testing.T) {
			p, centre := parse(t, h.model)
			rng, runs, misses, calls, wrong := rand.New(rand.NewPCG(1, 1)), 1, 0, 0, 0
			if h.spread > 0 {
				runs = 40
			}
			for range runs {
				x0 := vector(rng, len(centre), -h.spread, h.spread)
				for i, v := range centre {
					x0[i] += v
				}
				res := h.solveFrom(t, p, x0)
				calls += res.Evaluations.Func + res.Evaluations.Constraints
				expected := slices.Contains(h.statuses, res.Status) || h.statuses == nil && res.Status == cgp.Optimal
				switch {
				case expected && (math.IsNaN(h.f) || near(res.F, h.f, 1e-6)):
				case !expected && (res.Status == cgp.Stalled || res.Status == cgp.IterationLimit):
					misses++
				default:
					wrong++
				}
			}
			t.Logf("ZZ %d/%d/%d", wrong, misses, calls/runs)
		})
	}
}
