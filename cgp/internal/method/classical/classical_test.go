package classical

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/diff/fd"

	"cgplab/cgp/internal/driver"
	"cgplab/cgp/internal/fixture"
)

// merits returns the three merit functions for an inequality and an equality.
// Each has the parameter 4, and the augmented Lagrangian has the multipliers 2.
func merits() (*penalty, *barrier, *lagrangian) {
	rows := []fixture.Quadratic{fixture.Linear(-1, 1)}
	problem := fixture.Programme{Ineq: rows, Eq: rows}.Problem(1)
	p := NewPenalty(fixture.NewRun(problem, 0)).(*penalty)
	b := NewBarrier(fixture.NewRun(problem, 0)).(*barrier)
	l := NewAugmentedLagrangian(fixture.NewRun(problem, 0)).(*lagrangian)
	p.parameter, b.parameter, l.parameter, b.weight, l.lambda = 4, 4, 4, 8, []float64{2, 2}
	return p, b, l
}

func TestEachTermHasItsTextbookValueAndTheDerivativesOfThat(t *testing.T) {
	const inequality, equality = 0, 1
	p, b, l := merits()
	for name, c := range map[string]struct {
		merit    merit
		row      int
		at, want float64
	}{
		"penalty, inside":         {p, inequality, -3, 0},
		"penalty, outside":        {p, inequality, 3, 18},
		"penalty, equality":       {p, equality, -3, 18},
		"barrier, inside":         {b, inequality, -3, -4 * math.Log(3)},
		"barrier, equality":       {b, equality, -3, 9},
		"lagrangian, far inside":  {l, inequality, -3, -0.5},
		"lagrangian, just inside": {l, inequality, -0.25, -0.375},
		"lagrangian, outside":     {l, inequality, 3, 24},
		"lagrangian, equality":    {l, equality, -3, 12},
	} {
		value := func(at float64) float64 { v, _, _ := c.merit.term(c.row, at); return v }
		first := fd.Derivative(value, c.at, &fd.Settings{Formula: fd.Central})
		second := fd.Derivative(value, c.at, &fd.Settings{Formula: fd.Central2nd})
		got, slope, curvature := c.merit.term(c.row, c.at)
		fixture.Near(t, name, []float64{got, slope, curvature}, []float64{c.want, first, second}, 1e-5)
	}
}

func TestTheUpdateKeepsOnlyAnInequalitysMultiplierFromTurningNegative(t *testing.T) {
	_, _, l := merits()
	copy(l.path.Here.C, []float64{-3, -3})
	l.update(true)
	fixture.Near(t, "λ + ρc", l.lambda, []float64{0, -10}, 0)
}

func TestTheAugmentedLagrangianDividesTheErrorByOnePlusRho(t *testing.T) {
	// The least of x²/2 subject to x >= 1 has x = 1 and λ = 1.
	s := fixture.Programme{F: fixture.Quadratic{W: []float64{1}}, Ineq: []fixture.Quadratic{fixture.Linear(1, -1)}}
	path, end := fixture.Trace(t, fixture.NewRun(s.Problem(1), 0), NewAugmentedLagrangian)
	if end.Status != driver.Optimal || len(path) < 6 {
		t.Fatalf("got %v after %d iterates", end, len(path))
	}
	// One Newton step minimises each merit function. ρ rises from 1 to 10, since halving is too slow.
	var errs []float64
	for _, at := range path[1:6] {
		errs = append(errs, 1-at.X[0])
	}
	fixture.Near(t, "1 - x", errs, []float64{1.0 / 2, 1.0 / 4, 1.0 / 44, 1.0 / 484, 1.0 / 5324}, 1e-9)
}
