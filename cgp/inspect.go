package cgp

import (
	"gonum.org/v1/gonum/mat"

	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/driver"
	"cgplab/cgp/internal/evaluate"
	"cgplab/cgp/internal/nlp"
	"cgplab/cgp/internal/scaling"
)

// ConstraintsAt returns each constraint's name, kind and value at x, in the
// order of Result.Constraints. It evaluates at x even outside the bounds.
func (p Problem) ConstraintsAt(x []float64) (states []ConstraintState, err error) {
	p.System.SparseJac, p.SparseHess = SparseJacobian{}, SparseHessian{}
	err = inspect(p, x, func(l *numbered, g *nlp.Gateway) error {
		c := make([]float64, l.M)
		g.Constraints(c, x)
		states = l.states(x, c)
		return nil
	})
	return states, err
}

// GradientsAt returns the objective's gradient at x, and a matrix with a row
// for each constraint's gradient, in the order of Result.Constraints. The
// matrix is nil if there are no constraints. Missing gradients are differenced.
func (p Problem) GradientsAt(x []float64) (grad []float64, jac *mat.Dense, err error) {
	p = p.detached()
	p.Maximize, p.SparseHess = false, SparseHessian{}
	err = inspect(p, x, func(l *numbered, g *nlp.Gateway) error {
		if err := l.checkDenseSize(); err != nil {
			return err
		}
		at := differentiateAt(g, x)
		if grad = at.Grad; len(l.Names) > 0 {
			jac = mat.NewDense(len(l.Names), l.N, append(at.Jac, make([]float64, len(l.Bounds)*l.N)...))
		}
		for k, b := range l.Bounds {
			jac.Set(l.M+k, b.Variable, float64(b.Side))
		}
		return nil
	})
	return grad, jac, err
}

// inspect checks p for x and runs use, turning panics into errors.
func inspect(p Problem, x []float64, use func(*numbered, *nlp.Gateway) error) (err error) {
	l, g := new(numbered), new(nlp.Gateway)
	if err := l.init(p, x, "x", new(dense.Arena)); err != nil {
		return err
	}
	g.Init(&l.Problem, new(dense.Arena))
	defer func() {
		if cause := recover(); cause != nil {
			err = faultError(g.Blame(cause))
		}
	}()
	return use(l, g)
}

// differentiateAt returns a point with accurate derivatives, outside any run.
func differentiateAt(g *nlp.Gateway, x []float64) (at nlp.Point) {
	var (
		arena dense.Arena
		eval  evaluate.Evaluator
	)
	at.Init(g.Problem, &arena)
	copy(at.X, x)
	if eval.Init(g, &driver.Options{Start: x, Tolerance: scaling.DefaultTolerance}, &arena); eval.Sharpen() {
		at.F = g.Objective(x)
		g.Constraints(at.C, x)
	}
	eval.First(&at, true)
	return at
}
