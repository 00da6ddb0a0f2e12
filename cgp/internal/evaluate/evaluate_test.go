package evaluate_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"cgplab/cgp/internal/fixture"
	"cgplab/cgp/internal/nlp"
)

func wave(x []float64) float64 { return math.Exp(x[0]) * math.Sin(x[1]) }

func waveGradient(x []float64) []float64 { return []float64{wave(x), math.Exp(x[0]) * math.Cos(x[1])} }

// differenced returns a problem in two variables whose objective f has no gradient.
func differenced(s fixture.Programme, f func([]float64) float64) *nlp.Problem {
	p := s.Problem(2)
	p.Functions.Objective, p.Functions.Gradient = f, nil
	return p
}

func TestDifferencesReachTheAccuracyOfTheirOrder(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 50 {
		x := []float64{0.5 + rng.Float64(), 0.5 + rng.Float64()}
		r := fixture.NewRig(t, differenced(fixture.Programme{}, wave), x...)
		fixture.Near(t, "forward", r.Here.Grad, waveGradient(x), 1e-6)
		if !r.Eval.Sharpen() || r.Eval.Sharpen() {
			t.Fatal("only the first Sharpen should be new")
		}
		r.Eval.Differentiate(&r.Here, true)
		fixture.Near(t, "three-point", r.Here.Grad, waveGradient(x), 1e-9)
	}
}

func TestDifferencesInACornerStayWithinTheBounds(t *testing.T) {
	box := fixture.Programme{Lower: []float64{1, 0}, Upper: []float64{2, 1}}
	r := fixture.NewRig(t, differenced(box, func(x []float64) float64 {
		if x[0] < 1 || x[1] > 1 {
			t.Errorf("evaluated at %v", x)
		}
		return wave(x)
	}), 1, 1)
	r.Eval.Sharpen()
	r.Eval.Differentiate(&r.Here, true)
	fixture.Near(t, "the gradient", r.Here.Grad, waveGradient(r.Here.X), 1e-8)
}

func TestOnlyTheMissingGradientsAreDifferenced(t *testing.T) {
	p := fixture.Programme{Ineq: []fixture.Quadratic{fixture.Circle(), fixture.Circle()}}.Problem(2)
	p.Functions.Separate[1] = nlp.Row{Func: wave}
	r := fixture.NewRig(t, p, 1, 2)
	fixture.Near(t, "the given row", r.Here.Row(0), []float64{2, 4}, 0)
	fixture.Near(t, "the other row", r.Here.Row(1), waveGradient(r.Here.X), 1e-6)
	if calls := r.Gateway.Counts.Func; calls != 1 {
		t.Errorf("the objective was called %d times, want once", calls)
	}
}

func TestNoiseIsMeasuredToItsOrderOfMagnitude(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for _, deviation := range []float64{0, 1e-10, 1e-7, 1e-4} {
		noisy := func(x []float64) float64 { return wave(x) + deviation*rng.NormFloat64() }
		r := fixture.NewRig(t, differenced(fixture.Programme{}, noisy), 1, 2)
		r.Eval.Sharpen()
		r.Eval.Calibrate(&r.Here, nil, make([]float64, 2), 1e-6)
		if got := r.Eval.Scale.MeasuredF; got < deviation || got > 10*deviation {
			t.Errorf("the bound on noise of deviation %g is %g", deviation, got)
		}
	}
}

func TestAnInfiniteSlopeIsExcusedOnlyInAFixedVariable(t *testing.T) {
	for upper, want := range map[float64]bool{0: true, 1: false} {
		r := fixture.NewRig(t, fixture.Programme{Lower: []float64{0}, Upper: []float64{upper}}.Problem(1), 0)
		r.Gateway.Functions.Gradient = func(grad, _ []float64) { grad[0] = math.Inf(1) }
		if got := r.Eval.Differentiate(&r.Here, true); got != want {
			t.Errorf("in [0, %v]: finite is %v, want %v", upper, got, want)
		}
	}
}
