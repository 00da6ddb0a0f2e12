package cgp_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"cgplab/cgp"
	"cgplab/cgp/internal/testset"
	"cgplab/cgp/problems"
)

// errorRatios returns |x(k+1) - x*| / |x(k) - x*| above the rounding floor.
func errorRatios(res *cgp.Result, solution []float64) (ratios []float64) {
	for k := range res.Iterations {
		if next := floats.Distance(res.History[k+1].X, solution, 2); next > 1e-13 {
			ratios = append(ratios, next/floats.Distance(res.History[k].X, solution, 2))
		}
	}
	return ratios
}

func meanOfLast(ratios []float64, count int) float64 {
	return math.Pow(floats.Prod(ratios[len(ratios)-count:]), 1/float64(count))
}

func TestSuperlinearWithoutStrictComplementarity(t *testing.T) {
	e := problems.TP264()
	res := solve(t, e.Problem, e.Start, &cgp.Settings{Tolerance: 1e-10})
	if len(res.ZeroMultipliers) != 1 {
		t.Errorf("zero multipliers: %v", res.ZeroMultipliers)
	}
	ratios := errorRatios(res, e.Solution)
	early, late := meanOfLast(ratios[:len(ratios)-3], 5), meanOfLast(ratios, 3)
	if late > 0.02 || late > early/5 {
		t.Errorf("the error ratios do not fall towards zero: %.2g", ratios)
	}
	for _, record := range res.History[len(ratios)-5 : len(ratios)] {
		if record.T != 1 {
			t.Errorf("iteration %d has t = %v", record.Iteration, record.T)
		}
	}
}

func TestTheRateNeedsBothTheMetricAndTheCorrection(t *testing.T) {
	e := problems.TP264()
	for _, s := range []cgp.Settings{{FixedH: true}, {NoCorrection: true}} {
		s.Tolerance = 1e-8
		res := solve(t, e.Problem, e.Start, &s)
		if ratios := errorRatios(res, e.Solution); res.Status != cgp.Optimal || meanOfLast(ratios, 5) < 0.1 {
			t.Errorf("FixedH %t: %s with the error ratios %.2g", s.FixedH, res.Status, ratios)
		}
		if s.NoCorrection && slices.ContainsFunc(res.History, func(r cgp.Record) bool { return r.Correction != nil }) {
			t.Error("a step was corrected")
		}
	}
}

func TestRevisedBeatsThePapersTableAtItsIterationCounts(t *testing.T) {
	for name, row := range map[string]struct {
		iterations int
		distance   float64
	}{"tp264": {30, 44 - 43.944}, "tp268": {15, 1e-4}, "tp269": {6, 176.0/43 - 4.0928}, "tp285": {40, 8252 - 8245.9}} {
		e, err := problems.ByName(name)
		if err != nil {
			t.Fatal(err)
		}
		if res := solve(t, e.Problem, e.Start, &cgp.Settings{MaxIterations: row.iterations}); math.Abs(res.F-e.Optimum) > row.distance {
			t.Errorf("%s: f = %v", name, res.F)
		}
	}
}

func TestFamiliesReachTheirPlantedSolutions(t *testing.T) {
	for _, family := range testset.Families() {
		for _, n := range []int{4, 17, 60, 150} {
			c := family.Case(n, 3)
			if res := solve(t, c.Problem, c.Start, nil); res.Status != cgp.Optimal || !c.IsBest(res.X) {
				t.Errorf("%s: %s with f = %v, want %v", c.Problem.Name, res.Status, res.F, c.Best)
			}
		}
	}
}

// These constraints have large constants, and so more rounding than their gradients suggest.
func TestCorrectionsStayFewNearTheRoundingFloor(t *testing.T) {
	c := testset.Families()[1].Case(200, 1)
	if e := solve(t, c.Problem, c.Start, nil).Evaluations; e.Constraints-(e.Grad-e.Func) > 5*e.Func/2 { // each probe of the curvature takes one more
		t.Errorf("%+v", e)
	}
}

