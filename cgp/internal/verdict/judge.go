// Package verdict judges the point at which a method with dense algebra would stop, so
// that `optimal` means the same for all of them. docs/method.md describes the verdict.
package verdict

import (
	"math"

	"cgplab/cgp/internal/divergence"
	"cgplab/cgp/internal/driver"
	"cgplab/cgp/internal/evaluate"
	"cgplab/cgp/internal/examine"
	"cgplab/cgp/internal/kkt"
	"cgplab/cgp/internal/rescale"
	"cgplab/cgp/internal/scaling"
	"cgplab/cgp/internal/trajectory"
)

// These limit how often one run applies a remedy that may not end by itself.
const maxCalibrations, maxIdleMoves = 24, 6

// Judge remembers what has been tried at the points where one run would have ended.
type Judge struct {
	run      *driver.Run
	eval     *evaluate.Evaluator
	path     *trajectory.Path
	check    *kkt.Check
	examiner examine.Examiner
	rescaler rescale.Rescaler

	calibrations, idleMoves int
	// Finding is that of the last second-order test.
	Finding examine.Finding
}

// Advice tells a method how to go on.
type Advice struct {
	// Ending is the zero value if the run goes on.
	driver.Ending
	// Restart says that the point or the scale has changed too much for a learnt metric.
	Restart bool
}

// Init prepares j for the iterates of a path.
func (j *Judge) Init(run *driver.Run, eval *evaluate.Evaluator, path *trajectory.Path, check *kkt.Check) {
	j.run, j.eval, j.path, j.check, j.rescaler = run, eval, path, check, rescale.New(eval, path, check)
	j.examiner.Init(eval, path, check, run.Arena)
}

// Limit returns the ending, if any, that is due before another step.
func (j *Judge) Limit() driver.Ending {
	if end := j.run.Limit(); end.Over() {
		return end
	}
	return divergence.Ending(j.eval, j.path, j.check)
}

// Conclude examines a point at which the steps have converged or, if stuck, no longer
// help. It ends the run, or changes something so that it can go on. The row-major
// Hessian is nil unless the method has the exact one.
func (j *Judge) Conclude(hessian []float64, stuck bool) Advice {
	if j.calibrate() {
		return Advice{}
	}
	if (stuck && !j.check.Passes() || !j.check.Resolved()) && j.lookCloser() {
		return Advice{Restart: true}
	}
	if !j.check.Passes() {
		j.check.Refit()
	}
	proven := j.examiner.Prove(hessian)
	switch {
	case !proven && !j.examiner.Measure(hessian, j.rescaler.ShortenByProbe):
		return Advice{Restart: true}
	case j.check.GradientError > j.check.Tolerance && j.calibrate(): // with the references that the probes found
		return Advice{}
	case j.check.Passes():
		return j.lookLower(proven)
	case !stuck:
		return Advice{}
	case j.rescaler.Lengthen() || j.rescaler.Undo():
		return Advice{Restart: true}
	}
	return Advice{Ending: j.failure()}
}

// calibrate tunes finite differences until they are good enough for the KKT check,
// and reports whether the derivatives have changed.
func (j *Judge) calibrate() (changed bool) {
	c := j.check
	if !j.eval.Differenced() || j.calibrations >= maxCalibrations {
		return false
	}
	err, changed := j.eval.Calibrate(&j.path.Here, j.path.Working.Lambda, c.Reference, c.Asked/scaling.NoiseMargin)
	if c.SetGradientError(err); changed {
		j.calibrations, c.Examined = j.calibrations+1, false
		j.path.Redifferentiate()
	}
	return changed
}

// lookCloser serves a solution that is far smaller than the start, and reports any change.
// The tolerances shrink with the scale, so a step of restoration may follow.
func (j *Judge) lookCloser() bool {
	mayStep := !j.run.Limit().Over()
	switch {
	case j.check.Cusp || j.run.Holding():
		return false
	case mayStep && j.rescaler.MoveToZero():
		return true
	case !j.rescaler.Shorten():
		return false
	}
	if copy(j.path.Trial.X, j.path.Here.X); mayStep && !j.eval.Scale.Tolerates(j.path.Here.C) && j.examiner.RestoreTrial(math.Inf(1)) {
		j.path.Correct()
	}
	return true
}

// lookLower searches round a KKT point for a lower one. If there is none it ends the run.
func (j *Judge) lookLower(proven bool) Advice {
	e := &j.examiner
	if (j.path.SingularStart || !proven && e.Confined()) && e.LeapDownhill(j.run.Start) {
		return j.takeTrial(driver.Escape, Advice{Restart: true})
	}
	if j.Finding = (examine.Finding{Curvature: driver.Strict}); proven {
		return Advice{Ending: j.verdict(false)}
	}
	e.Refine()
	length, better := e.NewtonStep(kkt.ShortStep * j.check.Tolerance)
	if better && j.idleMoves < maxIdleMoves {
		return j.takeTrial(driver.Searched, Advice{})
	}
	// An objective that is as small as the rounding in its terms may simply be zero.
	unreached := better && (math.Abs(j.path.Here.F) > scaling.HiddenRounding*j.check.Magnitude || length > kkt.Neighbourhood)
	if j.Finding = e.SecondOrder(); !j.Finding.Better || j.idleMoves >= maxIdleMoves {
		return Advice{Ending: j.verdict(unreached || j.Finding.Better)}
	}
	if j.Finding.Curvature == driver.Flat { // the gradient may have left out an entry, which no step would have tried
		lower := j.path.Trial.Clone()
		if end := j.audit(); end.Over() {
			return Advice{Ending: end}
		}
		j.path.Trial.Copy(lower)
	}
	return j.takeTrial(driver.Escape, Advice{Restart: true})
}

// Rescue looks for a better point after Conclude has given a stuck run its ending. If the
// point fails the check, it tries the step of the measured curvature, and then a leap.
func (j *Judge) Rescue(end driver.Ending) Advice {
	e := &j.examiner
	if j.check.Passes() || j.idleMoves >= maxIdleMoves {
		return Advice{Ending: end}
	}
	e.Refine()
	if length, better := e.NewtonStep(0); better || length < 1 && e.Polish() {
		return j.takeTrial(driver.Searched, Advice{Restart: true})
	}
	if e.Leap(j.check.Direction) {
		return j.takeTrial(driver.Escape, Advice{Restart: true})
	}
	return Advice{Ending: end}
}

// Leap leaps along the method's direction, and reports whether it has moved to a better point.
func (j *Judge) Leap() (moved bool) {
	return j.idleMoves < maxIdleMoves && j.examiner.Leap(j.check.Direction) && !j.takeTrial(driver.Escape, Advice{}).Over()
}

// takeTrial moves to a better point that an examination found, unless a limit forbids that.
func (j *Judge) takeTrial(kind driver.StepKind, advice Advice) Advice {
	if end := j.Limit(); end.Over() {
		return Advice{Ending: end}
	}
	if p := j.path; p.Here.F-p.Trial.F < scaling.Small*(p.FirstF-p.Trial.F) {
		j.idleMoves++
	}
	j.path.Jump(kind)
	return advice
}

// TestHessian reports whether the gradients near the iterate contradict a row-major
// Hessian for the given multipliers.
func (j *Judge) TestHessian(hessian, lambda []float64) (wrong bool) {
	return j.examiner.TestHessian(hessian, lambda)
}
