// Package driver runs any method. It numbers the iterates, passes each to the
// history, the hook and the progress display exactly once, and turns limits and
// panics into endings.
package driver

import (
	"fmt"

	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/nlp"
	"cgplab/cgp/progress"
)

// Run is what a method is given.
type Run struct {
	Options
	Gateway nlp.Gateway
	// Arena supplies storage that lasts until the run ends.
	Arena *dense.Arena
	// Observer is nil, or receives iterate k and the step from it, which is nil
	// at the last. It can ask for the run to stop.
	Observer func(k int, at Iterate, step *Step) (stop bool)
	// Meter may be nil.
	Meter *progress.Meter

	// Iteration counts the steps so far.
	Iteration int
	method    Method
	stop      bool
	// observed counts the iterates that the observer has been given.
	observed int
	// held is nil unless steps are being held back.
	held *checkpoint
}

// Step reports the step that the method is about to take from its iterate.
func (r *Run) Step(step Step) {
	if r.held != nil && r.held.open {
		r.held.steps++
		return
	}
	if r.Observer != nil || r.Meter != nil {
		at := r.Iterate()
		r.Meter.Set(progress.Report{Iteration: r.Iteration, F: r.Gateway.Signed(at.F), Residual: at.Residual, Feasible: true})
		taken := step // only this copy escapes to the heap
		r.observe(at, &taken)
	}
	r.Iteration++
}

// Searching reports the largest violation while there is no feasible point yet.
func (r *Run) Searching(violation float64) { r.Meter.Set(progress.Report{Violation: violation}) }

func (r *Run) observe(at Iterate, step *Step) {
	if r.Observer != nil && r.observed == r.Iteration {
		r.observed++
		r.stop = r.Observer(r.Iteration, at, step)
	}
}

// Limit returns the ending, if any, that is due before another step.
func (r *Run) Limit() Ending {
	switch {
	case r.stop:
		return r.cutShort(Stopped, fmt.Sprintf("The hook stopped the run after %d iterations", r.Iteration))
	case r.Iteration >= r.MaxIterations || r.held != nil && r.Iteration+r.held.steps >= r.MaxIterations:
		return r.cutShort(IterationLimit, fmt.Sprintf("The run reached the limit of %d iterations", r.MaxIterations))
	}
	return Ending{}
}

func (r *Run) cutShort(status Status, cause string) Ending {
	at := r.Iterate()
	if !at.Feasible && !at.Started {
		return Ending{status, cause + " before it found a feasible point."}
	}
	return Ending{status, cause + "; " + DescribeResidual(at.Residual, r.Tolerance)}
}

// Drive runs the method to its end. After a panic, the fault says where it began.
func (r *Run) Drive(method Method) (end Ending, fault *nlp.Fault, err error) {
	r.method = method
	fault = r.guard(&end, func() {
		if end, err = method.Solve(); end.Status != Unbounded {
			r.Release()
		} else if r.held != nil {
			end.Message += " The result is the last iterate at which rounding lets the equalities be checked."
		}
	})
	if r.Observer == nil || err != nil {
		return end, fault, err
	}
	if last := r.Iterate(); last.Started {
		if late := r.guard(&end, func() { r.observe(last, nil) }); fault == nil {
			fault = late
		}
	}
	return end, fault, nil
}

// guard runs a stage. A reached limit becomes the ending, and any other panic a fault.
func (r *Run) guard(end *Ending, stage func()) (fault *nlp.Fault) {
	defer func() {
		switch cause := recover(); cause {
		case nil:
		case nlp.Cancelled:
			*end = r.cutShort(Cancelled, fmt.Sprintf("The run was cancelled after %d iterations", r.Iteration))
		case nlp.OutOfTime:
			*end = r.cutShort(TimeLimit, fmt.Sprintf("The run reached the time limit of %v", r.TimeLimit))
		case nlp.OutOfEvaluations:
			*end = r.cutShort(EvaluationLimit, fmt.Sprintf("The run reached the limit of %d evaluations", r.Gateway.Evaluations))
		default:
			blamed := r.Gateway.Blame(cause)
			fault = &blamed
		}
	}()
	stage()
	return nil
}
