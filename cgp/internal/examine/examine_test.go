package examine_test

import (
	"fmt"
	"testing"

	"cgplab/cgp/internal/driver"
	"cgplab/cgp/internal/examine"
	"cgplab/cgp/internal/fixture"
	"cgplab/cgp/internal/kkt"
)

// open examines the rig's point, with the multipliers that fit its working set best.
func open(r *fixture.Rig) *examine.Examiner {
	e, check := new(examine.Examiner), new(kkt.Check)
	check.Init(r.Run, &r.Eval, &r.Path)
	e.Init(&r.Eval, &r.Path, check, r.Arena)
	check.Measure(make([]float64, len(r.Here.X)), nil)
	check.Refit()
	check.Sort(&r.Eval)
	return e
}

// measure builds the model from a Hessian, or from gradients if that is nil.
func measure(r *fixture.Rig, hessian []float64) *examine.Examiner {
	e := open(r)
	r.Steps = 1 // of no length, which belies no Hessian
	e.Measure(hessian, func(bool) bool { return false })
	e.Refine()
	return e
}

func TestTheSecondOrderTestTellsMinimaFromSaddlesAndValleys(t *testing.T) {
	for name, c := range map[string]struct {
		w, lower []float64
		want     examine.Finding
	}{
		"a bowl":   {[]float64{2, 1, 1, 2}, nil, examine.Finding{Curvature: driver.Strict, Upwards: true}},
		"a valley": {[]float64{2, 0, 0, 0}, nil, examine.Finding{Curvature: driver.Flat, Level: true}},
		"a saddle": {[]float64{1, 2, 2, 1}, nil, examine.Finding{Curvature: driver.NotTested, Better: true}},
		"a saddle whose descents are out of bounds": {[]float64{1, 2, 2, 1}, []float64{0, 0}, examine.Finding{Curvature: driver.Strict}},
	} {
		f := fixture.Quadratic{W: c.w}
		r := fixture.NewRig(t, fixture.Programme{F: f, Lower: c.lower}.Problem(2), 0, 0)
		if got := measure(r, c.w).SecondOrder(); got != c.want || got.Better && !(f.Value(r.Trial.X) < 0) {
			t.Errorf("%s: got %+v at %v, want %+v", name, got, r.Trial.X, c.want)
		}
	}
}

func TestProbesFindTheCurvatureThatAConstraintAdds(t *testing.T) {
	// On the circle, x is stationary at -1 and at 1, with the multiplier -x/2.
	for x, better := range map[float64]bool{-1: false, 1: true} {
		r := fixture.NewRig(t, fixture.Programme{F: fixture.Linear(0, 1, 0), Eq: []fixture.Quadratic{fixture.Circle()}}.Problem(2), x, 0)
		r.Hold(0)
		got := measure(r, nil).SecondOrder()
		if got.Better != better || (got.Curvature == driver.Strict) == better {
			t.Errorf("at x = %v: got %+v", x, got)
		}
		fixture.Near(t, "the multiplier", r.Working.Lambda, []float64{-x / 2}, 1e-14)
		fixture.Near(t, "the circle at the last point visited", []float64{fixture.Circle().Value(r.Trial.X)}, []float64{0}, 1e-9)
	}
}

func TestTheMeasuredNewtonStepReachesAQuadraticsMinimum(t *testing.T) {
	r := fixture.NewRig(t, fixture.Programme{F: fixture.Distance(1.3, 1.6)}.Problem(2), 1, 2)
	length, better := measure(r, nil).NewtonStep(1e-6)
	if !better {
		t.Fatal("no better point was found")
	}
	fixture.Near(t, "the relative length", []float64{length}, []float64{0.3}, 1e-8)
	fixture.Near(t, "the point", r.Trial.X, []float64{1.3, 1.6}, 1e-8)
}

func TestTheAuditMeasuresTheErrorOfAGradient(t *testing.T) {
	for given, want := range map[float64]float64{3: 0, 4: 0.25} {
		p := fixture.Programme{F: fixture.Linear(0, 3)}.Problem(1)
		p.Functions.Gradient = fixture.Linear(0, given).Gradient
		got := open(fixture.NewRig(t, p, 1)).AuditGradients()
		fixture.Near(t, fmt.Sprint("a slope of 3 given as ", given), []float64{got}, []float64{want}, 1e-6)
	}
}

func TestOnlyAWrongHessianIsContradicted(t *testing.T) {
	r := fixture.NewRig(t, fixture.Programme{F: fixture.Distance(0, 0)}.Problem(2), 1, 2)
	for diagonal, want := range map[float64]bool{1: false, 2: true} {
		if got := open(r).TestHessian([]float64{diagonal, 0, 0, diagonal}, nil); got != want {
			t.Errorf("the identity given as %v times itself: contradicted is %v", diagonal, got)
		}
	}
}