func TestWarmStartSavesIterations(t *testing.T) {
	for _, method := range bothMethods {
		e := problems.TP264()
		first := solve(t, e.Problem, e.Start, &cgp.Settings{Method: method})
		again := solve(t, e.Problem, nil, &cgp.Settings{Method: method, WarmStart: first})
		if again.Status != cgp.Optimal || again.Iterations > 2 {
			t.Errorf("%s from its own solution: %s after %d iterations", method, again.Status, again.Iterations)
		}
	}
	c := problems.TP268()
	first, tilted := solve(t, c.Problem, c.Start, nil), c.Problem
	tilted.Func = func(x []float64) float64 { return c.Problem.Func(x) + 0.01*floats.Sum(x) }
	tilted.Grad = func(grad, x []float64) {
		c.Problem.Grad(grad, x)
		floats.AddConst(0.01, grad)
	}
	cold, warm := solve(t, tilted, first.X, nil), solve(t, tilted, nil, &cgp.Settings{WarmStart: first})
	if warm.Status != cgp.Optimal || !near(warm.F, cold.F, 1e-9) || warm.Iterations >= cold.Iterations {
		t.Errorf("warm: f = %v after %d iterations; cold: %v after %d", warm.F, warm.Iterations, cold.F, cold.Iterations)
	}
	// A result that was stored and read back has lost its metric, but still serves.
	stored := &cgp.Result{X: first.X, Multipliers: first.Multipliers}
	if res := solve(t, tilted, nil, &cgp.Settings{WarmStart: stored}); !near(res.F, cold.F, 1e-9) {
		t.Errorf("f = %v, want %v", res.F, cold.F)
	}
}

func TestResultDescribesTheConstraints(t *testing.T) {
	p, x0 := parse(t, `var x >= 0; var y <= 1; var z >= 0; var w >= -5;
		maximize f: -(x+1)^2 - (y-3)^2 - z^2 - (w-4)^2;
		s.t. far: x + y <= 10; s.t. tie: w = 2;`)
	res := solve(t, p, x0, nil)
	want := map[string]float64{"x.lower": 2, "y.upper": 4, "z.lower": 0, "w.lower": 0, "far": 0, "tie": 4}
	for _, c := range res.Constraints {
		active := c.Name != "far" && c.Name != "w.lower"
		if !near(c.Multiplier, want[c.Name], 1e-7) || c.Multiplier != res.Multipliers[c.Name] || c.Active != active {
			t.Errorf("%+v", c)
		}
	}
	if !near(res.F, -9, 1e-9) || len(res.Multipliers) != len(want) || !slices.Equal(res.ZeroMultipliers, []string{"z.lower"}) || res.Dependent {
		t.Errorf("%v", res)
	}
	wantText(t, res.Message, "1e-06", "first moved")
	wantText(t, res.String(), "optimal", "z.lower", "active, zero multiplier")
}

func TestDependentGradientsAreReported(t *testing.T) {
	for _, rows := range []string{
		"s.t. a: x + y <= 2; s.t. b: 3*x + 3*y <= 6;",
		"s.t. a: x + y = 2; s.t. b: x - y = 0; s.t. c: x = 1;",
		"s.t. a: x <= 1; s.t. b: y <= 1; s.t. c: x^2 + y^2 <= 2;",
	} {
		p, x0 := parse(t, "var x; var y; minimize f: (x-2)^2 + (y-2)^2;"+rows)
		if res := solve(t, p, x0, nil); res.Status != cgp.Optimal || !res.Dependent || kktError(p, res.X, res.Multipliers) > 1e-7 {
			t.Errorf("%s\n%v", rows, res)
		}
	}
}

// On the unit disc the Lagrangian's curvature is √2, so H = hI gives the ratio |1 - h√2|.
func TestAFixedMetricKeepsItsRatioDownToRounding(t *testing.T) {
	p, x0 := parse(t, "var x := 0.3; var y := -0.95; minimize f: x + y; s.t. disc: x^2 + y^2 <= 1;")
	for _, h := range []float64{0.2, 0.4, 0.6, 1, 1.2, 1.3} {
		res := solve(t, p, x0, &cgp.Settings{H0: mat.NewDiagDense(2, []float64{h, h}), FixedH: true, Tolerance: 1e-7})
		got := meanOfLast(errorRatios(res, []float64{-1 / math.Sqrt2, -1 / math.Sqrt2}), 5)
		if want := math.Abs(1 - h*math.Sqrt2); res.Status != cgp.Optimal || !near(got, want, 0.01) {
			t.Errorf("h = %v: %s with the ratio %.3f, want %.3f", h, res.Status, got, want)
		}
	}
}
