package cgp_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"cgplab/cgp"
)

// bottomless names a problem that is rightly unbounded too, if a step happens to land where f is -Inf.
const bottomless = "logarithm without a minimum"

// awkward holds kinds of problem that trip solvers up.
var awkward = []struct {
	name, model string
	status      cgp.Status
	f           float64
}{
	{"all fixed", "var x >= 2, <= 2; var y >= -1, <= -1; minimize f: x*y;", cgp.Optimal, -2},
	{"one fixed", "var x >= 0, <= 0; var y; minimize f: x^2 + x*y + (y-3)^2 + 1;", cgp.Optimal, 1},
	{"constant", "var x := 3; minimize f: 7 + 0*x;", cgp.Optimal, 7},
	{"equations alone", "var x := 1; var y := 2; minimize f: 0; s.t. a: x*y = 1; s.t. b: x^2 + y^2 = 4;", cgp.Optimal, 0},
	{"unused variable", "var x; var y; minimize f: (x-2)^2 + 1;", cgp.Optimal, 1},
	{"linear in a box", "var x >= 1, <= 3, := 2; var y >= -1, <= 1; minimize f: x - y/2;", cgp.Optimal, 0.5},
	{"linear programme", "var x >= 0; var y >= 0; maximize f: 3*x + 5*y; s.t. a: x <= 4; s.t. b: 2*y <= 12; s.t. c: 3*x + 2*y <= 18;", cgp.Optimal, 36},
	{"flat budget", "var x >= 0, := 3000; var y >= 0, := 3000; maximize f: 0.01*sqrt(x) + 0.02*sqrt(y); s.t. a: x + y = 8000;", cgp.Optimal, 2},
	{"repeated equality", "var x; var y; minimize f: x^2 + y^2; s.t. a: x - y = 2; s.t. b: x - y = 2; s.t. c: 5*y - 5*x = -10;", cgp.Optimal, 2},
	{"more equalities than variables", "var x := 3; var y := 2; minimize f: x + y; s.t. a: x*y = 1; s.t. b: x = y; s.t. c: x^3 = 1;", cgp.Optimal, 2},
	{"equality as two inequalities", "var x := 2; var y; minimize f: x + y; s.t. a: x^2 + y^2 <= 2; s.t. b: x^2 + y^2 >= 2;", cgp.Optimal, -2},
	{"no interior", "var x >= 1, := 2; var y := 1; var z := 1; minimize f: x + y^2 + (z-2)^2; s.t. a: x^2 + y^2 <= 1;", cgp.Optimal, 1},
	{"root at a bound", "var x >= 0, <= 4, := 3; var y >= 0, <= 1, := 0.5; minimize f: x + (y-2)^2; s.t. a: sqrt(x) + y <= 2;", cgp.Optimal, 1},
	{"entropy from a corner", "var x >= 0, := 1; var y >= 0; minimize f: x*log(x) + y*log(y); s.t. a: x + y = 1;", cgp.Optimal, -math.Ln2},
	{"entropy after restoration", "var x{1..3} >= 0, := 1; var y; minimize f: sum{i in 1..3} x[i]*log(x[i]); s.t. a: sum{i in 1..3} x[i] = 1; s.t. b: y + 9*x[1] = 0;", cgp.Optimal, -math.Log(3)},
	{"undefined outside", "var x; var y; minimize f: x - sqrt(1 - x^2 - y^2); s.t. a: x^2 + y^2 <= 1;", cgp.Optimal, -math.Sqrt2},
	{"no slope at the start", "var x; var y; minimize f: (x-3)^2 + (y-4)^2; s.t. a: x^2 + y^2 = 1;", cgp.Optimal, 16},
	{"start at a maximum", "var x >= -1, <= 1; minimize f: -x^2;", cgp.Optimal, -1},
	{"start on a ridge", "var x := 1; var y; minimize f: x^2 + (y^2 - 1)^2 + 1;", cgp.Optimal, 1},
	{"chain from zero", "var x{1..3}; minimize f: (x[1]-1)^2 + (x[2]-x[1])^2 + (x[3]-x[2])^2 + 1;", cgp.Optimal, 1},
	{"start at a vertex", "var x >= 0; var y >= 0, := 1; minimize f: (x-2)^2 + y^2 + 1; s.t. a: x >= 0.5*(1 - y); s.t. b: x + y >= 1;", cgp.Optimal, 1},
	{"flat minimum", "var x := 3; var y := 1; minimize f: (x-1)^4 + y^2 + 1;", cgp.Optimal, 1},
	{"minimum at the origin", "var x := 3; var y := -2; minimize f: x^2 + x*y + 2*y^2;", cgp.Optimal, 0},
	{"steep start", "var x := 30; var y := -20; minimize f: exp(2*x) + exp(-x) + cosh(y);", cgp.Optimal, 1 + 3/math.Cbrt(4)},
	{"large offset", "var x := 3; var y := 3; minimize f: 1e5 + (x-1)^2 + (y+1)^2; s.t. a: x + y >= 2;", cgp.Optimal, 1e5 + 2},
	{"infeasible lines", "var x >= 0; var y >= 0, := 1; minimize f: x*y; s.t. a: x + 2*y = 1; s.t. b: y >= 3;", cgp.Infeasible, 0},
	{"infeasible discs", "var x := 1; var y := 1; minimize f: x; s.t. a: x^2 + y^2 <= 1; s.t. b: (x-3)^2 + y^2 <= 1;", cgp.Infeasible, 0},
	{"no real root", "var x := 2; minimize f: x; s.t. a: x^2 + 1 = 0;", cgp.Infeasible, 0},
	{"unbounded ray", "var x >= 0; var y >= 0; maximize f: 2*x + y; s.t. a: y - x <= 3;", cgp.Unbounded, 0},
	{"unbounded curve", "var x := 1; var y := 1; minimize f: -y; s.t. a: x^2 - y^2 = 1;", cgp.Unbounded, 0},
	{bottomless, "var x := 5; minimize f: log(x - 2); s.t. a: x >= 2;", cgp.Stalled, 0},
	{"infimum at infinity", "var x >= 1, := 2; minimize f: 1/x;", cgp.Stalled, 0},
	{"cusp", "var x := 0.5; var y >= 0, := 0.05; minimize f: -x; s.t. a: y <= (1-x)^3;", cgp.Degenerate, 0},
}

