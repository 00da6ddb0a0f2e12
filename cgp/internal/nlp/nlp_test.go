package nlp_test

import (
	"testing"
	"time"

	"cgplab/cgp/internal/fixture"
	"cgplab/cgp/internal/nlp"
)

func gateway(p *nlp.Problem) *nlp.Gateway { return &fixture.NewRun(p).Gateway }

func panicOf(code func()) (cause any) {
	defer func() { cause = recover() }()
	code()
	return nil
}

func TestMaximisingNegatesTheObjectiveButNotTheRows(t *testing.T) {
	p := fixture.Programme{F: fixture.Distance(1, 1), Ineq: []fixture.Quadratic{fixture.Circle()}}.Problem(2)
	p.Maximize = true
	g, x := gateway(p), []float64{2, 3}
	c, grad, jac, w := make([]float64, 1), make([]float64, 2), make([]float64, 2), make([]float64, 4)
	g.Constraints(c, x)
	g.Gradient(grad, x)
	g.Jacobian(jac, x)
	g.Hessian(w, x, 1, []float64{3})
	fixture.Near(t, "f and c", []float64{g.Objective(x), c[0]}, []float64{-2.5, 12}, 0)
	fixture.Near(t, "the gradient", grad, []float64{-1, -2}, 0)
	fixture.Near(t, "the Jacobian", jac, []float64{4, 6}, 0)
	fixture.Near(t, "the Hessian", w, []float64{5, 0, 0, 5}, 0)
	if want := (nlp.Counts{Func: 1, Grad: 1, Constraints: 1, Jacobian: 1, Hessian: 1}); g.Counts != want {
		t.Errorf("the counts are %+v, want %+v", g.Counts, want)
	}
}

func TestAFunctionCannotChangeTheCallersPoint(t *testing.T) {
	p, x := fixture.Programme{}.Problem(2), []float64{2, 3}
	p.Functions.Objective = func(x []float64) float64 { clear(x); return 0 }
	gateway(p).Objective(x)
	fixture.Near(t, "x", x, []float64{2, 3}, 0)
}

func TestRepeatedSparseEntriesAddUp(t *testing.T) {
	p := fixture.Programme{Ineq: []fixture.Quadratic{fixture.Linear(0, 7, 8)}}.Problem(2)
	f := &p.Functions
	p.M, f.Hessian = 2, nil
	f.JacobianPattern = nlp.Pattern{Rows: []int{0, 0, 0}, Cols: []int{1, 0, 1}}
	f.HessianPattern = nlp.Pattern{Rows: []int{1, 0, 1}, Cols: []int{0, 0, 0}}
	f.SparseJacobian = func(values, _ []float64) { copy(values, []float64{1, 2, 4}) }
	f.SparseHessian = func(values, x []float64, _ float64, _ []float64) { f.SparseJacobian(values, x) }
	g, x, matrix := gateway(p), []float64{0, 0}, []float64{9, 9, 9, 9}
	g.Jacobian(matrix, x)
	fixture.Near(t, "the Jacobian", matrix, []float64{7, 8, 2, 5}, 0)
	g.Hessian(matrix, x, 1, []float64{0, 0})
	fixture.Near(t, "the Hessian", matrix, []float64{2, 5, 5, 0}, 0)
}

func TestALimitInterruptsBeforeTheCallIsMade(t *testing.T) {
	closed := make(chan struct{})
	close(closed)
	for want, limits := range map[nlp.Interruption]nlp.Limits{
		nlp.Cancelled:        {Cancelled: closed},
		nlp.OutOfTime:        {Deadline: time.Unix(1, 0)},
		nlp.OutOfEvaluations: {Evaluations: 1},
	} {
		g, x := gateway(fixture.Programme{}.Problem(1)), []float64{0}
		g.Objective(x)
		g.Limits = limits
		if got := panicOf(func() { g.Objective(x) }); got != want || g.Counts.Func != 1 {
			t.Errorf("got the interruption %v after %d calls, want %v after 1", got, g.Counts.Func, want)
		}
	}
}

func TestAPanicIsBlamedOnItsRow(t *testing.T) {
	p := fixture.Programme{Ineq: make([]fixture.Quadratic, 3)}.Problem(1)
	p.Functions.Separate[1].Func = func([]float64) float64 { panic("broken") }
	g := gateway(p)
	fault := g.Blame(panicOf(func() { g.Constraints(make([]float64, 3), []float64{0}) }))
	if want := (nlp.Fault{Func: `constraint "c1"`, Value: "broken"}); fault != want {
		t.Errorf("got %v, want %v", fault, want)
	}
}

func TestTheSecantOfAQuadraticIsItsHessianTimesTheMove(t *testing.T) {
	r := fixture.NewRig(t, fixture.Programme{F: fixture.Distance(0, 0), Eq: []fixture.Quadratic{fixture.Circle()}}.Problem(2), 1, 0)
	r.Hold(3) // the Lagrangian's Hessian is 7I
	r.Evaluate(&r.Trial, 2, 2)
	r.Eval.Differentiate(&r.Trial, true)
	var secant nlp.Secant
	secant.Init(2, r.Arena)
	secant.Between(&r.Here, &r.Trial, &r.Working)
	fixture.Near(t, "y", secant.Y, []float64{7, 14}, 0)
	fixture.Near(t, "the defect", []float64{secant.Defect}, []float64{0}, 0)
	r.Trial.C[0]++
	secant.Between(&r.Here, &r.Trial, &r.Working)
	fixture.Near(t, "the defect of a row that is off by 1", []float64{secant.Defect}, []float64{3}, 0)
}
