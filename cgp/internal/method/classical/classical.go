// Package classical holds the textbook methods, one in each of penalty.go,
// lagrangian.go, barrier.go, sqp.go and rosen.go. They are there to be read and
// compared; docs/classical-methods.md describes them.
//
// Each makes its own steps for as long as it can. Then all end alike, in
// finish.go: they move onto the feasible set, and face the default method's checks.
package classical

import (
	"math"
	"slices"

	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/driver"
	"cgplab/cgp/internal/evaluate"
	"cgplab/cgp/internal/hessian"
	"cgplab/cgp/internal/kkt"
	"cgplab/cgp/internal/nlp"
	"cgplab/cgp/internal/subproblem"
	"cgplab/cgp/internal/trajectory"
	"cgplab/cgp/internal/verdict"
)

const (
	// armijo is the share of the predicted decrease that a step must achieve.
	armijo = 1e-4
	// longestStep limits a first trial step, relative to the variables' sizes.
	longestStep = 2
	// A restoration of more than this relative length leads to another region,
	// where the method starts afresh. It does so at most mostRestarts times.
	nearby, mostRestarts = 1e-3, 3
	// The final checks may take a few steps of their own. After mostAssisted of
	// them, a point at which they were still gaining is not called optimal.
	mostAssisted = 2
	// farAway is the growth of a variable that counts as infinite.
	farAway = 1e40
)

// textbook is what sets one method apart.
type textbook interface {
	// begin finds the first iterate, and reset sets the parameters for a run from Here.
	begin() (driver.Ending, error)
	reset()
	// resume lets it go on from a feasible point that it did not choose.
	resume() driver.Ending
	// direct sets d0 and the working set, and checks Here. It reports whether the method has converged.
	direct() (converged bool)
	// step moves to the next iterate or changes a parameter, and reports whether it could.
	step() bool
}

// shared implements driver.Method for any textbook method.
type shared struct {
	run   *driver.Run
	eval  evaluate.Evaluator
	path  trajectory.Path
	check kkt.Check
	judge verdict.Judge

	method textbook
	// d0 is the direction.
	d0 []float64
	// parameter is the method's ρ or μ.
	parameter float64
	// bfgs estimates the Lagrangian's Hessian in metric, and qp is the quadratic programme in it.
	metric dense.Metric
	bfgs   hessian.BFGS
	qp     subproblem.Subproblem
	// plain is the same programme in a diagonal metric. An estimate can be too
	// ill-conditioned to give a short move or accurate multipliers.
	plain    subproblem.Subproblem
	diagonal dense.Metric
	zero     []float64
	restarts int
	// firstSizes holds the variables' sizes at the first iterate.
	firstSizes []float64
	// unfinished says that the method seemed to have converged, but failed the checks.
	unfinished bool
}

func (s *shared) init(run *driver.Run, method textbook) {
	s.run = run
	s.eval.Init(&run.Gateway, &run.Options, run.Arena)
	s.path.Init(run, &s.eval)
	s.check.Init(run, &s.eval, &s.path)
	s.judge.Init(run, &s.eval, &s.path, &s.check)
	s.metric.Init(s.eval.N, run.Arena)
	s.method, s.d0, s.zero = method, run.Arena.Vector(s.eval.N), run.Arena.Vector(s.eval.N)
	s.bfgs.Init(&s.metric, s.eval.Problem, s.eval.Scale.Size, run.Arena)
	s.qp.Init(&s.eval, &s.metric, run.Arena)
	s.diagonal.Init(s.eval.N, run.Arena)
	s.plain.Init(&s.eval, &s.diagonal, run.Arena)
}

// Solve implements driver.Method.
func (s *shared) Solve() (end driver.Ending, err error) {
	defer s.eval.Close()
	if end, err = s.method.begin(); err != nil || end.Over() {
		return end, err
	}
	s.firstSizes = slices.Clone(s.eval.Scale.Size)
	for s.method.reset(); !end.Over(); {
		converged := s.method.direct()
		switch {
		case s.check.Largest() < kkt.CoarseResidual && s.path.Sharpen():
		case converged && !s.unfinished && s.check.Converged():
			end = s.finish(false)
		default:
			if end = s.limit(); !end.Over() && !s.method.step() && !s.path.Sharpen() {
				end = s.finish(true)
			}
		}
	}
	return end, nil
}

func (s *shared) resume() driver.Ending { return driver.Ending{} }

