// Package revised is the default method: sequential quadratic programming with
// feasible iterates. docs/method.md describes it.
package revised

import (
	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/divergence"
	"cgplab/cgp/internal/driver"
	"cgplab/cgp/internal/evaluate"
	"cgplab/cgp/internal/hessian"
	"cgplab/cgp/internal/kkt"
	"cgplab/cgp/internal/linesearch"
	"cgplab/cgp/internal/start"
	"cgplab/cgp/internal/subproblem"
	"cgplab/cgp/internal/trajectory"
	"cgplab/cgp/internal/verdict"
)

type method struct {
	run    *driver.Run
	eval   evaluate.Evaluator
	path   trajectory.Path
	check  kkt.Check
	judge  verdict.Judge
	model  model
	sub    subproblem.Subproblem
	search linesearch.Search

	// d is the direction d⁰, and curvature the model's along it.
	d         []float64
	curvature float64
	progress  progress
	blur      divergence.Blur
	retraced  bool
}

var methods dense.Pool[method]

// New sets the method up for a run.
func New(run *driver.Run) driver.Method { return newMethod(run) }

func newMethod(run *driver.Run) *method {
	m := methods.Borrow(run.Arena)
	m.run, m.d = run, run.Arena.Vector(run.Gateway.N)
	m.eval.Init(&run.Gateway, &run.Options, run.Arena)
	m.path.Init(run, &m.eval)
	m.check.Init(run, &m.eval, &m.path)
	m.judge.Init(run, &m.eval, &m.path, &m.check)
	m.model.metric.Init(m.eval.N, run.Arena)
	m.sub.Init(&m.eval, &m.model.metric, run.Arena)
	m.search.Init(&m.eval, &m.sub, &m.path, run.Arena)
	m.search.Off = run.NoCorrection
	return m
}

// Solve implements driver.Method.
func (m *method) Solve() (end driver.Ending, err error) {
	defer m.eval.Close()
	if end, err = start.Feasible(m.run, &m.eval, &m.path); err != nil || end.Over() {
		return end, err
	}
	m.chooseModel()
	for !end.Over() {
		m.findDirection()
		if m.check.Converged() {
			end = m.follow(m.judge.Conclude(m.model.Matrix(), false))
		} else if end = m.judge.Limit(); !end.Over() && !m.step() {
			end = m.recover()
		}
		if end.Over() && m.onLevelGround(end) {
			end = m.retrace(end)
		}
	}
	return end, nil
}

// findDirection solves the subproblem for the direction, the working set and its
// multipliers, and checks the iterate with them.
func (m *method) findDirection() {
	var step []float64
	step, m.curvature = m.model.Direct(&m.sub, &m.path.Here, &m.path.Working, m.search.Radius)
	copy(m.d, step)
	m.check.Measure(m.d, m.model.Matrix())
	if m.check.Largest() < kkt.CoarseResidual && m.path.Sharpen() || m.dropWrongHessian(false) {
		m.findDirection()
	}
}

// step searches along the direction, moves to the point found and updates the
// model. It reports whether that is still getting anywhere.
func (m *method) step() bool {
	path, passes := &m.path, m.check.Passes()
	collapsed := m.search.Radius < m.check.Aim() // as on a kink
	if collapsed || m.progress.idle(m.check.Largest(), passes, m.eval.N) {
		return false
	}
	if m.progress.crawling() && m.judge.Leap() {
		m.follow(verdict.Advice{Restart: true})
		return true
	}
	if m.search.Off {
		m.tilt()
	}
	model := linesearch.Model{Slope: m.slope(m.d), Curvature: m.curvature, Noise: m.check.Noise}
	if outcome := m.search.Along(model, m.check.Length); outcome != linesearch.Found {
		return outcome == linesearch.Walled
	}
	t := m.search.T
	m.blur.Screen(m.run, &m.eval, path)
	if path.Advance(driver.Step{Kind: m.search.Kind(), D: m.d, T: t}); path.Rescaled {
		m.restart()
	} else {
		m.model.Learn(hessian.Step{
			Secant: &path.Last.Secant, From: &path.Trial, To: &path.Here, Walls: m.sub.Wall, Full: t == 1, Noise: model.Noise,
		})
	}
	m.progress.noteCut(t, path.Last.Length)
	m.progress.noteStep(path, -t*model.Slope, model.Noise, passes)
	return true
}

// slope is the derivative of the objective along d, apart from what it owes to the
// violations of the equalities.
func (m *method) slope(d []float64) float64 {
	return dense.Dot(m.path.Here.Grad, d) - m.search.Price(m.path.Here.C)
}

// recover tries the remedies for a point from which no step makes progress, the
// cheapest first.
func (m *method) recover() driver.Ending {
	m.forgive()
	failing := !m.check.Passes()
	switch {
	case failing && m.search.Bottomless:
		return divergence.Bottomless(m.eval.Problem)
	case m.dropWrongHessian(true) || failing && m.progress.claimRestart(m.check.Noise) && m.restart():
		return driver.Ending{}
	}
	advice := m.judge.Conclude(m.model.Matrix(), true)
	if advice.Over() {
		advice = m.judge.Rescue(advice.Ending)
	}
	return m.follow(advice)
}

// follow adapts the model to what the judge did, and returns its ending.
func (m *method) follow(advice verdict.Advice) driver.Ending {
	if advice.Restart {
		m.forgive()
		m.restart()
	}
	return advice.Ending
}

// forgive gives the steps a fresh chance, after a remedy.
func (m *method) forgive() {
	m.progress.forgive()
	m.search.Radius = linesearch.FirstRadius
}

// restart forgets the model and the radius, and reports whether there was anything to forget.
func (m *method) restart() bool {
	m.search.Radius = linesearch.FirstRadius
	return m.model.Reset(&m.path.Here)
}

// Iterate implements driver.Method.
func (m *method) Iterate() driver.Iterate { return m.judge.Iterate(&m.model.metric) }

// Solution implements driver.Method.
func (m *method) Solution(end driver.Ending) driver.Solution {
	s := m.judge.Solution(end)
	if s.ExactHessian = m.usesExactHessian(); m.model.Model != nil && !s.ExactHessian {
		s.Warm = m.model.bfgs.Save()
	}
	return s
}
