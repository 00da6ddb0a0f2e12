package linesearch

import (
	"math"

	"cgplab/cgp/internal/dense"
)

// Armijo's test accepts some points from which a run cannot go on: plateaus, on which
// nothing has a slope, and bounds on which a function is singular. This file knows them.

const (
	// A step above the relative length longStep must make hollowShare of the decrease
	// that the slopes at its ends imply. On x⁴ a step to the minimum makes a half.
	longStep, hollowShare = 0.1, 0.45
	// steepWall is how far a slope at a bound may exceed what the step has shown
	// before the function counts as singular there.
	steepWall = 10
)

// slopesAgree judges a step by the trapezoid rule on the slopes at its ends.
func (s *Search) slopesAgree(model Model, t, decrease float64, sufficient bool) bool {
	here, trial, move := &s.path.Here, &s.path.Trial, &s.path.Next
	linear, bend := -t*model.Slope, dense.Dot(move.S, move.Y)/2
	if linear < unresolved*model.Noise { // noise hides the change in f, so the rule stands in for it
		// The slope also holds the rounding in the active rows, which the model's curvature is free of.
		return sufficient || bend <= max(math.Abs(linear), t*model.Curvature)
	}
	// A long step that falls far short of the rule, and ends on gentler ground, has crossed a hollow.
	return move.Length <= longStep || decrease >= hollowShare*(linear-bend) || dense.AbsDot(trial.Grad, s.scale.Size) >= dense.AbsDot(here.Grad, s.scale.Size)
}

// raiseWalls marks the bounds that the trial point has just reached, and reports
// whether there are any. If it is sloped, only those count where a derivative is
// not finite, or where the objective's points back and is very steep.
func (s *Search) raiseWalls(sloped bool) (raised bool) {
	here, trial, shown := &s.path.Here, &s.path.Trial, -1.0
	for _, b := range s.eval.Bounds {
		i := b.Variable
		if trial.X[i] != b.Value || here.X[i] == b.Value || s.sub.Wall[i] == b.Side {
			continue
		}
		singular := !sloped || !dense.Finite(trial.Grad[i])
		for j := 0; j < len(trial.C) && !singular; j++ {
			singular = !dense.Finite(trial.Row(j)[i])
		}
		if shown < 0 {
			shown = math.Abs(trial.F - here.F)
			for k, g := range here.Grad {
				shown += math.Abs(g * (trial.X[k] - here.X[k]))
			}
		}
		if singular || trial.Grad[i]*(b.Value-here.X[i]) > steepWall*shown {
			s.sub.Wall[i], raised = b.Side, true
		}
	}
	return raised
}
