package trajectory_test

import (
	"slices"
	"testing"

	"cgplab/cgp/internal/fixture"
	"cgplab/cgp/internal/trajectory"
)

func TestAPathStartsWithinTheBounds(t *testing.T) {
	r := fixture.NewRig(t, fixture.Programme{Lower: []float64{1, 1}, Upper: []float64{2, 2}}.Problem(2), 1, 1)
	r.Start = []float64{-5, 1.5}
	var path trajectory.Path
	path.Init(r.Run, &r.Eval)
	fixture.Near(t, "the start", path.Here.X, []float64{1, 1.5}, 0)
}

func TestAStepSwapsThePointsAndKeepsTheSecant(t *testing.T) {
	r := fixture.NewRig(t, fixture.Programme{F: fixture.Quadratic{W: []float64{2, 0, 0, 3}}}.Problem(2), 4, 4)
	r.MoveTo(3, 2)
	fixture.Near(t, "here and before", slices.Concat(r.Here.X, r.Trial.X), []float64{3, 2, 4, 4}, 0)
	fixture.Near(t, "the secant", slices.Concat(r.Last.S, r.Last.Y), []float64{-1, -2, -2, -6}, 0)
	fixture.Near(t, "the trend", []float64{r.FirstF, r.LastDecrease, r.Travelled}, []float64{40, 25, 0.5}, 0)
	if r.Iteration != 1 || r.Steps != 1 || r.Rescaled || r.Drifting {
		t.Errorf("iteration %d has the trend %+v", r.Iteration, r.Trend)
	}
}

func TestALongStepThatGainsNothingIsDrift(t *testing.T) {
	r := fixture.NewRig(t, fixture.Programme{F: fixture.Linear(0, 1, 0)}.Problem(2), 4, 4)
	for _, step := range []struct {
		x, y     float64
		drifting bool
	}{{3, 4, false}, {3, 4.001, false}, {3, 8, true}, {3, 8.001, true}, {2, 8, false}} {
		if r.MoveTo(step.x, step.y); r.Drifting != step.drifting {
			t.Errorf("after the step %+v, Drifting is %t", step, r.Drifting)
		}
	}
}

func TestSteepCurvatureShortensAGuessedLength(t *testing.T) {
	r := fixture.NewRig(t, fixture.Programme{F: fixture.Quadratic{C: 1, W: []float64{2e12}}}.Problem(1), 0)
	if r.MoveTo(1e-7); !r.Rescaled || r.Eval.Scale.Typical[0] > 1e-5 {
		t.Errorf("the length is %v, though f doubles within 1e-6", r.Eval.Scale.Typical)
	}
}

func TestSharpeningMakesDifferencesExactOnAQuadratic(t *testing.T) {
	p := fixture.Programme{F: fixture.Quadratic{W: []float64{2e6}}}.Problem(1)
	p.Functions.Gradient = nil
	r := fixture.NewRig(t, p, 1)
	forward := r.Here.Grad[0] - 2e6
	if !r.Sharpen() || r.Sharpen() || forward < 1e-3 {
		t.Errorf("a forward difference with the error %v should be sharpened, and only once", forward)
	}
	fixture.Near(t, "the slope", r.Here.Grad, []float64{2e6}, 1e-4)
}
