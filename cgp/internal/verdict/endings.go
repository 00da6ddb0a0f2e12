package verdict

import (
	"math"

	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/driver"
	"cgplab/cgp/internal/kkt"
	"cgplab/cgp/internal/nlp"
	"cgplab/cgp/internal/scaling"
)

const (
	// underflow is the size below which an objective has lost its digits.
	underflow = 1e-280
	// levelNoise is the multiple of the objective's noise within which its terms are no evidence.
	levelNoise = 100
)

// failure is the ending at a point that fails the KKT check.
func (j *Judge) failure() driver.Ending {
	advice := "A function may not be smooth here, or too noisy for finite differences."
	switch j.check.Sort(j.eval); {
	case j.check.Cusp:
		return j.cusp()
	case j.check.Dependent:
		advice = "The active constraints' gradients are dependent, so multipliers may not exist."
	case j.eval.Given():
		advice = "A function may not be smooth here, or a gradient may be wrong (see CheckGradients)."
	}
	return driver.End(driver.Stalled, "No step improves the objective, but %s %s", j.check.Describe(), advice)
}

// verdict is the ending at a KKT point from which the run does not go on, though
// a lower point may be known nearby.
func (j *Judge) verdict(lowerNearby bool) driver.Ending {
	c := j.check
	if !c.SlopesAgree || lowerNearby {
		if end := j.audit(); end.Over() {
			return end
		}
	}
	switch {
	case c.Cusp:
		return j.cusp()
	case c.GradientError > c.Tolerance:
		return driver.End(driver.Stalled, "Finite differences have a relative error of %s here, above the tolerance %s, so the point "+
			"cannot be checked. Give the gradients.", driver.Brief(c.GradientError), driver.Brief(c.Tolerance))
	case lowerNearby || j.drowned():
		return driver.End(driver.Stalled, "The curvature promises a better objective, but the steps do not reach it. The point "+
			"lies on a kink, or in a valley too narrow to follow: try a start nearer the solution.")
	case j.onKink():
		return driver.End(driver.Stalled, "The gradient changes so abruptly here that %s But it is no smaller than before, "+
			"so the point seems to be a kink. It may be a minimum all the same.", c.Describe())
	case j.onPlateau():
		return driver.End(driver.Stalled, "The objective is too flat here for any slope or curvature to be measured, though it "+
			"changes further off. The point may lie on a plateau, and there may be no minimum.")
	}
	var room [160]byte // most runs end here, so this message takes only one allocation
	message := driver.AppendBrief(append(room[:0], "The KKT residual "...), c.Largest())
	if message = driver.AppendBrief(append(message, " is within the tolerance "...), c.Tolerance); c.Tolerance > c.Asked {
		message = append(message, ", which is the least that the noise in the functions allows"...)
	}
	return driver.Ending{Status: driver.Optimal, Message: string(append(message, '.'))}
}

// audit returns an ending if given gradients contradict the functions' values.
func (j *Judge) audit() (end driver.Ending) {
	if !j.eval.Given() {
		return end
	}
	if share := j.examiner.AuditGradients(); share > 0 {
		end = driver.End(driver.Stalled, "The gradients pass the KKT check, but they differ from the functions' own slope by a relative %s, "+
			"above the limit %s. A gradient seems to be wrong (see CheckGradients).", driver.Brief(share), driver.Brief(j.check.SlopeTolerance()))
	}
	return end
}

// drowned says whether a flat direction may hide a slope: the objective is far from zero
// in the user's units, and yet below the rounding in its gradient's terms.
func (j *Judge) drowned() bool {
	f := math.Abs(j.path.Here.F)
	return j.Finding.Curvature != driver.Strict && f > 1 && f < nlp.Epsilon*j.check.SecondOrderTerms()
}

// onKink says whether the check passes by curvature alone, with a gradient that the
// run has not brought down.
func (j *Judge) onKink() bool {
	p, c := j.path, j.check
	return p.Travelled > kkt.Neighbourhood && dense.AbsDot(c.Lagrangian, p.Here.X) > max(scaling.Small, c.Asked)*max(p.Steepest, dense.AbsDot(c.Terms, p.Here.X))
}

// onPlateau says whether nothing can be measured at the iterate, though the objective is not
// constant. One that has come down to exactly zero, as a sum of penalties does, is at rest.
func (j *Judge) onPlateau() bool {
	p, found := j.path, j.Finding
	if !found.Level || p.Here.F == 0 && (p.Steps == 0 || p.LastDecrease > scaling.HiddenRounding*scaling.HiddenRounding*math.Abs(p.FirstF)) {
		return false
	}
	level := dense.AbsDot(j.check.Reference, j.eval.Scale.Size) <= max(levelNoise*j.check.Noise, underflow)
	return found.Edge && (level || p.Drifting) || level && p.Here.F != p.FirstF
}

func (j *Judge) cusp() driver.Ending {
	return driver.End(driver.Degenerate, "The active constraints' gradients are dependent and no bounded multipliers satisfy the KKT "+
		"conditions (they are %s times their usual size; the limit is %s), as at a cusp. The point may be a minimum all the same.",
		driver.Brief(j.check.MultiplierGrowth()), driver.Brief(kkt.CuspGrowth))
}
