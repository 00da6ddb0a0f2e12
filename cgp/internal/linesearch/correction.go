package linesearch

import (
	"math"

	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/evaluate"
	"cgplab/cgp/internal/nlp"
	"cgplab/cgp/internal/scaling"
	"cgplab/cgp/internal/subproblem"
)

const (
	// mixingDepth is the number of earlier corrections that speed up the next.
	mixingDepth = 5
	// A correction aims inside an inequality by a share of the row's remaining
	// bend, which is about the correction's own error, within these limits.
	leastInward, mostInward = 0.01, 0.3
	// nearRounding is the relative error below which aiming further inside is
	// quicker than correcting more exactly.
	nearRounding = 1e4 * nlp.Epsilon
	// There the aim doubles with each correction, up to this many times.
	maxDoublings = 10
	// farWorse is the growth of an error that no curvature explains.
	farWorse = 100
)

// Corrector brings trial points back to the feasible set.
//
// At y = x + p a constraint is c(y) = ∇cᵀp + e, where the offset e would be
// c(x) if the constraint were linear. A correction solves the iteration's
// subproblem again, on the same factors, with the offsets seen at y. The first
// is the second-order correction. Later ones look for the offsets that
// reproduce themselves, by Anderson's form of Broyden's method.
type Corrector struct {
	// Off makes an infeasible trial point a failure at once.
	Off bool
	// Corrected says that the subproblem holds a corrected step.
	Corrected bool

	eval  *evaluate.Evaluator
	scale *scaling.Scale
	sub   *subproblem.Subproblem
	mixer dense.Mixer
	// assumed holds the offsets behind the trial point, and observed those seen there.
	assumed, observed []float64
	// bend is each row's departure from linearity at the uncorrected point, and aim
	// is how far inside the row the last correction aimed.
	bend, aim []float64
	// weight makes the errors of the rows that matter comparable, and is zero for the rest.
	weight []float64
	// move leads to the trial point, and moved is its relative length.
	move  []float64
	moved float64
	// spare keeps a feasible trial point while a better one is sought.
	spare nlp.Point
}

// Init prepares c for the steps of a subproblem.
func (c *Corrector) Init(eval *evaluate.Evaluator, sub *subproblem.Subproblem, arena *dense.Arena) {
	c.eval, c.scale, c.sub = eval, &eval.Scale, sub
	c.mixer.Init(eval.M, mixingDepth, arena)
	for _, v := range [...]*[]float64{&c.assumed, &c.observed, &c.bend, &c.aim, &c.weight, &c.spare.C} {
		*v = arena.Vector(eval.M)
	}
	c.move, c.spare.X = arena.Vector(eval.N), arena.Vector(eval.N)
}

// Reach sets trial to a feasible point near here + t·d, where d is the
// subproblem's step, and reports success. With a positive allowance it also takes
// up slack in the working rows that would cost the objective more than that.
func (c *Corrector) Reach(here, trial *nlp.Point, t, allowance float64) bool {
	c.Undo()
	if c.sub.Place(trial.X, t); len(here.C) == 0 {
		return true
	}
	for j, value := range here.C {
		if c.assumed[j], c.aim[j] = value, 0; c.sub.Tolerant(j) {
			c.assumed[j] = t * value
		}
	}
	c.mixer.Reset()
	var progress contraction
	haveSpare, grazed := false, false
	for ; c.eval.Constraints(trial.C, trial.X); progress.count++ {
		for i, x := range here.X {
			c.move[i] = trial.X[i] - x
		}
		c.moved = c.scale.Length(c.move)
		feasible := c.sub.Feasible(trial.C, func(j int) float64 { return c.tolerance(here, trial, j) })
		if c.Off || feasible && (haveSpare || allowance <= 0 || c.slackCost(here, trial, t) <= allowance) {
			return feasible
		}
		if feasible || progress.count == 0 && c.scale.Tolerates(trial.C) {
			haveSpare, grazed = feasible, !feasible
			c.spare.CopyValues(trial)
		}
		if setback := progress.note(c.observe(here, trial, progress.count == 0)); setback {
			c.learnRounding()
		}
		// If correcting a trace of violation makes it far worse, the row leaves no interior.
		if grazed && progress.miss > max(farWorse*progress.first, nearRounding) {
			haveSpare = true
			break
		}
		if progress.hopeless() || !c.correct(here, trial, t, &progress, allowance) {
			break
		}
	}
	if haveSpare {
		trial.CopyValues(&c.spare)
	}
	return haveSpare
}

// Undo restores the subproblem's step after corrections.
func (c *Corrector) Undo() {
	if c.Corrected {
		c.sub.SetConstants()
		c.sub.Solve()
		c.Corrected = false
	}
}

