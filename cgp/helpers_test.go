package cgp_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"cgplab/cgp"
	"cgplab/cgp/model"
)

var bothMethods = []cgp.Method{cgp.Revised, cgp.Paper}

func solve(t testing.TB, p cgp.Problem, x0 []float64, settings *cgp.Settings) *cgp.Result {
	t.Helper()
	res, err := cgp.Minimize(p, x0, settings)
	if err != nil {
		t.Fatal(err)
	}
	return res
}

// near compares relative to want, or to 1 if that is more.
func near(got, want, tolerance float64) bool {
	return math.Abs(got-want) <= tolerance*max(1, math.Abs(want))
}

func wantText(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from %q", part, text)
		}
	}
}

// parse gives a problem with exact derivatives, and its start.
func parse(t testing.TB, source string) (cgp.Problem, []float64) {
	t.Helper()
	m, err := model.Parse(source)
	if err != nil {
		t.Fatal(err)
	}
	return m.Problem(), m.Start()
}

// withoutGradients makes the solver use finite differences.
func withoutGradients(p cgp.Problem) cgp.Problem {
	p.Grad, p.System.Jac, p.Ineq, p.Eq = nil, nil, slices.Clone(p.Ineq), slices.Clone(p.Eq)
	for j := range p.Ineq {
		p.Ineq[j].Grad = nil
	}
	for j := range p.Eq {
		p.Eq[j].Grad = nil
	}
	return p
}

// violation is the most by which x breaks a constraint or bound of p.
func violation(p cgp.Problem, x []float64) float64 {
	states, err := p.ConstraintsAt(x)
	if err != nil {
		return math.NaN()
	}
	worst := 0.0
	for _, c := range states {
		if c.Kind == cgp.Equality {
			c.Value = math.Abs(c.Value)
		}
		worst = max(worst, c.Value)
	}
	return worst
}

// kktError recomputes the usual KKT error of p at x from the given multipliers.
func kktError(p cgp.Problem, x []float64, multipliers map[string]float64) float64 {
	grad, jac, err := p.GradientsAt(x)
	if err != nil {
		return math.NaN()
	}
	if p.Maximize {
		floats.Scale(-1, grad)
	}
	scale, worst := max(1, floats.Norm(grad, math.Inf(1))), 0.0
	states, _ := p.ConstraintsAt(x)
	for j, c := range states {
		lambda := multipliers[c.Name]
		if math.IsNaN(lambda) { // a fixed variable takes up whatever is left
			grad[floats.MaxIdx(absolute(jac.RawRowView(j)))] = 0
			continue
		}
		floats.AddScaled(grad, lambda, jac.RawRowView(j))
		if c.Kind != cgp.Equality {
			worst = max(worst, -lambda, math.Abs(lambda*c.Value))
		}
	}
	return max(worst, floats.Norm(grad, math.Inf(1))) / scale
}

func absolute(x []float64) []float64 {
	out := make([]float64, len(x))
	for i, v := range x {
		out[i] = math.Abs(v)
	}
	return out
}

// units says by what each quantity is multiplied in a rescaled problem.
type units struct {
	x []float64
	f float64
	c func(row int) float64
}

func (u units) forward(x []float64) []float64 {
	if x == nil {
		return nil
	}
	return floats.MulTo(make([]float64, len(x)), x, u.x)
}

func (u units) back(x []float64) []float64 { return floats.DivTo(make([]float64, len(x)), x, u.x) }

// apply restates a problem from the model package in the new units.
func (u units) apply(p cgp.Problem) cgp.Problem {
	q := p
	q.Lower, q.Upper = u.forward(p.Lower), u.forward(p.Upper)
	original := func(y []float64) []float64 {
		x := u.back(y)
		for i := range p.Lower {
			x[i] = min(max(x[i], p.Lower[i]), p.Upper[i])
		}
		return x
	}
	q.Func = func(y []float64) float64 { return u.f * p.Func(original(y)) }
	q.Grad = func(grad, y []float64) {
		p.Grad(grad, original(y))
		floats.Scale(u.f, grad)
		floats.Div(grad, u.x)
	}
	if hess := p.SparseHess; hess.Func != nil {
		q.SparseHess.Func = func(values, y []float64, weight float64, lambda []float64) {
			for j := range lambda {
				lambda[j] *= u.c(j)
			}
			hess.Func(values, original(y), weight*u.f, lambda)
			for k, e := range hess.Entries {
				values[k] /= u.x[e.Row] * u.x[e.Col]
			}
		}
	}
	if p.System.Func == nil {
		return q
	}
	q.System.Func = func(c, y []float64) {
		p.System.Func(c, original(y))
		for j := range c {
			c[j] *= u.c(j)
		}
	}
	q.System.Jac = func(jac *mat.Dense, y []float64) {
		p.System.Jac(jac, original(y))
		jac.Apply(func(j, i int, v float64) float64 { return v * u.c(j) / u.x[i] }, jac)
	}
	return q
}
