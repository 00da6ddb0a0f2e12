package driver_test

import (
	"math"
	"strings"
	"testing"
	"time"

	"cgplab/cgp/internal/driver"
	"cgplab/cgp/internal/fixture"
	"cgplab/cgp/internal/nlp"
)

// counter is a method whose iterate k is x = k. It evaluates the objective once for each step.
type counter struct {
	run *driver.Run
	x   float64
}

func (c *counter) Solve() (driver.Ending, error) {
	for {
		if end := c.run.Limit(); end.Over() {
			return end, nil
		}
		next := []float64{c.x + 1}
		c.run.Gateway.Objective(next)
		c.run.Step(driver.Step{Next: next})
		c.x++
	}
}

func (c *counter) Iterate() driver.Iterate {
	return driver.Iterate{Started: true, Feasible: true, X: []float64{c.x}, Residual: 0.5}
}

func (*counter) Solution(driver.Ending) driver.Solution { return driver.Solution{} }

func TestEachIterateIsObservedOnceHoweverTheRunEnds(t *testing.T) {
	const last = 3
	cancel := make(chan struct{})
	// Each of these runs when the step to the last iterate is observed.
	for want, cut := range map[driver.Status]func(*driver.Run){
		driver.Stopped:         func(*driver.Run) {},
		driver.IterationLimit:  func(r *driver.Run) { r.MaxIterations = last },
		driver.EvaluationLimit: func(r *driver.Run) { r.Gateway.Evaluations = last },
		driver.TimeLimit:       func(r *driver.Run) { r.Gateway.Deadline = time.Unix(1, 0) },
		driver.Cancelled:       func(r *driver.Run) { r.Gateway.Cancelled = cancel; close(cancel) },
	} {
		run := fixture.NewRun(fixture.Programme{}.Problem(1), 0)
		var seen []float64
		run.Observer = func(k int, at driver.Iterate, step *driver.Step) bool {
			if seen = append(seen, at.X[0]); at.X[0] != float64(k) || (step == nil) != (k == last) {
				t.Errorf("%s: iterate %d is %v, with the step %v", want, k, at.X, step)
			}
			if k == last-1 {
				cut(run)
			}
			return k == last-1 && want == driver.Stopped
		}
		end, fault, err := run.Drive(&counter{run: run})
		if end.Status != want || fault != nil || err != nil || !strings.HasSuffix(end.Message, "residual 0.5 is above the tolerance 1e-06.") {
			t.Errorf("%s: got %v, %v, %v", want, end, fault, err)
		}
		fixture.Near(t, string(want), seen, []float64{0, 1, 2, 3}, 0)
	}
}

func TestAPanicBecomesAFaultThatNamesTheFunction(t *testing.T) {
	run := fixture.NewRun(fixture.Programme{}.Problem(1), 0)
	run.Gateway.Functions.Objective = func([]float64) float64 { panic("broken") }
	_, fault, _ := run.Drive(&counter{run: run})
	if want := (nlp.Fault{Func: "the objective", Value: "broken"}); fault == nil || *fault != want {
		t.Errorf("got %v, want %v", fault, want)
	}
}

func TestAnObserverThatPanicsIsNotCalledAgain(t *testing.T) {
	run, calls := fixture.NewRun(fixture.Programme{}.Problem(1), 0), 0
	run.Observer = func(int, driver.Iterate, *driver.Step) bool { calls++; panic("broken") }
	if _, fault, _ := run.Drive(&counter{run: run}); fault == nil || calls != 1 {
		t.Errorf("got the fault %v after %d calls, want a fault after 1", fault, calls)
	}
}

func TestMessagesShortenLongListsAndAdmitAnUnknownResidual(t *testing.T) {
	names, indices := strings.Split("abcdefghijkl", ""), []int{11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0}
	for want, got := range map[string]string{
		"l, k": driver.ListNames(names, indices[:2]),
		"l, k, j, i, h, g, f, e, d, c and 2 more": driver.ListNames(names, indices),
		"[0 0 0 0 0 0 0 0 0 0 ...]":               driver.FormatVector(make([]float64, 11)),
		"the KKT residual is not known.":          driver.DescribeResidual(math.NaN(), 1),
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

// detour steps to x = 1, and then holds back two more steps before it ends.
type detour struct {
	counter
	end driver.Status
}

func (d *detour) Solve() (driver.Ending, error) {
	for ; d.x < 3; d.x++ {
		if d.x == 1 {
			d.run.Hold()
		}
		d.run.Step(driver.Step{Next: []float64{d.x + 1}})
	}
	return driver.Ending{Status: d.end}, nil
}

func TestStepsThatWereHeldBackCountAsOneOrAsNone(t *testing.T) {
	for status, want := range map[driver.Status][]float64{driver.Optimal: {0, 1, 3}, driver.Unbounded: {0, 1}} {
		run := fixture.NewRun(fixture.Programme{}.Problem(1), 0)
		iterates, _ := fixture.Trace(t, run, func(run *driver.Run) driver.Method { return &detour{counter{run: run}, status} })
		var seen []float64
		for _, at := range iterates {
			seen = append(seen, at.X[0])
		}
		fixture.Near(t, string(status), seen, want, 0)
		if last := len(want) - 1; run.Iteration != last || run.Iterate().X[0] != want[last] {
			t.Errorf("%s: the run ends at iterate %d, %v", status, run.Iteration, run.Iterate().X)
		}
	}
}
