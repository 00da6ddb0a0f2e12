package hessian_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"cgplab/cgp/internal/fixture"
	"cgplab/cgp/internal/hessian"
	"cgplab/cgp/internal/subproblem"
)

// direct returns an exact model's step and curvature at x.
func direct(t *testing.T, s fixture.Programme, radius float64, x ...float64) ([]float64, float64, *fixture.Rig) {
	r := fixture.NewRig(t, s.Problem(len(x)), x...)
	var sub subproblem.Subproblem
	var exact hessian.Exact
	sub.Init(&r.Eval, &r.Metric, r.Arena)
	exact.Init(&r.Metric, &r.Gateway, r.Eval.Scale.Size, r.Arena)
	step, curvature := exact.Direct(&sub, &r.Here, &r.Working, radius)
	return step, curvature, r
}

// learn teaches a BFGS estimate the move s from the origin on ½ xᵀWx, and returns Bs.
func learn(t *testing.T, w, s []float64) []float64 {
	p := fixture.Programme{F: fixture.Quadratic{W: w}}.Problem(2)
	r := fixture.NewRig(t, p, 0, 0)
	r.Evaluate(&r.Trial, s...)
	r.DifferentiateTrial()
	var bfgs hessian.BFGS
	bfgs.Init(&r.Metric, p, r.Eval.Scale.Size, r.Arena)
	bfgs.Learn(hessian.Step{From: &r.Here, To: &r.Trial, Secant: &r.Next.Secant})
	bs := make([]float64, 2)
	r.Metric.Mul(bs, make([]float64, 2), s)
	return bs
}

func TestBFGSMeetsTheSecantEquationOnAConvexQuadratic(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 100 {
		// The curvature is on either side of the identity's, so that both updates are tried.
		k, s := math.Pow(10, 2*rng.Float64()-1.5), fixture.Draw(rng, 2)
		got := learn(t, []float64{3 * k, k, k, 2 * k}, s)
		fixture.Near(t, "Bs", got, []float64{k * (3*s[0] + s[1]), k * (s[0] + 2*s[1])}, 1e-10)
	}
}

func TestDampingKeepsAFifthOfTheCurvatureAlongAConcaveStep(t *testing.T) {
	fixture.Near(t, "Bs", learn(t, []float64{-1, 0, 0, -1}, []float64{3, 4}), []float64{0.6, 0.8}, 1e-12)
}

func TestTheExactStepOnAConvexQuadraticIsNewtons(t *testing.T) {
	step, curvature, _ := direct(t, fixture.Programme{F: fixture.Quadratic{W: []float64{3, 1, 1, 2}}}, 10, 2, -5)
	fixture.Near(t, "the step", step, []float64{-2, 5}, 1e-12)
	fixture.Near(t, "the curvature", []float64{curvature}, []float64{42}, 1e-12)
}

func TestConcavityAcrossAnEqualityLeavesNewtonsStepAsItIs(t *testing.T) {
	// On y = 1, the objective x² + xy - y² is least at x = -1/2, with the multiplier 5/2.
	s := fixture.Programme{F: fixture.Quadratic{W: []float64{2, 1, 1, -2}}, Eq: []fixture.Quadratic{fixture.Linear(-1, 0, 1)}}
	step, _, r := direct(t, s, 10, 2, 1)
	fixture.Near(t, "the step", step, []float64{-2.5, 0}, 1e-12)
	fixture.Near(t, "the multiplier", r.Working.Lambda, []float64{2.5}, 1e-12)
}

func TestTheExactStepFitsTheRadiusAndGoesDownhill(t *testing.T) {
	for _, w := range [][]float64{{3, 1, 1, 2}, {1, 0, 0, -2}, {-1, 0, 0, -1}} {
		const radius = 0.1
		f := fixture.Quadratic{W: w}
		step, _, r := direct(t, fixture.Programme{F: f}, radius, 2, 3)
		length, after := r.Eval.Scale.Length(step), f.Value([]float64{2 + step[0], 3 + step[1]})
		if length < 0.3*radius || length > 1.5*radius || !(after < r.Here.F) {
			t.Errorf("W = %v: a step of length %v takes f from %v to %v", w, length, r.Here.F, after)
		}
	}
}

func TestAStepLeavesAPlaneOfSymmetry(t *testing.T) {
	// On x² - 10y² the gradient at (1, 0) has no part in y.
	step, _, _ := direct(t, fixture.Programme{F: fixture.Quadratic{W: []float64{2, 0, 0, -20}}}, 2, 1, 0)
	if math.Abs(step[1]) < 0.1 {
		t.Errorf("the step %v stays on the ridge", step)
	}
}

func TestTheStepIsConvexifiedOnTheFaceThatItReaches(t *testing.T) {
	// Once y is at its bound, the concavity in y must no longer shorten the step in x.
	s := fixture.Programme{F: fixture.Quadratic{G: []float64{-2, 0}, W: []float64{1, 0, 0, -1000}}, Upper: []float64{9, 1}}
	step, _, _ := direct(t, s, 2, 1, 0.9)
	fixture.Near(t, "the step", step, []float64{1, 0.1}, 1e-12)
}

// newBFGS returns an estimate that begins as the rig's metric.
func newBFGS(r *fixture.Rig) *hessian.BFGS {
	bfgs := new(hessian.BFGS)
	bfgs.Init(&r.Metric, r.Eval.Problem, r.Eval.Scale.Size, r.Arena)
	return bfgs
}

func firstCurvature(r *fixture.Rig) []float64 {
	unit := make([]float64, len(r.Here.X))
	unit[0] = 1
	return []float64{r.Metric.Curvature(make([]float64, len(unit)), unit)}
}

func TestBFGSLearnsTheCurvatureAtTheEndOfAStepOnACubic(t *testing.T) {
	p := fixture.Programme{}.Problem(1)
	p.Functions.Objective = func(x []float64) float64 { return x[0] * x[0] * x[0] }
	p.Functions.Gradient = func(grad, x []float64) { grad[0] = 3 * x[0] * x[0] }
	r := fixture.NewRig(t, p, 1)
	r.MoveTo(2)
	newBFGS(r).Learn(hessian.Step{To: &r.Here, Secant: &r.Last.Secant})
	fixture.Near(t, "the curvature", firstCurvature(r), []float64{12}, 1e-12)
}

func TestASlopeThatPressesOnItsBoundDoesNotStiffenTheFirstMetric(t *testing.T) {
	r := fixture.NewRig(t, fixture.Programme{F: fixture.Linear(0, 4, 1e4), Lower: []float64{0, 1}}.Problem(2), 1, 1)
	newBFGS(r).Reset(&r.Here)
	fixture.Near(t, "the curvature", firstCurvature(r), []float64{2}, 1e-12)
}

func TestAnEstimateThatHasUnderflowedStartsAfresh(t *testing.T) {
	r := fixture.NewRig(t, fixture.Programme{F: fixture.Linear(0, 4)}.Problem(1), 1)
	r.MoveTo(0.5)
	r.Metric.Scale(0)
	newBFGS(r).Learn(hessian.Step{To: &r.Here, Secant: &r.Last.Secant})
	fixture.Near(t, "the curvature", firstCurvature(r), []float64{2}, 1e-12)
}
