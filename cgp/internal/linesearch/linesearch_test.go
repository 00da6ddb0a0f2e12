package linesearch_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"cgplab/cgp/internal/fixture"
	"cgplab/cgp/internal/linesearch"
	"cgplab/cgp/internal/nlp"
	"cgplab/cgp/internal/subproblem"
)

type searcher struct {
	*fixture.Rig
	linesearch.Search
	sub subproblem.Subproblem
}

// newSearcher prepares searches from x in the identity metric.
func newSearcher(t *testing.T, p *nlp.Problem, x ...float64) *searcher {
	s := &searcher{Rig: fixture.NewRig(t, p, x...)}
	s.sub.Init(&s.Eval, &s.Metric, s.Arena)
	s.Init(&s.Eval, &s.sub, &s.Path, s.Arena)
	return s
}

func (s *searcher) direct() []float64 { return s.sub.Direct(&s.Here, s.Here.Grad, &s.Working) }

func (s *searcher) expect(t *testing.T, want linesearch.Outcome) {
	t.Helper()
	d := s.direct()
	model := linesearch.Model{Slope: floats.Dot(s.Here.Grad, d), Curvature: floats.Dot(d, d), Noise: 1e-16}
	if got := s.Along(model, s.Eval.Scale.Length(d)); got != want {
		t.Fatalf("the outcome is %v, want %v", got, want)
	}
}

func parabola(curvature float64) *nlp.Problem {
	return fixture.Programme{F: fixture.Quadratic{W: []float64{curvature}}}.Problem(1)
}

func TestAStepThatOvershootsIsCutToTheParabolasMinimum(t *testing.T) {
	for _, curvature := range []float64{1, 2.2, 2.4} {
		s := newSearcher(t, parabola(curvature), 1)
		s.expect(t, linesearch.Found)
		fixture.Near(t, "t, x and the slope", []float64{s.T, s.Trial.X[0], s.Trial.Grad[0]}, []float64{1 / curvature, 0, 0}, 1e-14)
	}
}

func TestTheRadiusLimitsAStepAndGrowsAfterAGoodOne(t *testing.T) {
	s := newSearcher(t, parabola(1), 8)
	s.Radius = 0.125
	s.expect(t, linesearch.Found)
	fixture.Near(t, "x and the radius", []float64{s.Trial.X[0], s.Radius}, []float64{7, 1}, 1e-14)
}

func TestNoStepIsFoundAlongAWrongGradient(t *testing.T) {
	s := newSearcher(t, parabola(1), 1)
	s.Here.Grad[0] = -1
	s.expect(t, linesearch.Failed)
}

func TestASingularBoundBecomesAWall(t *testing.T) {
	p := fixture.Programme{Lower: []float64{0}}.Problem(1)
	p.Functions.Objective = func(x []float64) float64 { return x[0] * math.Log(x[0]) }
	p.Functions.Gradient = func(grad, x []float64) { grad[0] = math.Log(x[0]) + 1 }
	s := newSearcher(t, p, 1)
	s.expect(t, linesearch.Walled)
	s.expect(t, linesearch.Found)
	if x := s.Trial.X[0]; s.sub.Wall[0] != nlp.AtLower || !(x > 0 && x < 1) {
		t.Errorf("the wall is %v and x is %v, want the lower bound and a point inside", s.sub.Wall, x)
	}
}

func TestCorrectionsBringATangentStepBackToTheCircle(t *testing.T) {
	circle, f := []fixture.Quadratic{fixture.Circle()}, fixture.Linear(0, -1, -0.3)
	equality := newSearcher(t, fixture.Programme{F: f, Eq: circle}.Problem(2), 1, 0)
	inequality := newSearcher(t, fixture.Programme{F: f, Ineq: circle}.Problem(2), 1, 0)
	for s, tolerance := range map[*searcher]float64{equality: 1e-9, inequality: 0.01} {
		fixture.Near(t, "the step", s.direct(), []float64{0, 0.3}, 1e-14)
		if s.Off = true; s.Reach(&s.Here, &s.Trial, 1, 0) {
			t.Error("the uncorrected point passed as feasible")
		}
		if s.Off = false; !s.Reach(&s.Here, &s.Trial, 1, 0) {
			t.Fatal("no feasible point was reached")
		}
		fixture.Near(t, "the point", s.Trial.X, []float64{math.Sqrt(1 - 0.3*0.3), 0.3}, tolerance)
		s.Undo()
		fixture.Near(t, "the restored step", s.sub.Step, []float64{0, 0.3}, 1e-14)
	}
	if c := fixture.Circle().Value(inequality.Trial.X); c > 0 {
		t.Errorf("the inequality is broken by %g", c)
	}
}
