package revised_test

import (
	"fmt"
	"testing"

	"cgplab/cgp/internal/driver"
	"cgplab/cgp/internal/fixture"
	"cgplab/cgp/internal/method/revised"
	"cgplab/cgp/internal/nlp"
)

// bowl is least at (2, -1). On x + y <= 0 it is least at (5/3, -5/3), with the multiplier 5/3.
var bowl = fixture.Quadratic{G: []float64{-5, 0}, W: []float64{3, 1, 1, 2}}

func halfPlane() *nlp.Problem {
	return fixture.Programme{F: bowl, Ineq: []fixture.Quadratic{fixture.Linear(0, 1, 1)}}.Problem(2)
}

func TestTheExactHessianSolvesAQuadraticProgrammeInOneStep(t *testing.T) {
	run := fixture.NewRun(halfPlane(), 1, -3)
	run.ExactHessian = true
	path, end := fixture.Trace(t, run, revised.New)
	if end.Status != driver.Optimal || len(path) != 2 {
		t.Fatalf("got %v after %d iterates, want optimal after 2", end, len(path))
	}
	fixture.Near(t, "x", path[1].X, []float64{5.0 / 3, -5.0 / 3}, 1e-12)
	fixture.Near(t, "λ", path[1].Lambda, []float64{5.0 / 3}, 1e-12)
}

func TestAFixedMetricGivesStepsOfScaledSteepestDescent(t *testing.T) {
	run := fixture.NewRun(fixture.Programme{F: bowl}.Problem(2), 1, -3)
	run.FirstFactor, run.FixedH, run.MaxIterations = []float64{2, 0, 0, 4}, true, 5
	path, end := fixture.Trace(t, run, revised.New)
	if end.Status != driver.IterationLimit || len(path) != 6 {
		t.Fatalf("got %v after %d iterates, want the limit after 6", end, len(path))
	}
	x, grad := []float64{1, -3}, make([]float64, 2)
	for k, at := range path {
		fixture.Near(t, fmt.Sprint("iterate ", k), at.X, x, 1e-12)
		bowl.Gradient(grad, x)
		x[0], x[1] = x[0]-grad[0]/4, x[1]-grad[1]/16
	}
}

func TestAWrongHessianIsDroppedAndARightOneKept(t *testing.T) {
	wrong := fixture.Programme{F: fixture.Quadratic{W: []float64{50, 0, 0, 9}}}.Problem(2).Functions.Hessian
	for _, right := range []bool{true, false} {
		run := fixture.NewRun(halfPlane(), 1, -3)
		if run.ExactHessian = true; !right {
			run.Gateway.Functions.Hessian = wrong
		}
		method := revised.New(run)
		path, end := fixture.Trace(t, run, func(*driver.Run) driver.Method { return method })
		if kept := method.Solution(end).ExactHessian; end.Status != driver.Optimal || kept != right {
			t.Errorf("right is %v: got %v, and kept is %v", right, end, kept)
		}
		fixture.Near(t, "x", path[len(path)-1].X, []float64{5.0 / 3, -5.0 / 3}, 1e-6)
	}
}

func TestStepsToAVertexNeedNoMoreHessians(t *testing.T) {
	discs := []fixture.Quadratic{fixture.Distance(1, 0), fixture.Distance(-1, 0)}
	discs[0].C, discs[1].C = discs[0].C-1, discs[1].C-1
	run := fixture.NewRun(fixture.Programme{F: fixture.Linear(0, 0, -1), Ineq: discs}.Problem(2), 0, 0.5)
	run.ExactHessian = true
	path, end := fixture.Trace(t, run, revised.New)
	if hessians := run.Gateway.Counts.Hessian; end.Status != driver.Optimal || len(path) < 3 || hessians > 2 {
		t.Errorf("got %v after %d iterates and %d Hessians", end, len(path), hessians)
	}
	fixture.Near(t, "x", path[len(path)-1].X, []float64{0, 1}, 1e-8)
}