// checkAwkward reports wrong answers. It returns the runs that stalled instead.
func checkAwkward(t *testing.T, convert func(n int) units, prepare func(cgp.Problem) cgp.Problem) (stalls []string) {
	for _, c := range awkward {
		p, x0 := parse(t, c.model)
		u := convert(len(x0))
		res, err := cgp.Minimize(prepare(u.apply(p)), u.forward(x0), nil)
		if err != nil {
			t.Errorf("%s in units %.0e, %.0e: %v", c.name, u.x, u.f, err)
			continue
		}
		x := u.back(res.X)
		switch {
		case res.Status == cgp.Stalled && c.status != cgp.Stalled, res.Status == cgp.IterationLimit && c.status == cgp.Degenerate:
			stalls = append(stalls, fmt.Sprintf("%s in units %.0e", c.name, u.x))
		case res.Status == cgp.Unbounded && c.name == bottomless && strings.Contains(res.Message, "is -Inf"):
		case res.Status != c.status:
			t.Errorf("%s in units %.0e, %.0e: %s at %v. %s", c.name, u.x, u.f, res.Status, x, res.Message)
		case res.Status == cgp.Optimal && (!near(res.F/u.f, c.f, 1e-7) || !(violation(p, x) <= 1e-6)):
			t.Errorf("%s in units %.0e, %.0e: f = %v at %v, want %v", c.name, u.x, u.f, res.F/u.f, x, c.f)
		}
	}
	return stalls
}

func unchanged(p cgp.Problem) cgp.Problem { return p }

func TestAwkwardProblems(t *testing.T) {
	plain := func(n int) units {
		return units{x: slices.Repeat([]float64{1}, n), f: 1, c: func(int) float64 { return 1 }}
	}
	if stalls := append(checkAwkward(t, plain, unchanged), checkAwkward(t, plain, withoutGradients)...); len(stalls) > 0 {
		t.Errorf("stalled on %q", stalls)
	}
}

