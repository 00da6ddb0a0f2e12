package revised

import (
	"math"

	"cgplab/cgp/internal/driver"
	"cgplab/cgp/internal/verdict"
)

// No rule for a step can tell every leap over a narrow minimum. The fit of a peak then
// ends on a plateau, with the peak beside the data. So a run that ends on level ground
// goes over its way again in short steps, as the gradient flow would.

const (
	// longWay is the relative length of a path that may have crossed a minimum.
	longWay = 0.5
	// cautiousRadius is the first radius of the second run.
	cautiousRadius = 0.01
	// It may take so many steps, and more for each variable.
	cautiousSteps, cautiousStepsPerVariable = 200, 10
	// It is better if it ends lower by the tolerance plus this multiple of the noise, or by this
	// share of f. On a plateau, the slopes round it can pass for noise of any size.
	clearlyLower, muchLower = 100, 0.1
)

// onLevelGround says whether a run has come a long way, to end with no row active at a
// point that may be flat, and whose objective has not come down to zero.
func (m *method) onLevelGround(end driver.Ending) bool {
	path, found := &m.path, m.judge.Finding
	flat := found.Curvature == driver.Flat || found.Curvature == driver.NotTested && !found.Upwards
	return (end.Status == driver.Optimal && flat || end.Status == driver.Stalled) && !m.retraced && !m.run.FixedH && !m.run.Holding() &&
		len(path.Working.Rows) == 0 && path.Travelled > longWay && path.FirstF > 0 && path.Here.F > m.run.Tolerance*path.FirstF
}

// retrace moves to the end of a cautious run from the first iterate, if that is
// clearly lower. It returns the ending that stands.
func (m *method) retrace(end driver.Ending) driver.Ending {
	inner := &driver.Run{Options: m.run.Options, Gateway: m.run.Gateway, Arena: m.run.Arena}
	inner.Start, inner.MaxIterations = m.path.Origin, cautiousSteps+cautiousStepsPerVariable*m.eval.N
	inner.ExactHessian, inner.FirstFactor, inner.Warm, inner.WarmMultipliers = m.usesExactHessian(), nil, nil, nil
	second := newMethod(inner)
	m.retraced, second.retraced, second.search.Cautious, second.search.Radius = true, true, true, cautiousRadius
	_, fault, err := inner.Drive(second)
	if m.run.Gateway.Counts = inner.Gateway.Counts; fault != nil {
		panic(*fault)
	}
	here, size := &m.path.Here, math.Abs(m.path.Here.F)
	if err != nil || !(second.path.Here.F < here.F-min(m.run.Tolerance*size+clearlyLower*m.check.Noise, muchLower*size)) {
		return end
	}
	if end = m.run.Limit(); end.Over() {
		return end
	}
	m.path.Trial.Copy(&second.path.Here)
	m.path.Jump(driver.Escape)
	// The lengths, the noise and the remedies of the plateau no longer apply.
	if m.eval.Scale.MeasuredF, m.path.Rescaled = 0, true; !m.eval.First(here, true) {
		here.Copy(&second.path.Here)
	}
	m.judge = verdict.Judge{}
	m.judge.Init(m.run, &m.eval, &m.path, &m.check)
	return m.follow(verdict.Advice{Restart: true})
}
