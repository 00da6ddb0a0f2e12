// Package paper is the algorithm of Section 2 of Wang, Zhang and Xu, with one
// function for each step. Bounds are constraints like any other, apart from those
// of fixed variables.
package paper

import (
	"math"
	"slices"

	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/divergence"
	"cgplab/cgp/internal/driver"
	"cgplab/cgp/internal/evaluate"
	"cgplab/cgp/internal/hessian"
	"cgplab/cgp/internal/kkt"
	"cgplab/cgp/internal/nlp"
	"cgplab/cgp/internal/start"
	"cgplab/cgp/internal/trajectory"
	"cgplab/cgp/internal/verdict"
)

// Constants are the algorithm's own, under the paper's names.
type Constants struct {
	Alpha, Beta, Eta, Theta, Epsilon, Delta float64
	// PrintedSign uses u = -|g| in Step 4.
	PrintedSign bool
}

type method struct {
	run   *driver.Run
	eval  evaluate.Evaluator
	path  trajectory.Path
	check kkt.Check
	judge verdict.Judge

	Constants
	projector
	// metric is H⁻¹, which bfgs updates.
	metric         dense.Metric
	bfgs           hessian.BFGS
	epsilon, delta float64

	// lambda1 and lambdaJ are λ¹ and λ of (4), in the order of J.
	lambda1, lambdaJ []float64
	// descent is -P∇f, which all the directions share.
	descent, d0, d1, d2, d []float64
	rho                    float64
	// column is scratch space for a vector over J.
	column []float64
	// bottomless says that the objective was -Inf at a feasible point.
	bottomless bool
}

// smallestEpsilon is where Step 1 gives up: det(AᵀA) is zero or as good as zero.
const smallestEpsilon = 1e-100

// New is Step 0.
func New(run *driver.Run, constants Constants) driver.Method {
	p := &method{Constants: constants, epsilon: constants.Epsilon, delta: constants.Delta}
	p.run = run
	p.eval.Init(&run.Gateway, &run.Options, run.Arena)
	p.path.Init(run, &p.eval)
	p.check.Init(run, &p.eval, &p.path)
	p.judge.Init(run, &p.eval, &p.path, &p.check)
	p.metric.Init(p.eval.N, run.Arena)
	p.allocate(p.eval.Problem, &p.metric, run.Arena)
	p.bfgs.Init(&p.metric, p.eval.Problem, p.eval.Scale.Size, run.Arena)
	for _, v := range [...]*[]float64{&p.lambda1, &p.lambdaJ, &p.descent, &p.d0, &p.d1, &p.d2, &p.d, &p.column} {
		*v = run.Arena.Vector(p.eval.N)
	}
	p.bfgs.Load(run.FirstFactor, run.Warm)
	for i := range p.eval.N {
		if p.eval.Fixed(i) {
			p.factors.Hold(i)
		}
	}
	return p
}

// Solve implements driver.Method.
func (p *method) Solve() (end driver.Ending, err error) {
	defer p.eval.Close()
	for end, err = start.Feasible(p.run, &p.eval, &p.path); err == nil && !end.Over(); {
		if !p.chooseWorkingSet() {
			return p.dependentGradients(), nil
		}
		if p.computeDirection(); p.check.Converged() {
			end = p.judge.Conclude(nil, false).Ending
			continue
		}
		if end = p.judge.Limit(); end.Over() {
			break
		}
		if !p.tryFullStep() {
			if p.blendDirections(); !p.searchProjected() {
				end = p.stuck()
				continue
			}
		}
		p.updateH()
	}
	return end, err
}

// chooseWorkingSet is Step 1: it halves ε until det(AᵀA) > ε for the ε-active
// constraints, and factorises the projection.
func (p *method) chooseWorkingSet() bool {
	for logDet, size := 0.0, -1; p.epsilon >= smallestEpsilon; p.epsilon /= 2 {
		if p.selectActive(&p.path.Here, p.epsilon); len(p.J) != size {
			logDet, size = p.logDeterminant(), len(p.J)
		}
		if logDet > math.Log(p.epsilon) || size == 0 {
			return p.factorise()
		}
	}
	return false
}

// computeDirection is Step 2, for d⁰ and λ by (3) and (4). It also forms d¹ of
// Step 4: by Lemma 4, the stopping test is that d¹ vanishes.
func (p *method) computeDirection() {
	k := len(p.J)
	p.project(p.descent, p.lambda1[:k], p.path.Here.Grad)
	for i, g := range p.gJ {
		p.column[i] = -g
	}
	p.lift(p.d0, p.descent, p.column[:k])
	p.solveGram(p.lambdaJ[:k], p.gJ)
	dense.AddScaled(p.lambdaJ[:k], 1, p.lambda1)

	for i, g := range p.gJ {
		switch lambda := p.lambda1[i]; {
		case lambda < 0:
			p.column[i] = lambda
		case p.PrintedSign:
			p.column[i] = -math.Abs(g)
		default:
			p.column[i] = math.Abs(g)
		}
	}
	p.lift(p.d1, p.descent, p.column[:k])
	p.shareMultipliers()
	p.check.Measure(p.d1, nil)
}

