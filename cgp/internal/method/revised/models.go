package revised

import (
	"math"

	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/examine"
	"cgplab/cgp/internal/hessian"
	"cgplab/cgp/internal/kkt"
	"cgplab/cgp/internal/nlp"
)

// benefitOfDoubt is the number of steps for which a Hessian is used unconfirmed.
const benefitOfDoubt = 30

// model is the model of the Hessian that is in use, with the storage of the choices.
type model struct {
	hessian.Model
	metric dense.Metric
	bfgs   hessian.BFGS
	exact  hessian.Exact
	// A program may have changed the functions of a problem and not its Hessian. That is
	// in doubt until the gradients have confirmed it, or refuted it.
	inDoubt, refuted bool
}

// chooseModel sets the model of the Hessian, and the first working set.
func (m *method) chooseModel() {
	run, model := m.run, &m.model
	if run.ExactHessian {
		model.exact.Init(&model.metric, m.eval.Gateway, m.eval.Scale.Size, run.Arena)
		model.Model, model.inDoubt = &model.exact, true
	} else if m.useBFGS(); !model.bfgs.Load(run.FirstFactor, run.Warm) {
		model.bfgs.Reset(&m.path.Here)
	}
	if run.FixedH {
		model.Model = hessian.Fixed{BFGS: &model.bfgs}
	}
	if run.FirstFactor != nil {
		m.search.Radius = math.Inf(1) // the user has said how long a step should be
	}
	m.guessWorkingSet(run.WarmMultipliers)
	m.sub.Guess(m.path.Working.Rows, m.path.Working.Side)
}

func (m *method) useBFGS() {
	m.model.bfgs.Init(&m.model.metric, m.eval.Problem, m.eval.Scale.Size, m.run.Arena)
	m.model.Model, m.search.Learning = &m.model.bfgs, true
}

// guessWorkingSet begins with the equalities, the bounds that the gradient presses on,
// and the constraints that had multipliers in an earlier result.
func (m *method) guessWorkingSet(earlier map[string]float64) {
	p, here, set := m.eval.Problem, &m.path.Here, &m.path.Working
	for j, equality := range p.Equality {
		if equality || earlier != nil && earlier[p.Names[j]] > 0 {
			set.Rows = append(set.Rows, j)
		}
	}
	for k, b := range p.Bounds {
		pressed := b.At(here.X) == 0 && float64(b.Side)*here.Grad[b.Variable] < 0
		if (pressed || earlier != nil && earlier[p.Names[p.M+k]] > 0) && !p.Fixed(b.Variable) {
			set.Side[b.Variable] = b.Side
		}
	}
}

func (m *method) usesExactHessian() bool { return m.run.ExactHessian && !m.model.refuted }

// dropWrongHessian changes to BFGS if the gradients contradict the Hessian, and
// reports whether it did. A step that the Hessian predicts settles the matter. It
// is put to the test after a short step that it does not, or when the run is stuck.
func (m *method) dropWrongHessian(stuck bool) bool {
	model, last := &m.model, &m.path.Last
	switch {
	case !model.inDoubt || model.Matrix() == nil || !stuck && m.path.Steps == 0:
		return false
	case !stuck && examine.Predicts(model.Matrix(), &last.Secant, m.path.Working.Side, m.check.Terms):
		model.inDoubt = dense.MaxAbs(last.Y) == 0
		return false
	case !stuck && last.Length > kkt.Neighbourhood && m.path.Steps < benefitOfDoubt:
		return false
	}
	if model.inDoubt, model.refuted = false, m.judge.TestHessian(model.Matrix(), model.exact.Multipliers()); model.refuted {
		m.useBFGS()
		m.restart()
	}
	return model.refuted
}

// tiltShare is the share of its slope that a tilted direction keeps.
const tiltShare = 0.75

// tilt turns the direction inwards from the inequalities, as the paper does, so that
// a short enough step is feasible without a correction.
func (m *method) tilt() {
	slope := m.slope(m.d)
	for depth := m.check.Length; depth > nlp.Epsilon*nlp.Epsilon; depth /= 2 {
		m.sub.SetConstants()
		for j, size := range m.eval.Scale.Row {
			if !m.sub.Thin[j] {
				m.sub.Constant[j] += depth * size
			}
		}
		if m.sub.Solve() && m.slope(m.sub.Step) <= tiltShare*slope {
			break
		}
	}
	copy(m.d, m.sub.Step)
	m.curvature, m.check.Length = 0, m.eval.Scale.Length(m.d)
}