// randomUnits scales f and each constraint by 1e-30 to 1e12, and x as a whole
// likewise, with its entries up to spread powers of ten apart.
func randomUnits(rng *rand.Rand, spread float64) func(n int) units {
	power := func() float64 { return math.Pow(10, between(rng, -30, 12)) }
	return func(n int) units {
		common, rows := power(), []float64{power(), power(), power()}
		u := units{x: vector(rng, n, -spread/2, spread/2), f: power(), c: func(j int) float64 { return rows[j] }}
		for i, exponent := range u.x {
			u.x[i] = common * math.Pow(10, exponent)
		}
		return u
	}
}

func TestAwkwardProblemsInOtherUnits(t *testing.T) {
	const seeds = 60
	for name, kind := range map[string]struct {
		spread  float64
		prepare func(cgp.Problem) cgp.Problem
	}{"exact": {6, unchanged}, "alike": {0, withoutHessian}, "mixed": {12, withoutHessian}, "differenced": {0, withoutGradients}} {
		t.Run(name, func(t *testing.T) {
			var stalls []string
			forSeeds(t, seeds, func(t *testing.T, rng *rand.Rand) {
				stalls = append(stalls, checkAwkward(t, randomUnits(rng, kind.spread), kind.prepare)...)
			})
			if t.Logf("%d of %d runs stalled", len(stalls), seeds*len(awkward)); len(stalls) > seeds*len(awkward)/200 {
				t.Errorf("stalled on %q", stalls)
			}
		})
	}
}

func TestUnderflowIsNotAMinimum(t *testing.T) {
	p, x0 := parse(t, "var x := 1; minimize f: exp(-x);")
	if res := solve(t, p, x0, &cgp.Settings{MaxIterations: 5000}); res.Status != cgp.Stalled {
		t.Errorf("%v", res)
	}
}

func TestInfeasibleResultNamesTheConflict(t *testing.T) {
	p, x0 := parse(t, "var x <= 1; var y <= 1; var z; minimize f: z^2; s.t. sum2: x + y >= 4; s.t. harmless: z <= 5;")
	res := solve(t, p, x0, nil)
	if res.Feasible || !math.IsNaN(res.F) || res.Evaluations.Func != 0 || !slices.Equal(res.X[:2], []float64{1, 1}) ||
		!slices.Equal(res.Conflict, []string{"sum2", "x.upper", "y.upper"}) {
		t.Errorf("%v", res)
	}
	wantText(t, res.Message, "breaks sum2 by 2")
}

func TestUnboundedResultCanBeChecked(t *testing.T) {
	p, x0 := parse(t, "var x := 2; var y := 1; minimize f: -y; s.t. a: x^2 - y^2 = 1;")
	res := solve(t, p, x0, nil)
	if last := res.History[len(res.History)-1]; res.Status != cgp.Unbounded || violation(p, res.X) > 1e-7 || res.F > -100 ||
		last.Iteration != res.Iterations || !slices.Equal(last.X, res.X) {
		t.Errorf("%v", res)
	}
}

func TestWrongGradientIsNotCalledOptimal(t *testing.T) {
	f := func(x []float64) float64 { return (x[0]-1)*(x[0]-1) + (x[1]-2)*(x[1]-2) }
	for name, grad := range map[string]func(g, x []float64){
		"shifted":      func(g, x []float64) { g[0], g[1] = 2*(x[0]-3), 2*(x[1]-2) },
		"sign":         func(g, x []float64) { g[0], g[1] = 2*(x[0]-1), 2*(x[1]+2) },
		"entry missed": func(g, x []float64) { g[0] = 2 * (x[0] - 1) },
		"never set":    func(_, _ []float64) {},
	} {
		for _, method := range bothMethods {
			for _, x0 := range [][]float64{{10, 10}, {0, 0}, {-5, 8}} {
				res := solve(t, cgp.Problem{Func: f, Grad: grad}, x0, &cgp.Settings{Method: method})
				if res.Status != cgp.Stalled {
					t.Errorf("%s by %s from %v: %s at %v", name, method, x0, res.Status, res.X)
				}
				wantText(t, res.Message, "CheckGradients")
			}
		}
	}
}