// tryFullStep is Step 3: it takes x + d⁰ if that passes test (5).
func (p *method) tryFullStep() bool {
	k := len(p.J)
	norm := dense.Norm(p.d0)
	if norm > p.delta || k > 0 && slices.Min(p.lambdaJ[:k]) < -p.Eta*norm {
		return false
	}
	predicted := dense.Dot(p.path.Here.Grad, p.d0) - dense.Dot(p.lambdaJ[:k], p.gJ)
	if !p.try(p.d0, 1, p.Alpha*predicted) {
		return false
	}
	p.delta /= 2
	p.path.Advance(driver.Step{Kind: driver.Full, D: p.d0, T: 1})
	return true
}

// blendDirections is the rest of Step 4, for d², and Step 5, for ρ and d by (6).
func (p *method) blendDirections() {
	k, norm := len(p.J), dense.Norm(p.d1)
	for i := range k {
		p.column[i] = -norm
	}
	p.lift(p.d2, p.descent, p.column[:k])

	slope1, slope2 := dense.Dot(p.path.Here.Grad, p.d1), dense.Dot(p.path.Here.Grad, p.d2)
	p.rho = 1
	if theta := p.Theta; slope2 > theta*slope1 {
		p.rho = min(1, max(0, (theta-1)*slope1/(slope2-slope1)))
	}
	for i := range p.d {
		p.d[i] = (1-p.rho)*p.d1[i] + p.rho*p.d2[i]
	}
}

// searchProjected is Step 6: the first t of 1, β, β², ... that passes test (7).
func (p *method) searchProjected() bool {
	slope := dense.Dot(p.path.Here.Grad, p.d1)
	length := p.eval.Scale.Length(p.d)
	if !(slope < 0) || !dense.Finite(length) {
		return false
	}
	for t := 1.0; t*length > nlp.Epsilon; t *= p.Beta {
		p.eval.Poll()
		if p.try(p.d, t, p.Alpha*t*slope) {
			p.path.Advance(driver.Step{Kind: driver.Projected, D: p.d, T: t, D1: p.d1, D2: p.d2, Rho: p.rho})
			return true
		}
	}
	return false
}

// try reports whether x + t·d is feasible and changes f by at most change, as (5)
// and (7) require. If so, Trial is that point with its derivatives.
func (p *method) try(d []float64, t, change float64) bool {
	here, trial := &p.path.Here, &p.path.Trial
	for i, x := range here.X {
		v := x + t*d[i]
		// A step onto a bound may overshoot it by rounding.
		if trial.X[i] = p.eval.Clip(i, v); !(math.Abs(trial.X[i]-v) <= nlp.Rounding*(math.Abs(x)+math.Abs(t*d[i]))) {
			return false
		}
	}
	if !p.eval.Constraints(trial.C, trial.X) || !p.eval.Satisfied(trial.C) {
		return false
	}
	trial.F = p.eval.Objective(trial.X)
	p.bottomless = p.bottomless || math.IsInf(trial.F, -1)
	return dense.Finite(trial.F) && trial.F < here.F && trial.F <= here.F+change && p.path.DifferentiateTrial()
}

// updateH is Step 7, the BFGS update. It is skipped unless sᵀy is positive.
func (p *method) updateH() {
	if !p.run.FixedH {
		p.bfgs.Match(&p.path.Last.Secant)
	}
}

// stuck is the ending, if any, when Step 6 finds no step.
func (p *method) stuck() driver.Ending {
	switch slope := dense.Dot(p.path.Here.Grad, p.d1); {
	case p.path.Sharpen():
		return driver.Ending{}
	case p.bottomless && !p.check.Passes():
		return divergence.Bottomless(p.eval.Problem)
	case slope > p.check.Noise && !p.check.Passes():
		return driver.End(driver.Stalled, "The direction d¹ points uphill, with slope %s > 0, and %s", driver.Brief(slope), p.check.Describe())
	}
	return p.judge.Conclude(nil, true).Ending
}

func (p *method) dependentGradients() driver.Ending {
	return driver.End(driver.Degenerate, "The gradients of %s are dependent, against the paper's assumption A2: det(AᵀA) stays "+
		"below ε down to ε = %s. The default method, Revised, takes such constraints.", driver.ListNames(p.eval.Names, p.J), driver.Brief(smallestEpsilon))
}

// shareMultipliers gives the KKT check and the BFGS update the non-negative
// part of λ¹. Unlike λ, it vanishes for a constraint that is in J but inactive.
func (p *method) shareMultipliers() {
	w := &p.path.Working
	w.Clear(p.eval.Problem)
	for i, index := range p.J {
		if index < p.eval.M {
			w.Rows, w.Lambda[index] = append(w.Rows, index), max(0, p.lambda1[i])
		} else {
			b := p.eval.Bounds[index-p.eval.M]
			w.Side[b.Variable] = b.Side
		}
	}
}

// Iterate implements driver.Method, with the paper's own J, λ and ε.
func (p *method) Iterate() driver.Iterate {
	it := p.judge.Iterate(&p.metric)
	if it.D0 != nil && len(p.J) <= len(p.lambdaJ) {
		it.D0, it.Working, it.Lambda, it.Epsilon = p.d0, p.J, p.lambdaJ[:len(p.J)], p.epsilon
	}
	return it
}

// Solution implements driver.Method.
func (p *method) Solution(end driver.Ending) driver.Solution {
	s := p.judge.Solution(end)
	s.Warm = p.bfgs.Save()
	return s
}
