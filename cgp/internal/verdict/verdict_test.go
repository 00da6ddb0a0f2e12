package verdict_test

import (
	"math"
	"strings"
	"testing"

	"cgplab/cgp/internal/driver"
	"cgplab/cgp/internal/fixture"
	"cgplab/cgp/internal/kkt"
	"cgplab/cgp/internal/nlp"
	"cgplab/cgp/internal/verdict"
)

// judgeAt checks a point with the given multipliers, for a method that has no step to offer.
func judgeAt(t *testing.T, p *nlp.Problem, x []float64, lambda ...float64) (*fixture.Rig, *verdict.Judge) {
	r, check, judge := fixture.NewRig(t, p, x...), new(kkt.Check), new(verdict.Judge)
	check.Init(r.Run, &r.Eval, &r.Path)
	judge.Init(r.Run, &r.Eval, &r.Path, check)
	r.Hold(lambda...)
	check.Measure(make([]float64, len(x)), nil)
	return r, judge
}

var onCircle = fixture.Programme{F: fixture.Linear(0, 1, 0), Eq: []fixture.Quadratic{fixture.Circle()}}

func TestAMinimumIsConcludedToBeOptimal(t *testing.T) {
	_, judge := judgeAt(t, onCircle.Problem(2), []float64{-1, 0}, 0.5)
	advice := judge.Conclude(nil, false)
	solution := judge.Solution(advice.Ending)
	if advice.Status != driver.Optimal || solution.Curvature != driver.Strict || solution.StartMoved {
		t.Errorf("got %v with %+v", advice.Ending, solution)
	}
	fixture.Near(t, "the multiplier", solution.Multipliers, []float64{0.5}, 1e-14)
}

func TestAMaximumPassesTheCheckButIsLeft(t *testing.T) {
	r, judge := judgeAt(t, onCircle.Problem(2), []float64{1, 0}, -0.5)
	if advice := judge.Conclude(nil, false); advice.Over() || !advice.Restart || !(r.Here.F < 1) || r.Iteration != 1 {
		t.Errorf("got %+v with f = %v after %d steps, want one step down", advice, r.Here.F, r.Iteration)
	}
	fixture.Near(t, "the circle", []float64{fixture.Circle().Value(r.Here.X)}, []float64{0}, 1e-9)
	if residual := judge.Iterate(nil).Residual; !math.IsNaN(residual) {
		t.Errorf("the new iterate has the residual %v before it is checked", residual)
	}
}

func TestPoorMultipliersAreFittedAfresh(t *testing.T) {
	r, judge := judgeAt(t, onCircle.Problem(2), []float64{-1, 0}, 3)
	if advice := judge.Conclude(nil, true); advice.Status != driver.Optimal {
		t.Errorf("got %v", advice.Ending)
	}
	fixture.Near(t, "the multiplier", r.Working.Lambda, []float64{0.5}, 1e-14)
}

func TestAStuckRunIsRescuedByTheMeasuredCurvature(t *testing.T) {
	r, judge := judgeAt(t, fixture.Programme{F: fixture.Distance(2, 3)}.Problem(2), []float64{2.5, 2.5})
	if advice := judge.Conclude(nil, false); advice.Over() {
		t.Fatalf("a run that is not stuck ended as %v", advice.Ending)
	}
	stuck := judge.Conclude(nil, true)
	if stuck.Status != driver.Stalled || !strings.Contains(stuck.Message, "No step improves") {
		t.Fatalf("a stuck run ended as %v", stuck.Ending)
	}
	if advice := judge.Rescue(stuck.Ending); advice.Over() || !advice.Restart {
		t.Errorf("got %+v, want to go on afresh", advice)
	}
	fixture.Near(t, "the point", r.Here.X, []float64{2, 3}, 1e-8)
}

func TestAGradientThatContradictsTheValuesIsBlamed(t *testing.T) {
	p := fixture.Programme{F: fixture.Distance(2, 3)}.Problem(2)
	p.Functions.Objective = fixture.Distance(1, 1).Value
	_, judge := judgeAt(t, p, []float64{2, 3})
	if advice := judge.Conclude(nil, false); advice.Status != driver.Stalled || !strings.Contains(advice.Message, "gradient seems to be wrong") {
		t.Errorf("got %v", advice.Ending)
	}
}

// The curvature across the valley makes any point of its floor pass the KKT check.
func TestAFloorThatStillSlopesAfterTheLastMoveIsNotOptimal(t *testing.T) {
	p := fixture.Programme{}.Problem(2)
	p.Functions.Objective = func(x []float64) float64 { return 1 + 1e9*(x[0]-x[1])*(x[0]-x[1]) + math.Pow(x[0]+x[1]-1, 12) }
	p.Functions.Gradient = func(grad, x []float64) {
		across, along := 2e9*(x[0]-x[1]), 12*math.Pow(x[0]+x[1]-1, 11)
		grad[0], grad[1] = along+across, along-across
	}
	r, check, judge := fixture.NewRig(t, p, 2, 1), new(kkt.Check), new(verdict.Judge)
	check.Init(r.Run, &r.Eval, &r.Path)
	judge.Init(r.Run, &r.Eval, &r.Path, check)
	var advice verdict.Advice
	for r.MoveTo(1.1, 1.1); !advice.Over(); advice = judge.Conclude(nil, true) {
		check.Measure(make([]float64, 2), nil)
	}
	if advice.Status != driver.Stalled || !strings.Contains(advice.Message, "promises a better objective") {
		t.Errorf("got %v with f = %v", advice.Ending, r.Here.F)
	}
}
