package cgp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/driver"
	"cgplab/cgp/internal/nlp"
)

// observe turns an iterate into a record, for the history and the hook alike.
func (s *solve) observe(k int, at driver.Iterate, step *driver.Step) (stop bool) {
	p, hook := &s.problem.Problem, s.settings.Hook
	record := Record{
		Iteration: k, F: p.Signed(at.F), Residual: at.Residual, Epsilon: at.Epsilon, Parameter: at.Parameter,
		NormD0: dense.Norm(at.D0), Step: NoStep, Evaluations: Evaluations(s.run.Gateway.Counts),
	}
	if step != nil {
		record.Step, record.T, record.Rho = Step(step.Kind), step.T, step.Rho
	}
	if at.Epsilon == 0 {
		for _, j := range at.Working {
			record.Epsilon = max(record.Epsilon, -constraintValue(p, j, at.X, at.C))
		}
	}
	// The slices of a long run on a large problem would fill the memory.
	kept, keepSlices := record, p.N <= MaxVariables || k == 0 || step == nil
	if keepSlices || hook != nil {
		record.addSlices(p, at, step)
		if s.settings.RecordH && at.Metric != nil {
			record.H = at.Metric.Inverse(p.Fixed)
		}
	}
	if !s.settings.NoHistory {
		if keepSlices && hook != nil {
			kept = record.clone()
		} else if keepSlices {
			kept = record
		}
		s.history = append(s.history, kept)
	}
	if hook != nil {
		s.run.Gateway.Call("the hook", func() { stop = hook(record) })
	}
	return stop
}

// constraintValue returns the left side of a row, or of a bound after the rows.
func constraintValue(p *nlp.Problem, j int, x, c []float64) float64 {
	if j < p.M {
		return c[j]
	}
	return p.Bounds[j-p.M].At(x)
}

func (r *Record) addSlices(p *nlp.Problem, at driver.Iterate, step *driver.Step) {
	r.X, r.G, r.D0 = slices.Clone(at.X), make([]float64, len(p.Names)), slices.Clone(at.D0)
	for j := range r.G {
		r.G[j] = constraintValue(p, j, at.X, at.C)
	}
	for i, j := range at.Working {
		r.Working, r.Lambda = append(r.Working, p.Names[j]), append(r.Lambda, at.Lambda[i])
	}
	if step == nil {
		return
	}
	r.D, r.D1, r.D2 = slices.Clone(step.D), slices.Clone(step.D1), slices.Clone(step.D2)
	correction, beyondRounding := make([]float64, p.N), step.Kind == driver.Corrected
	for i, x := range at.X {
		move := step.T * step.D[i]
		correction[i] = step.Next[i] - (x + move)
		beyondRounding = beyondRounding || math.Abs(correction[i]) > nlp.Rounding*(math.Abs(x)+math.Abs(move))
	}
	if beyondRounding {
		r.Correction = correction
	}
}

// clone keeps a hook that changes its record from changing the history.
func (r Record) clone() Record {
	for _, v := range [...]*[]float64{&r.X, &r.G, &r.Lambda, &r.D0, &r.D1, &r.D2, &r.D, &r.Correction} {
		*v = slices.Clone(*v)
	}
	if r.Working = slices.Clone(r.Working); r.H != nil {
		r.H = mat.NewSymDense(r.H.SymmetricDim(), slices.Clone(r.H.RawSymmetric().Data))
	}
	return r
}
