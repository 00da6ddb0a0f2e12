// Package linesearch finds the next iterate along a subproblem's step. It
// corrects each trial point back to the feasible set, applies Armijo's test
// there, and keeps a trust radius that limits the length of steps.
package linesearch

import (
	"math"
	"slices"

	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/driver"
	"cgplab/cgp/internal/evaluate"
	"cgplab/cgp/internal/nlp"
	"cgplab/cgp/internal/scaling"
	"cgplab/cgp/internal/subproblem"
	"cgplab/cgp/internal/trajectory"
)

const (
	// FirstRadius is the relative length allowed to a first step.
	FirstRadius = 2.5
	// sufficientShare is Armijo's constant: what a step must achieve of the decrease
	// that the model predicts.
	sufficientShare = 1e-4
	// affordableSlack is the share of the predicted decrease that may be lost by
	// stopping short of the working inequalities.
	affordableSlack = 0.2
	// maxTrials limits one search.
	maxTrials = 80
	// unresolved is the multiple of the noise below which f cannot judge a step.
	unresolved = 30
	// shortestStep ends a search from zero, where any length may be the right one.
	shortestStep = 1e-50
	// A model is poor if a step makes less than the first share of its predicted
	// decrease, and good above the second. These are the usual thresholds.
	poorAgreement, goodAgreement = 0.25, 0.75
	// The radius grows to this multiple of a step on a good model.
	growth = 8
	// leastLearningRadius holds for a quasi-Newton model, which learns most from the
	// steps that it predicts worst.
	leastLearningRadius = 0.5
	// fairGrowth is the most that the radius grows, beside a step on a fair model.
	fairGrowth = 1.5
)

// Model is the quadratic model of the objective along the step.
type Model struct {
	Slope, Curvature float64
	// Noise is the error in the objective.
	Noise float64
}

// Decrease returns what the model predicts for the step length t.
func (m Model) Decrease(t float64) float64 { return -t * (m.Slope + t*m.Curvature/2) }

// Outcome is how a search ended.
type Outcome int8

const (
	// Failed means that no trial point was acceptable.
	Failed Outcome = iota
	// Found means that the trial point is the next iterate, with its derivatives.
	Found
	// Walled means that a function proved singular on a bound. The subproblem
	// now stops short of it, and must be solved again.
	Walled
)

// Search is the state that lasts from one search to the next.
type Search struct {
	Corrector
	// Radius limits the relative length of a step.
	Radius float64
	// Learning says that the model is a quasi-Newton one, or a fixed one.
	Learning bool
	// Cautious makes the radius grow slowly, whatever the model.
	Cautious bool
	// T is the last step length.
	T float64
	// Bottomless says that some search met the value -Inf.
	Bottomless bool

	path *trajectory.Path
}

// Init prepares s for the steps of a subproblem along a path.
func (s *Search) Init(eval *evaluate.Evaluator, sub *subproblem.Subproblem, path *trajectory.Path, arena *dense.Arena) {
	s.Corrector.Init(eval, sub, arena)
	s.path, s.Radius = path, FirstRadius
}

// Along searches from the iterate along the subproblem's step, which has the given relative length.
func (s *Search) Along(model Model, length float64) Outcome {
	here, trial := &s.path.Here, &s.path.Trial
	if s.Corrected = false; !(model.Slope < model.Noise) || !(length > 0) || !dense.Finite(length) {
		return Failed
	}
	first := dense.Min(1, s.Radius/length)
	for t, trials := first, 0; trials == 0 || trials < maxTrials && s.resolves(t*length); trials++ {
		// The cut deepens from the fourth trial on, in case the step is wrong by many orders of magnitude.
		cut := 0.5 / float64(1+max(0, trials-2)*max(0, trials-2))
		if !s.Reach(here, trial, t, affordableSlack*-model.Slope*t) {
			t *= cut
			continue
		}
		if slices.Equal(trial.X, here.X) {
			break
		}
		trial.F = s.eval.Objective(trial.X)
		s.Bottomless = s.Bottomless || math.IsInf(trial.F, -1)
		decrease := here.F - trial.F + s.Price(here.C) - s.Price(trial.C)
		sufficient := decrease >= sufficientShare*model.Decrease(t) && decrease > 0
		hidden := -model.Slope*t < unresolved*model.Noise && decrease > -unresolved*model.Noise
		switch {
		case hidden && !sufficient && t < first*scaling.Small:
			return Failed // the direction has failed wherever f could judge it
		case !dense.Finite(decrease):
			if !s.Bottomless && s.raiseWalls(false) {
				return Walled
			}
			t *= cut / 2
		case !sufficient && !hidden:
			least := model.Slope * t / (2 * (decrease + model.Slope*t)) // of the interpolating parabola
			t *= dense.Clamp(least, cut*cut, 0.5)
		default:
			finite := s.path.DifferentiateTrial()
			if s.raiseWalls(true) {
				return Walled
			}
			if finite && s.slopesAgree(model, t, decrease, sufficient) {
				s.T = t
				s.updateRadius(t*length, decrease/model.Decrease(t), trials > 0, hidden)
				return Found
			}
			t *= cut / 2
		}
	}
	return Failed
}

// Kind says how the last search moved.
func (s *Search) Kind() driver.StepKind {
	switch {
	case s.T != 1:
		return driver.Searched
	case s.Corrected:
		return driver.Corrected
	}
	return driver.Full
}

// resolves says whether a step of the given relative length is more than rounding.
func (s *Search) resolves(length float64) bool {
	return length >= nlp.Epsilon || length >= shortestStep && dense.MaxAbs(s.path.Here.X) == 0
}

// updateRadius applies the rules of a trust region, after a step of the given length
// that made the given share of its predicted decrease.
func (s *Search) updateRadius(length, agreement float64, shortened, hidden bool) {
	switch {
	case s.Cautious && !shortened && agreement >= goodAgreement:
		s.Radius = max(2*length, s.Radius)
	case s.Learning && !s.Cautious:
		s.Radius = max(growth*length, s.Radius/2, leastLearningRadius)
	case shortened:
		s.Radius = max(2*length, scaling.Small*min(s.Radius, 1))
	case agreement < poorAgreement && !hidden:
		s.Radius = length / 2
	case agreement < goodAgreement && !hidden:
		s.Radius = max(fairGrowth*length, s.Radius)
	default:
		s.Radius = max(growth*length, s.Radius)
	}
	if s.Cautious {
		s.Radius = min(s.Radius, longStep)
	}
}

// Price is λᵀc over the working rows that hold only to a tolerance. Adding it to
// f cancels what their remaining violations are worth.
func (s *Search) Price(c []float64) (price float64) {
	w := &s.path.Working
	for _, j := range w.Rows {
		if s.sub.Equality[j] || s.sub.Thin[j] && s.path.Here.C[j] > -s.scale.Tolerance(j) {
			price += w.Lambda[j] * c[j]
		}
	}
	return price
}