// limit returns the ending, if any, that is due before another step.
func (s *shared) limit() driver.Ending {
	if s.feasible(s.path.Here.C) {
		return s.judge.Limit()
	}
	if end := s.run.Limit(); end.Over() || dense.RelativeLength(s.path.Here.X, s.eval.Scale.Typical) < farAway {
		return end
	}
	return driver.End(driver.Stalled, "The iterates have run away outside the feasible set. The default method, Revised, stays inside it.")
}

// feasible reports whether every row holds to the tolerance of an equality.
func (s *shared) feasible(c []float64) bool {
	for j, value := range c {
		if !(s.eval.Violation(j, value) <= s.eval.Scale.LooseTolerance(j)) {
			return false
		}
	}
	return true
}

// violation returns the largest violation of a row at Here, beside the row's size.
func (s *shared) violation() (largest float64) {
	for j, c := range s.path.Here.C {
		if v := s.eval.Violation(j, c); v > 0 {
			largest = max(largest, v/s.eval.Scale.Row[j])
		}
	}
	return largest
}

// isEquality reports whether a row or bound can never hold strictly.
func (s *shared) isEquality(j int) bool {
	if j < s.eval.M {
		return s.eval.Equality[j]
	}
	return s.eval.Fixed(s.eval.Bounds[j-s.eval.M].Variable)
}

// evaluate gives Trial the values at its X, and reports whether they are finite.
func (s *shared) evaluate() bool {
	if !s.eval.Constraints(s.path.Trial.C, s.path.Trial.X) {
		return false
	}
	s.path.Trial.F = s.eval.Objective(s.path.Trial.X)
	return dense.Finite(s.path.Trial.F)
}

// firstLength returns the first t to try along d0: 1, unless the metric is
// only a guess and would lead far away.
func (s *shared) firstLength() float64 {
	if s.run.FirstFactor != nil {
		return 1
	}
	return min(1, longestStep/s.eval.Scale.Length(s.d0))
}

// visible reports whether a step of t·d0 is more than rounding.
func (s *shared) visible(t float64) bool {
	return t*s.eval.Scale.Length(s.d0) > nlp.Epsilon && !math.IsInf(t, 0)
}

// advance makes Trial, which lies along d0, the iterate.
func (s *shared) advance(t float64) {
	kind := driver.Searched
	if t == 1 {
		kind = driver.Full
	}
	s.path.Advance(driver.Step{Kind: kind, D: s.d0, T: t})
}

// progress notices when the steps no longer get anywhere.
type progress struct {
	// blind counts the steps in a row that neither lowered the merit function by
	// more than rounding, nor were far shorter than the last step that did either.
	blind  int
	length float64
}

func (p *progress) note(lower bool, length float64) {
	const shorter = 4
	if p.blind++; lower || p.length == 0 || length < p.length/shorter {
		p.blind, p.length = 0, length
	}
}

func (p *progress) stopped() bool {
	const mostBlind = 4
	return p.blind >= mostBlind
}

// resetMetric starts the estimate of the Lagrangian's Hessian from H0 or a warm
// start at the first iterate, and otherwise from a diagonal.
func (s *shared) resetMetric() {
	if s.run.Iteration == 0 && s.bfgs.Load(s.run.FirstFactor, s.run.Warm) {
		s.qp.Guess(nil, s.qp.Side)
	} else if s.run.Iteration == 0 || !s.run.FixedH {
		s.bfgs.Reset(&s.path.Here)
	}
}

// learn updates that estimate with the last step, for the multipliers in Working.
func (s *shared) learn() {
	if !s.run.FixedH {
		s.path.Last.Between(&s.path.Trial, &s.path.Here, &s.path.Working)
		s.bfgs.Learn(hessian.Step{Secant: &s.path.Last.Secant, To: &s.path.Here, Noise: s.check.Noise})
	}
}

// forget drops a learnt metric that may be why no step helps, and reports whether there was one.
func (s *shared) forget() bool {
	return !s.run.FixedH && !s.check.Passes() && s.bfgs.Reset(&s.path.Here)
}

// Iterate implements driver.Method.
func (s *shared) Iterate() driver.Iterate {
	it := s.judge.Iterate(&s.metric)
	it.Feasible, it.Parameter = it.Feasible && s.feasible(it.C), s.parameter
	return it
}

// Solution implements driver.Method.
func (s *shared) Solution(end driver.Ending) driver.Solution {
	solution := s.judge.Solution(end)
	solution.Warm = s.bfgs.Save()
	return solution
}
