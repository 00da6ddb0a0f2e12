// Package divergence tells when the iterates of a path have left for infinity.
package divergence

import (
	"math"

	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/driver"
	"cgplab/cgp/internal/evaluate"
	"cgplab/cgp/internal/kkt"
	"cgplab/cgp/internal/nlp"
	"cgplab/cgp/internal/trajectory"
)

const (
	// farAway is the growth of a variable that counts as infinite. While a constraint
	// or a curvature lies ahead, the run goes on to the horizon instead.
	farAway, horizon = 1e20, 1e100
	// levelling is the share of the mean decrease below which the objective has levelled off.
	levelling = 1e-3
	// After a step of less than this relative length, the iterates may be coming to rest.
	slowing = 0.005
)

// Growth returns the variable that has grown most beside its first size, and by what factor.
func Growth(eval *evaluate.Evaluator, path *trajectory.Path) (variable int, factor float64) {
	for i, v := range path.Here.X {
		if v = math.Abs(v); v > factor {
			if v /= dense.Max(dense.Max(eval.Scale.Typical[i], math.Abs(path.Origin[i])), 1); v > factor {
				variable, factor = i, v
			}
		}
	}
	return variable, factor
}

// Ending returns the ending, if any, of a path whose iterate has just been checked.
func Ending(eval *evaluate.Evaluator, path *trajectory.Path, check *kkt.Check) driver.Ending {
	if dense.MaxAbs(path.Here.X) <= farAway || path.Last.Length < slowing {
		return driver.Ending{}
	}
	last := &path.Last
	curvatureAhead := dense.Dot(last.S, last.Y) > nlp.GradientRounding*dense.AbsDot(check.Terms, last.S)
	switch i, growth := Growth(eval, path); {
	case growth <= farAway || growth <= horizon && (usesSlack(eval, &path.Here, last.S) || usesSlack(eval, &path.Here, check.Direction)):
		return driver.Ending{}
	case path.LastDecrease < levelling*(path.FirstF-path.Here.F)/float64(path.Steps):
		return levelsOff(eval, &path.Here, i)
	case growth <= horizon && curvatureAhead:
		return driver.Ending{}
	default:
		return driver.End(driver.Unbounded, "The objective has reached %s at a feasible point and keeps improving, with %s = %s, over %s "+
			"times its first size.", driver.Brief(eval.Signed(path.Here.F)), eval.VarNames[i], driver.Brief(path.Here.X[i]), driver.Brief(farAway))
	}
}

// usesSlack says whether a move uses up any slack of a bound or an inequality.
func usesSlack(eval *evaluate.Evaluator, at *nlp.Point, move []float64) bool {
	for _, b := range eval.Bounds {
		if float64(b.Side)*move[b.Variable] > nlp.Epsilon*eval.Scale.Size[b.Variable] {
			return true
		}
	}
	for j, equality := range eval.Equality {
		if !equality && dense.Dot(at.Row(j), move) > eval.Scale.LooseTolerance(j) {
			return true
		}
	}
	return false
}

// levelsOff is the ending of a run whose objective nears an infimum as variable i grows.
func levelsOff(eval *evaluate.Evaluator, at *nlp.Point, i int) driver.Ending {
	return driver.End(driver.Stalled, "%s has grown to %s, over %s times its first size, while the objective levels off at %s: it seems "+
		"to have no minimum.", eval.VarNames[i], driver.Brief(at.X[i]), driver.Brief(farAway), driver.Brief(eval.Signed(at.F)))
}

// Bottomless is the ending of a run that met the value -Inf at a feasible point.
func Bottomless(p *nlp.Problem) driver.Ending {
	return driver.End(driver.Unbounded, "The objective is %v at a feasible point.", p.Signed(math.Inf(-1)))
}
