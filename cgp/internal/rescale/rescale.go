// Package rescale revises the variables' typical lengths at a point where a run would
// end. The KKT check is relative to them, so it means little if they are far off.
package rescale

import (
	"math"
	"slices"

	"cgplab/cgp/internal/driver"
	"cgplab/cgp/internal/evaluate"
	"cgplab/cgp/internal/kkt"
	"cgplab/cgp/internal/nlp"
	"cgplab/cgp/internal/scaling"
	"cgplab/cgp/internal/trajectory"
)

// maxRescalings ends a chase that may not end by itself. It is enough for any range of units.
const maxRescalings = 24

// Rescaler remembers the rescalings of one run. Its methods report whether they changed anything.
type Rescaler struct {
	eval  *evaluate.Evaluator
	path  *trajectory.Path
	check *kkt.Check
	count int
	// passedAt holds the lengths under which an iterate first passed the check.
	passedAt []float64
}

// New returns a rescaler for the iterates of a path.
func New(eval *evaluate.Evaluator, path *trajectory.Path, check *kkt.Check) Rescaler {
	return Rescaler{eval: eval, path: path, check: check}
}

// MoveToZero steps to the point whose tiny entries are zero, if that is feasible and no worse.
// A solution at zero has no length, and so would be chased through every scale.
func (r *Rescaler) MoveToZero() bool {
	here, trial := &r.path.Here, &r.path.Trial
	for i, x := range here.X {
		if trial.X[i] = x; math.Abs(x) < scaling.Small*r.eval.Scale.Typical[i] && r.eval.Clip(i, 0) == 0 {
			trial.X[i] = 0
		}
	}
	if r.count >= maxRescalings || slices.Equal(trial.X, here.X) || !r.eval.Constraints(trial.C, trial.X) || !r.eval.Satisfied(trial.C) ||
		!r.eval.Complete(trial, math.Nextafter(here.F, math.Inf(1))) {
		return false
	}
	r.count++
	r.path.Jump(driver.Searched)
	return true
}

// Shorten serves a solution that is far smaller than the start, where any point would pass
// for it. It shortens the lengths to what the functions' slopes suggest.
func (r *Rescaler) Shorten() bool {
	return r.shorten(func() bool { return r.eval.Scale.ShortenBySlopes(&r.path.Here) })
}

// ShortenByProbe does so if a short move to the trial point changed the objective beyond
// recognition. The move is the path's next, unless it overshot altogether.
func (r *Rescaler) ShortenByProbe(overshot bool) bool {
	here, probe := &r.path.Here, &r.path.Next.Secant
	return !r.check.Vanishing() && r.shorten(func() bool {
		if overshot {
			return r.eval.Scale.ShortenTiny(here)
		}
		return r.eval.Scale.ShortenBySecant(here, probe, r.path.Magnitude()+probe.TermsAt(here.X), false)
	})
}

func (r *Rescaler) shorten(change func() bool) bool {
	if r.count >= maxRescalings {
		return false
	}
	before := slices.Clone(r.eval.Scale.Typical)
	if !change() {
		return false
	}
	if r.passedAt == nil && r.check.Passes() {
		r.passedAt = before
	}
	r.adopt()
	return true
}

// Lengthen serves each variable that fails the check, but is so short beside the others that
// rounding hides its steps. Its length stays within the range over which its slope is steady.
func (r *Rescaler) Lengthen() (changed bool) {
	c, scale, magnitude := r.check, &r.eval.Scale, 0.0
	for i, x := range r.path.Here.X {
		magnitude = max(magnitude, c.Reference[i]*math.Abs(x))
	}
	for i, residual := range c.Lagrangian {
		if math.Abs(residual) > c.Tolerance*c.Reference[i] && r.count < maxRescalings {
			goal := scaling.Small * magnitude / scale.Size[i]
			changed = scale.Lengthen(i, min(goal/c.Terms[i], c.Terms[i]/c.Sensitivity.Recent[i], 1/nlp.Epsilon)) || changed
		}
	}
	if changed {
		r.adopt()
	}
	return changed
}

// Undo goes back for good to the lengths under which an iterate passed, if what seemed
// a finer scale is only rounding about zero.
func (r *Rescaler) Undo() bool {
	scale := &r.eval.Scale
	for i, length := range r.passedAt {
		if scale.Typical[i] < length && math.Abs(r.path.Here.X[i]) > scaling.HiddenRounding*length && scale.Size[i] < scaling.Small*length {
			return false
		}
	}
	if r.passedAt == nil {
		return false
	}
	copy(scale.Typical, r.passedAt)
	r.passedAt, r.count = nil, maxRescalings
	r.adopt()
	return true
}

// adopt drops what was measured in terms of other lengths.
func (r *Rescaler) adopt() {
	r.count++
	if r.eval.Scale.Measure(&r.path.Here); r.eval.Differenced() {
		r.eval.ResetSteps()
		r.path.Redifferentiate()
	}
	r.check.Forget()
}
