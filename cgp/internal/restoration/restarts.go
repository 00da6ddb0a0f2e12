package restoration

import (
	"math"
	"math/rand/v2"
	"slices"

	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/driver"
	"cgplab/cgp/internal/nlp"
)

// A descent can end at a saddle of the violation, in a local minimum of it, or where
// a constraint is flat. So a problem is called infeasible only after other starts fail too.

// restartRadii are the relative distances of the other starts from the best point
// so far. Most are near, and a few look for a feasible set of another magnitude.
var restartRadii = [...]float64{0.1, 0.2, 0.4, 0.7, 1, 1.5, 2.5, 4, 7, 12, 0.01, 1e-4, 100, 1e4, 1e8}

const (
	// Every so many restarts begin at the best of so many draws from the box.
	boxEvery, boxDraws = 3, 16
	// A descent may take so many steps, and more for each variable up to mostThorough.
	// Above that size the restarts are kept short, so that they do not take too long.
	baseSteps, stepsPerVariable, mostThorough = 400, 20, 100
	// gain is the share by which a restart must lower the squared violation to count as better.
	gain = 1e-3
	// significant is the share of the whole violation above which a constraint is in conflict.
	significant = 1e-5
)

// Find makes p feasible. Its values, its Jacobian and the scale must be set. If that
// fails, it leaves p at the least violating point and says which constraints conflict.
func (r *Restorer) Find(p *nlp.Point) (end driver.Ending, conflict []int) {
	r.at = p
	r.balanceWeights()
	steps := baseSteps + stepsPerVariable*min(r.eval.N, mostThorough)
	got := r.descend(steps)
	if got != feasible && r.eval.Reassess(p) { // finite differences may be what held it back
		r.balanceWeights()
		got = r.descend(steps)
	}
	if got != feasible {
		got = r.restart(steps)
	}
	if got == feasible {
		return driver.Ending{}, nil
	}
	conflict = r.conflicting()
	// Balanced weights find the conflict, but users compare violations in their own units.
	for j := range r.weight {
		r.weight[j] = 1
	}
	if r.descend(baseSteps) == feasible {
		return driver.Ending{}, nil
	}
	j := r.worstRow()
	name, by, tolerance := r.eval.Names[j], driver.Brief(r.eval.Violation(j, p.C[j])), driver.Brief(r.scale.LooseTolerance(j))
	if got == unfinished {
		return driver.End(driver.Stalled, "The search for a feasible point did not converge; its best point breaks %s by %s, "+
			"above its tolerance %s.", name, by, tolerance), nil
	}
	return driver.End(driver.Infeasible, "No feasible point was found from the start or from %d others. The least violating "+
		"point breaks %s by %s, above its tolerance %s. In conflict: %s.",
		len(restartRadii), name, by, tolerance, driver.ListNames(r.eval.Names, conflict)), conflict
}

// restart descends again from seeded perturbations of the best point so far, and
// leaves the point at the best. That counts as a minimum only if most descents ended at one.
func (r *Restorer) restart(steps int) outcome {
	r.findLengths()
	random := rand.New(rand.NewPCG(1, 2))
	bestX, x, yardstick := slices.Clone(r.at.X), make([]float64, r.eval.N), slices.Clone(r.weight)
	least, outOfSteps := r.squaredViolation(r.at.C, yardstick), 0
	for attempt, radius := range restartRadii {
		r.scale.MeasureVariables(bestX)
		for i, centre := range bestX {
			x[i] = r.eval.Reflect(i, centre, radius*r.eval.WithinBox(i, r.scale.Size[i])*random.NormFloat64())
		}
		if attempt%boxEvery == boxEvery-1 {
			r.sampleBox(x, yardstick, random)
		}
		if r.eval.N > mostThorough && attempt > 0 {
			steps = baseSteps
		}
		if !r.jumpTo(x) {
			continue
		}
		got := r.descend(steps)
		sum := r.squaredViolation(r.at.C, yardstick)
		// Far away the tolerances are wider, and may let the same violation pass.
		if got == feasible && sum <= gain*least {
			return got
		}
		if got == unfinished {
			outOfSteps++
		}
		if got != feasible && sum < (1-gain)*least {
			least = sum
			copy(bestX, r.at.X)
		}
	}
	r.jumpTo(bestX)
	copy(r.weight, yardstick)
	switch {
	case r.descend(steps) == feasible:
		return feasible
	case outOfSteps > len(restartRadii)/2:
		return unfinished
	}
	return minimum
}

// sampleBox draws the entries of x that have two bounds from their whole box, and keeps
// the least violating of several draws.
func (r *Restorer) sampleBox(x, weight []float64, random *rand.Rand) {
	least, boxed := math.Inf(1), true
	for draw := 0; draw < boxDraws && boxed; draw++ {
		boxed = false
		for i, v := range x {
			if width := r.eval.Upper[i] - r.eval.Lower[i]; dense.Finite(width) && width > 0 {
				v, boxed = r.eval.Clip(i, r.eval.Lower[i]+width*random.Float64()), true
			}
			r.trial.X[i] = v
		}
		if boxed && r.eval.Constraints(r.trial.C, r.trial.X) && r.squaredViolation(r.trial.C, weight) < least {
			least = r.squaredViolation(r.trial.C, weight)
			copy(x, r.trial.X)
		}
	}
}

// findLengths looks for the length of each variable that has none yet: a move that
// changes a broken constraint by about its own size. It serves where their slopes vanish.
func (r *Restorer) findLengths() {
	// A first move is about right if its relative effect is within leeway of 1. If it was too
	// long, it is shortened until the effect is modest.
	const leeway, modest, factor, maxTries = 1e4, 10, 100, 20
	for i, length := range r.scale.Typical {
		if !r.scale.Unknown(i) {
			continue
		}
		first := r.tryMove(i, length)
		for try, effect := 0, first; try < maxTries; try++ {
			if first < 1/leeway && effect < 1/leeway {
				length *= factor
			} else if first > leeway && effect > modest {
				length /= factor
			} else {
				r.scale.Set(i, length)
				break
			}
			effect = r.tryMove(i, length)
		}
	}
	r.jumpTo(r.at.X)
}

// tryMove returns the largest relative change in a broken constraint when variable i moves.
func (r *Restorer) tryMove(i int, move float64) (change float64) {
	copy(r.trial.X, r.at.X)
	r.trial.X[i] = r.eval.Reflect(i, r.at.X[i], move)
	r.eval.Constraints(r.trial.C, r.trial.X)
	for j, c := range r.at.C {
		if r.eval.Violation(j, c) > 0 {
			change = max(change, math.Abs(r.trial.C[j]/c-1))
		}
	}
	return change
}

// conflicting lists the constraints that are broken at a least violating point, and
// the bounds that stop it from improving.
func (r *Restorer) conflicting() (conflict []int) {
	whole := math.Sqrt(r.squaredViolation(r.at.C, r.weight))
	for j, c := range r.at.C {
		if r.weight[j]*r.eval.Violation(j, c) > significant*whole {
			conflict = append(conflict, j)
		}
	}
	r.violationGradient()
	for k, b := range r.eval.Bounds {
		if i := b.Variable; b.At(r.at.X) == 0 && -float64(b.Side)*r.pull[i]*r.scale.Size[i] > significant*whole*whole {
			conflict = append(conflict, r.eval.M+k)
		}
	}
	return conflict
}
