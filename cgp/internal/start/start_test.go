package start_test

import (
	"math"
	"slices"
	"testing"

	"cgplab/cgp/internal/driver"
	"cgplab/cgp/internal/evaluate"
	"cgplab/cgp/internal/fixture"
	"cgplab/cgp/internal/nlp"
	"cgplab/cgp/internal/start"
	"cgplab/cgp/internal/trajectory"
)

type beginner func(*driver.Run, *evaluate.Evaluator, *trajectory.Path) (driver.Ending, error)

func begin(t *testing.T, by beginner, p *nlp.Problem, x ...float64) (*trajectory.Path, driver.Ending, error) {
	run, eval, path := fixture.NewRun(p, x...), new(evaluate.Evaluator), new(trajectory.Path)
	eval.Init(&run.Gateway, &run.Options, run.Arena)
	t.Cleanup(eval.Close)
	path.Init(run, eval)
	end, err := by(run, eval, path)
	return path, end, err
}

var inDisc = fixture.Programme{F: fixture.Distance(2, 2), Ineq: []fixture.Quadratic{fixture.Circle()}, Lower: []float64{0.5}}

func TestTheObjectiveIsFirstCalledAtAFeasiblePoint(t *testing.T) {
	p := inDisc.Problem(2)
	p.Functions.Objective = func(x []float64) float64 {
		if x[0] < 0.5 || fixture.Circle().Value(x) > 0 {
			t.Errorf("the objective was called at %v", x)
		}
		return inDisc.F.Value(x)
	}
	path, end, err := begin(t, start.Feasible, p, -3, 4)
	if err != nil || end.Over() || path.Stage != trajectory.Started || path.FirstF != inDisc.F.Value(path.Origin) {
		t.Errorf("got %v and %v, with the trend %+v", end, err, path.Trend)
	}
}

func TestAnywhereKeepsAnInfeasibleStart(t *testing.T) {
	path, end, err := begin(t, start.Anywhere, inDisc.Problem(2), 3, 4)
	if err != nil || end.Over() || path.Stage != trajectory.Started || !slices.Equal(path.Origin, []float64{3, 4}) {
		t.Errorf("got %v and %v, with the trend %+v", end, err, path.Trend)
	}
}

func TestAConflictEndsTheRunBeforeItBegins(t *testing.T) {
	s := inDisc
	s.Lower = []float64{2}
	path, end, err := begin(t, start.Feasible, s.Problem(2), 3, 4)
	if err != nil || end.Status != driver.Infeasible || path.Stage != trajectory.Valued || !slices.Equal(path.Conflict, []int{0, 1}) {
		t.Errorf("got %v and %v, with the conflict %v", end, err, path.Conflict)
	}
}

func logarithm(s fixture.Programme) *nlp.Problem {
	p := s.Problem(1)
	p.Functions.Objective = func(x []float64) float64 { return math.Log(x[0]) }
	p.Functions.Gradient = func(grad, x []float64) { grad[0] = 1 / x[0] }
	return p
}

func TestAnUndefinedStartIsShiftedOnlyIfNobodyChoseIt(t *testing.T) {
	p := logarithm(fixture.Programme{})
	if path, _, err := begin(t, start.Feasible, p, 0); err != nil || !(path.Here.X[0] > 0) {
		t.Errorf("the start 0 became %v, with the error %v", path.Here.X, err)
	}
	const want = "cgp: the objective is NaN at the start x0 = [-2]"
	if _, _, err := begin(t, start.Feasible, p, -2); err == nil || err.Error() != want {
		t.Errorf("got the error %v, want %q", err, want)
	}
}

// The row is met at the start, so no failure to return there shows the problem to be infeasible.
func TestAFeasibleStartWithNoValueIsAnErrorAndNotAConflict(t *testing.T) {
	p := logarithm(fixture.Programme{Ineq: []fixture.Quadratic{{}}})
	p.Functions.Separate[0].Func = func(x []float64) float64 { return math.Ceil(min(1, math.Abs(x[0]))) }
	if _, end, err := begin(t, start.Feasible, p, 0); err == nil || end.Over() {
		t.Errorf("got %v and the error %v", end, err)
	}
}
