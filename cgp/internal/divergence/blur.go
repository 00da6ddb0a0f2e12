package divergence

import (
	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/driver"
	"cgplab/cgp/internal/evaluate"
	"cgplab/cgp/internal/nlp"
	"cgplab/cgp/internal/trajectory"
)

const (
	// blurred is the rounding error in an equality from which on nobody can check it.
	blurred = 5e-9
	// Iterates are leaving once they have grown by this factor, and while each step adds this share.
	leaving, stillLeaving = 100, 0.05
	// They have come to rest after so many shorter steps in a row.
	restingSteps = 30
)

// Blur keeps the result of an unbounded run checkable. Steps that leave for infinity, and
// blur an equality on the way, are held back. If they come to rest they count as one.
type Blur struct{ resting int }

// Screen must be called before each step along the path.
func (b *Blur) Screen(run *driver.Run, eval *evaluate.Evaluator, path *trajectory.Path) {
	if !run.Holding() {
		if b.resting = 0; blurs(eval, &path.Trial) {
			run.Hold()
		}
	} else if b.resting++; path.Next.Length > stillLeaving {
		b.resting = 0
	} else if b.resting >= restingSteps {
		run.Release()
	}
}

// blurs says whether a step to the trial point is the first to blur an equality.
func blurs(eval *evaluate.Evaluator, trial *nlp.Point) bool {
	if eval.M == 0 || dense.RelativeLength(trial.X, eval.Scale.Typical) < leaving {
		return false
	}
	for j, equality := range eval.Equality {
		if equality && nlp.Epsilon*eval.Scale.Terms[j] <= blurred && nlp.Epsilon*dense.AbsDot(trial.Row(j), trial.X) > blurred {
			return true
		}
	}
	return false
}
