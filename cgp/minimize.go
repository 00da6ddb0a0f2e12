package cgp

import (
	"context"
	"errors"
	"time"

	"cgplab/cgp/internal/driver"
	"cgplab/cgp/progress"
)

// Minimize solves p from the start x0. Nil settings mean the defaults.
//
// A start outside the bounds or constraints is first moved to a feasible point.
// From there on every iterate is feasible, no function is evaluated outside the
// bounds, and with all gradients given the objective is evaluated only at
// feasible points. The classical methods keep only some of these promises.
//
// A run that ends without an optimum is not an error: the result's Status says
// why it ended. Bad input gives a nil result and an error. A panic in one of
// p's functions gives a [*PanicError], with the last iterate if there is one.
// Minimize changes none of its arguments and may be called concurrently.
func Minimize(p Problem, x0 []float64, settings *Settings) (*Result, error) {
	return MinimizeContext(context.Background(), p, x0, settings)
}

// MinimizeContext is [Minimize] under a context. If the context ends, it
// returns the last iterate, with the status Cancelled, and the context's error.
func MinimizeContext(ctx context.Context, p Problem, x0 []float64, settings *Settings) (result *Result, err error) {
	if ctx == nil {
		return nil, errors.New("cgp: the context is nil")
	}
	if len(x0) == 0 && settings != nil && settings.WarmStart != nil {
		x0 = settings.WarmStart.X
	}
	if p.origin != nil {
		return minimizeCompiled(ctx, p, x0, settings)
	}
	s := spareSolves.Get().(*solve)
	defer s.release()
	if err := s.prepare(p, x0, settings); err != nil {
		return nil, err
	}
	limits := &s.run.Gateway.Limits
	if limits.Cancelled, limits.Evaluations = ctx.Done(), s.settings.MaxEvaluations; s.settings.TimeLimit > 0 {
		limits.Deadline = time.Now().Add(s.settings.TimeLimit)
	}
	if s.settings.Hook == nil { // a hook may print its own progress
		s.run.Meter = progress.Begin(p.Name)
		defer s.run.Meter.End()
	}
	end, fault, err := s.run.Drive(s.begin(&s.run, &s.settings))
	switch {
	case err != nil:
		return nil, err
	case fault != nil:
		if err = faultError(*fault); !s.run.Iterate().Started {
			return nil, err
		}
		end = driver.Ending{Status: driver.Failed, Message: err.Error() + "."}
	case end.Status == driver.Cancelled:
		err = ctx.Err()
	}
	return s.result(end), err
}
