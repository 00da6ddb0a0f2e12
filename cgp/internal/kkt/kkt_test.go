package kkt_test

import (
	"fmt"
	"slices"
	"testing"

	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/fixture"
	"cgplab/cgp/internal/kkt"
	"cgplab/cgp/internal/nlp"
	"cgplab/cgp/internal/trajectory"
)

// measure checks the rig's point and working set, with no credit for curvature.
func measure(r *fixture.Rig) *kkt.Check {
	check := new(kkt.Check)
	check.Init(r.Run, &r.Eval, &r.Path)
	check.Measure(make([]float64, len(r.Here.X)), nil)
	return check
}

func residuals(c *kkt.Check) []float64 {
	return []float64{c.Stationarity, c.Feasibility, c.Complementarity}
}

func TestResidualsHaveTheirDefinedValuesInAnyUnits(t *testing.T) {
	// The problem is to maximise x subject to x <= 4, so the solution has λ = 1.
	for name, c := range map[string]struct {
		x, lambda float64
		want      []float64
	}{
		"the solution":       {4, 1, []float64{0, 0, 0}},
		"a wrong multiplier": {4, 3, []float64{0.5, 0, 0}},
		"a broken row":       {5, 1, []float64{0, 0.2, 0}},
		"a slack row":        {3.2, 1, []float64{0, 0, 0.25}},
	} {
		for _, units := range [][3]float64{{1, 1, 1}, {1e9, 1e-6, 1}, {1e-9, 1e6, 1e5}} {
			f, row, x := units[0], units[1], units[2]
			s := fixture.Programme{F: fixture.Linear(0, -f/x), Ineq: []fixture.Quadratic{fixture.Linear(-4*row, row/x)}}
			r := fixture.NewRig(t, s.Problem(1), c.x*x)
			r.Hold(c.lambda * f / row)
			fixture.Near(t, fmt.Sprint(name, " in the units ", units), residuals(measure(r)), c.want, 1e-9)
		}
	}
}

func TestABoundTakesUpOnlyASlopeThatPressesOnIt(t *testing.T) {
	for slope, want := range map[float64][]float64{3: {3, 0}, -3: {0, 1}} {
		p := fixture.Programme{F: fixture.Linear(0, slope), Lower: []float64{1}}.Problem(1)
		r := fixture.NewRig(t, p, 1)
		r.Working.Side[0] = nlp.AtLower
		check := measure(r)
		fixture.Near(t, "the multiplier and the stationarity", []float64{check.BoundMultiplier(p.Bounds[0]), check.Stationarity}, want, 0)
	}
}

func TestActiveConstraintsWithoutAMultiplierAreWeak(t *testing.T) {
	rows := []fixture.Quadratic{fixture.Linear(-1, 1, 0, 0), fixture.Linear(-1, 0, 1, 0), fixture.Linear(-2, 0, 0, 1)}
	p := fixture.Programme{F: fixture.Linear(0, -1, 0, 1), Ineq: rows, Lower: []float64{0, 1, 1}}.Problem(3)
	r := fixture.NewRig(t, p, 1, 1, 1)
	r.Hold(1, 0)
	r.Working.Side[2] = nlp.AtLower
	set := measure(r)
	set.Sort(&r.Eval)
	active, weak := []bool{true, true, false, false, true, true}, []bool{false, true, false, false, true, false}
	if !slices.Equal(set.Active, active) || !slices.Equal(set.Weak, weak) {
		t.Errorf("active %v and weak %v, want %v and %v", set.Active, set.Weak, active, weak)
	}
	if !slices.Equal(set.Strong.Rows, []int{0}) || !slices.Equal(set.Strong.Side, []nlp.Side{nlp.Free, nlp.Free, nlp.AtLower}) {
		t.Errorf("the strong set is %+v, want row 0 and the last bound", set.Strong)
	}
}

func TestOnlyAShortStepIsEvidenceOfTheCurvatureNearby(t *testing.T) {
	var s kkt.Sensitivity
	s.Init(1, new(dense.Arena))
	for _, c := range []struct{ length, want float64 }{{1e-3, 7}, {0.5, 0}} {
		s.Step(&trajectory.Move{Secant: nlp.Secant{S: []float64{c.length}, Y: []float64{7 * c.length}}, Length: c.length}, []float64{1})
		fixture.Near(t, fmt.Sprint("after a step of ", c.length), s.Nearby, []float64{c.want}, 1e-12)
	}
}