// tolerance adds to a row's own the rounding error by which the step missed its linearisation.
func (c *Corrector) tolerance(here, trial *nlp.Point, j int) float64 {
	own, rounding := c.scale.Tolerance(j), nlp.Rounding*dense.Min(c.moved, 1)*c.scale.Row[j]
	if v := math.Abs(trial.C[j]); v <= own || v > own+rounding {
		return own
	}
	return own + math.Abs(c.assumed[j]+dense.Dot(here.Row(j), c.move))
}

// slackCost estimates what the objective loses because the trial point is
// further inside the working inequalities than their linearisation says.
func (c *Corrector) slackCost(here, trial *nlp.Point, t float64) (cost float64) {
	for _, j := range c.sub.Working {
		if !c.sub.Equality[j] {
			cost += c.sub.Lambda[j] * ((1-t)*here.C[j] - trial.C[j] - scaling.NoiseMargin*c.scale.Noise[j])
		}
	}
	return cost
}

// observe records the offsets at the trial point, and returns the largest
// relative error of the assumed ones among the rows that matter.
func (c *Corrector) observe(here, trial *nlp.Point, first bool) (miss float64) {
	for j, value := range trial.C {
		c.observed[j], c.weight[j] = c.assumed[j], 0
		matters := c.sub.IsWorking(j) || c.eval.Violation(j, value) > 0
		if outOfReach := value < -2*c.moved*c.scale.Row[j] && value <= here.C[j]/2; outOfReach && !matters {
			c.bend[j] = 0
			continue
		}
		if c.observed[j] = value - dense.Dot(here.Row(j), c.move); first {
			c.bend[j] = math.Abs(c.observed[j] - c.assumed[j])
		}
		if matters && c.scale.Row[j] > 0 {
			c.weight[j] = 1 / c.scale.Row[j]
			miss = dense.Max(miss, c.weight[j]*c.offsetError(j))
		} else if c.eval.Violation(j, value) > 0 {
			miss = math.Inf(1) // no correction can mend a row that has no slope
		}
	}
	return miss
}

func (c *Corrector) offsetError(j int) float64 {
	return math.Abs(c.observed[j] - c.assumed[j] + c.aim[j])
}

// learnRounding puts tiny errors that a correction did not reduce down to rounding.
func (c *Corrector) learnRounding() {
	for j, weight := range c.weight {
		if weight > 0 {
			c.scale.LearnRounding(j, c.offsetError(j))
		}
	}
}

// correct moves the trial point by one correction. It reports whether that makes
// sense: the point must be near enough to the step, and the subproblem consistent.
func (c *Corrector) correct(here, trial *nlp.Point, t float64, progress *contraction, allowance float64) bool {
	if progress.miss > c.moved && !progress.onlyRounding() {
		return false
	}
	c.mixer.Add(c.assumed, c.observed)
	remaining := dense.Min(1, progress.miss/progress.first)
	consistent := c.solve(here, trial, t, c.inwardShare(progress, remaining, allowance), remaining)
	c.sub.Place(trial.X, t)
	// Equalities that repeat each other agree only once they all hold.
	for j, conflict := range c.sub.Conflict {
		consistent = consistent || conflict && c.sub.Tolerant(j) && !c.sub.IsWorking(j)
	}
	return consistent || progress.onlyRounding()
}

// inwardShare is the share of its remaining bend by which a correction aims
// inside an inequality, and no more than the objective can afford.
func (c *Corrector) inwardShare(progress *contraction, remaining, allowance float64) float64 {
	if progress.miss < nearRounding {
		return math.Ldexp(1, min(progress.count, maxDoublings))
	}
	share, price := dense.Clamp(mostInward*progress.first/c.moved, leastInward, mostInward), 0.0
	for _, j := range c.sub.Working {
		if !c.sub.Tolerant(j) {
			price += c.sub.Lambda[j] * c.bend[j] * remaining
		}
	}
	if allowance > 0 && share*price > allowance/2 {
		return allowance / 2 / price
	}
	return share
}

// solve solves the subproblem for a step of length t with the next guess at the
// offsets, and reports whether it is consistent.
func (c *Corrector) solve(here, trial *nlp.Point, t, share, remaining float64) bool {
	for j, value := range trial.C {
		if c.aim[j] = 0; !c.sub.Tolerant(j) {
			c.aim[j] = c.scale.Noise[j] + nlp.Epsilon*c.moved*c.scale.Row[j] + share*dense.Max(value, c.bend[j]*remaining)
		}
	}
	c.mixer.Next(c.assumed, c.aim, c.weight)
	for j, value := range here.C {
		target := 0.0
		if !c.sub.Tolerant(j) {
			target = (1 - t) * dense.Min(value, 0)
		}
		c.sub.Constant[j] = (c.assumed[j] - target) / t
	}
	c.Corrected = true
	return c.sub.Solve()
}
