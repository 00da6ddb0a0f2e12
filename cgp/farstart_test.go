package cgp_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"cgplab/cgp"
)

// tiny holds models whose solution has the size S, and whose least value is f·S^degree.
var tiny = []struct {
	name, model string
	f, degree   float64
}{
	{"disc", "var x := 1; var y := 1; minimize f: x + y; s.t. a: x^2 + y^2 <= S^2;", -math.Sqrt2, 1},
	{"circle", "var x := 1; var y := 2; minimize f: x + y; s.t. a: x^2 + y^2 = S^2;", -math.Sqrt2, 1},
	{"line", "var x := 1; var y := 3; minimize f: x^2 + y^2; s.t. a: x + y = 2*S;", 2, 2},
	{"hyperbola", "var x := 1; var y := 3; minimize f: x^2 + y^2; s.t. a: x*y >= S^2;", 2, 2},
	{"quartic", "var x := 1; var y := 3; minimize f: (x - S)^4 + (y - 2*S)^4 + S^4;", 1, 4},
	{"can", "var r >= S/1000, := 1; var h >= S/1000, := 1; minimize f: r*(r + h); s.t. a: r^2*h = 2*S^3;", 3, 2},
	{"can of at least a size", "var r >= 0, := 1; var h >= 0, := 1; minimize f: r*(r + h); s.t. a: r^2*h >= 2*S^3;", 3, 2},
	{"beside a pole", "var x >= 0, := 1; minimize f: 4*S/x + x/S;", 4, 0},
}

func TestSolutionsFarSmallerThanTheStart(t *testing.T) {
	for _, c := range tiny {
		for _, size := range []float64{1e-4, 1e-6, 1e-9, 1e-12} {
			p, x0 := parse(t, strings.ReplaceAll(c.model, "S", fmt.Sprint(size)))
			for k, q := range []cgp.Problem{p, withoutGradients(p)} {
				res := solve(t, q, x0, nil)
				right := near(res.F/math.Pow(size, c.degree), c.f, 1e-6)
				if gaveUp := k == 1 && res.Status == cgp.Stalled; !gaveUp && (res.Status != cgp.Optimal || !right) { // differences may be too coarse
					t.Errorf("%s of size %v, form %d: %s with f = %v at %v", c.name, size, k, res.Status, res.F, res.X)
				}
			}
		}
	}
}

func TestASolutionAtZeroIsNotChased(t *testing.T) {
	for _, source := range []string{
		"var x := 3; var y := -2; minimize f: x^2 + x*y + 2*y^2;",
		"var x := 3; var y := 1; minimize f: x; s.t. a: x >= y^2;",
		"var x := 3; var y := 1; minimize f: (x - 0.1)^2 + 0.2*x - 0.01 + y^2;", // zero only to rounding
	} {
		p, x0 := parse(t, source)
		if res := solve(t, p, x0, nil); res.Status != cgp.Optimal || res.Iterations > 25 || floats.Norm(res.X, 2) > 1e-6 {
			t.Errorf("%s\n%v", source, res)
		}
	}
}

func TestConflictFarSmallerThanTheStart(t *testing.T) {
	p, x0 := parse(t, "var x := 1; var y := 1; minimize f: x + y; s.t. a: x + y >= 2e-12; s.t. b: x + y <= 1e-12;")
	inEachForm(t, p, func(t *testing.T, p cgp.Problem) {
		if res := solve(t, p, x0, nil); res.Status != cgp.Infeasible || res.Feasible || len(res.History) > 0 || !slices.Equal(res.Conflict, []string{"a", "b"}) {
			t.Errorf("%v", res)
		}
	})
}

// The first step ends on the line only to the rounding error of its own length.
func TestRestoredStepIsRecorded(t *testing.T) {
	p, x0 := parse(t, "var x := 1; var y := 3; minimize f: x^2 + y^2; s.t. a: x + y = 2e-12;")
	res := solve(t, p, x0, nil)
	k := slices.IndexFunc(res.History, func(r cgp.Record) bool { return r.Step == cgp.RestoredStep })
	if k < 0 || len(res.History) != res.Iterations+1 {
		t.Fatalf("%d records for %d iterations; the restored one is %d", len(res.History), res.Iterations, k)
	}
	next := floats.AddTo(make([]float64, 2), res.History[k].X, res.History[k].Correction)
	if after := res.History[k+1]; floats.Distance(next, after.X, 2) > 1e-24 || math.Abs(after.G[0]) > 1e-22 {
		t.Errorf("the step leads to %v, but the next record is %+v", next, after)
	}
	if cut := solve(t, p, x0, &cgp.Settings{MaxIterations: k}); cut.Status != cgp.IterationLimit || cut.Iterations != k {
		t.Errorf("with a limit of %d:\n%v", k, cut)
	}
}

func TestTheFloorOfAValleyIsNotAMinimum(t *testing.T) {
	p, _ := parse(t, "var x; var y; minimize f: 100*(y - x^2)^2 + (1 - x)^2;")
	for _, far := range []float64{1e3, 1e4, 1e5, 1e6, 1e9, 1e10, 1e11, 1e12} {
		for _, unit := range []float64{1, 1e-20} {
			q := units{x: []float64{1, 1}, f: unit}.apply(p)
			if unit != 1 {
				q = withoutHessian(q) // Newton's steps reach a part of the floor whose slope is lost in rounding
			}
			// The way along the floor can take more steps than the limit allows.
			res := solve(t, q, []float64{far, far}, nil)
			drowned := far > 1e9 && res.Status == cgp.Stalled // f is below the rounding of its terms
			if res.Status != cgp.IterationLimit && !drowned && (res.Status != cgp.Optimal || res.F/unit > 1e-9) {
				t.Errorf("from %v in units of %v: %s at %v", far, unit, res.Status, res.X)
			}
		}
	}
}

func TestThinFeasibleSetIsReached(t *testing.T) {
	for _, source := range []string{
		"var x := 50; var y := 50; minimize f: x; s.t. a: x^2 + 1e6*y^2 <= 1;",
		"var x := 300; var y := 700; minimize f: x + y; s.t. a: (x + y)^2 + 1e4*(x - y - 5)^2 <= 1;",
		"var x := 3000; var y := 700; minimize f: x + y; s.t. a: (x + y)^2 + 1e6*(x - y - 5)^2 = 1;",
	} {
		p, x0 := parse(t, source)
		for _, q := range []cgp.Problem{p, withoutGradients(p)} {
			if res := solve(t, q, x0, nil); res.Status != cgp.Optimal || !near(res.F, -1, 1e-6) {
				t.Errorf("%s\n%v", source, res)
			}
		}
	}
}

func TestSingularBoundsDoNotHoldBackTheRun(t *testing.T) {
	p, x0 := parse(t, "var x{1..8} >= 0, := 1; maximize f: sum{i in 1..8} (sqrt(x[i])/3^(i-4) - x[i]);")
	want := 0.0
	for i := range 8 {
		want += math.Pow(9, float64(3-i)) / 4
	}
	for _, q := range []cgp.Problem{p, withoutGradients(p)} {
		if res := solve(t, q, x0, nil); res.Status != cgp.Optimal || !near(res.F, want, 1e-9) || res.Iterations > 300 {
			t.Errorf("want %v\n%v", want, res)
		}
	}
}
