package cgp_test

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"cgplab/cgp"
	"cgplab/cgp/problems"
)

func TestLimitsReturnAUsablePoint(t *testing.T) {
	e := problems.TP285()
	for _, method := range bothMethods {
		for want, s := range map[cgp.Status]cgp.Settings{
			cgp.IterationLimit:  {MaxIterations: 3},
			cgp.EvaluationLimit: {MaxEvaluations: 25},
			cgp.Stopped:         {Hook: func(r cgp.Record) bool { return r.Iteration == 2 }},
		} {
			s.Method = method
			res := solve(t, e.Problem, e.Start, &s)
			if res.Status != want || !feasible(e.Problem, res.X) || res.F != e.Problem.Func(res.X) || len(res.History) != res.Iterations+1 {
				t.Errorf("%s, want %s: %v", method, want, res)
			}
			if want == cgp.EvaluationLimit && max(res.Evaluations.Func, res.Evaluations.Constraints) > 25 || want != cgp.EvaluationLimit && res.Iterations != 3 {
				t.Errorf("%s went past its limit: %v", method, res)
			}
		}
	}
}

func TestEveryEvaluationLimitIsKept(t *testing.T) {
	e := problems.TP264()
	for limit := 1; limit < 150; limit++ {
		res := solve(t, withoutGradients(e.Problem), e.Start, &cgp.Settings{MaxEvaluations: limit, Concurrent: limit%2 == 0})
		if max(res.Evaluations.Func, res.Evaluations.Constraints) > limit || res.Feasible != feasible(e.Problem, res.X) {
			t.Errorf("limit %d: %v", limit, res)
		}
	}
}

// A run that diverges along a curve looks far ahead, and ends at an earlier iterate.
func TestAnUnboundedRunKeepsItsLimitsAndItsHistory(t *testing.T) {
	p, x0 := parse(t, "var x := 2; var y := 1; minimize f: -y; s.t. a: x^2 - y^2 = 1;")
	inEachForm(t, p, func(t *testing.T, p cgp.Problem) {
		whole := solve(t, p, x0, nil)
		if whole.Status != cgp.Unbounded {
			t.Fatalf("%v", whole)
		}
		for limit := range max(whole.Evaluations.Func, whole.Evaluations.Constraints) + 2 {
			var seen []cgp.Record
			res := solve(t, p, x0, &cgp.Settings{MaxEvaluations: limit, Hook: func(r cgp.Record) bool {
				seen = append(seen, r)
				return false
			}})
			if limit > 0 && max(res.Evaluations.Func, res.Evaluations.Constraints) > limit || fmt.Sprint(seen) != fmt.Sprint(res.History) {
				t.Fatalf("limit %d: the hook saw %d records of %d\n%v", limit, len(seen), len(res.History), res)
			}
			for k, r := range seen {
				if r.Iteration != k {
					t.Fatalf("limit %d: record %d is of iteration %d", limit, k, r.Iteration)
				}
			}
		}
	})
}

func TestTimeLimit(t *testing.T) {
	e := problems.TP285()
	sleep := func(cgp.Record) bool {
		time.Sleep(2 * time.Millisecond)
		return false
	}
	res := solve(t, e.Problem, e.Start, &cgp.Settings{TimeLimit: time.Millisecond, Hook: sleep})
	if res.Status != cgp.TimeLimit || res.Iterations > 1 {
		t.Errorf("%v", res)
	}
	wantText(t, res.Message, "1ms")
}

func TestCancellingReturnsTheLastIterate(t *testing.T) {
	e := problems.TP285()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	res, err := cgp.MinimizeContext(ctx, e.Problem, e.Start, &cgp.Settings{Hook: func(r cgp.Record) bool {
		if r.Iteration == 1 {
			cancel()
		}
		return false
	}})
	if !errors.Is(err, context.Canceled) || res.Status != cgp.Cancelled || res.Iterations != 2 || !feasible(e.Problem, res.X) {
		t.Errorf("%v: %v", err, res)
	}
}

func TestHookSeesTheHistoryAndCannotChangeIt(t *testing.T) {
	e := problems.TP264()
	for _, method := range bothMethods {
		want := solve(t, e.Problem, e.Start, &cgp.Settings{Method: method})
		var seen []cgp.Record
		res := solve(t, e.Problem, e.Start, &cgp.Settings{Method: method, NoHistory: true, Hook: func(r cgp.Record) bool {
			seen = append(seen, r)
			return false
		}})
		if res.History != nil || !reflect.DeepEqual(seen, want.History) || !slices.Equal(res.X, want.X) {
			t.Errorf("%s: the hook saw %d records of %d", method, len(seen), len(want.History))
		}
		res = solve(t, e.Problem, e.Start, &cgp.Settings{Method: method, Hook: func(r cgp.Record) bool {
			clear(r.X)
			clear(r.D)
			return false
		}})
		if !reflect.DeepEqual(res, want) {
			t.Errorf("%s: the hook changed the run", method)
		}
	}
}

// Far out, rounding blurs the equality, and the steps are held back as if they led to infinity.
func TestStepsThatComeToRestFarAwayAreRecordedAgain(t *testing.T) {
	p, x0 := parse(t, "var x := 1; var y := 1; minimize f: (x/1e9 - 1)^2; s.t. c: x = y;")
	res := solve(t, p, x0, &cgp.Settings{H0: mat.NewDiagDense(2, []float64{1e17, 1e17}), FixedH: true})
	if res.Status != cgp.Optimal || !near(res.X[0], 1e9, 1e-5) || res.Iterations < 20 || len(res.History) != res.Iterations+1 {
		t.Errorf("%v", res)
	}
}
