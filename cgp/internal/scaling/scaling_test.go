package scaling_test

import (
	"fmt"
	"math"
	"testing"

	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/fixture"
	"cgplab/cgp/internal/nlp"
	"cgplab/cgp/internal/scaling"
)

// plane returns the scale of the equality unit·(2x - y - 10) = 0 at (3, -4, 0).
func plane(t *testing.T, unit float64) *scaling.Scale {
	row := fixture.Linear(-10*unit, 2*unit, -unit, 0)
	return &fixture.NewRig(t, fixture.Programme{Eq: []fixture.Quadratic{row}}.Problem(3), 3, -4, 0).Eval.Scale
}

func TestAVariableIsOfOrderOneUnlessItsValueOrItsBoxSaysOtherwise(t *testing.T) {
	x := []float64{0, 0.5, -300, 1e-5, 0}
	p := fixture.Programme{}.Problem(len(x))
	p.Lower[4], p.Upper[4] = 0, 0.01
	var s scaling.Scale
	s.Init(p, x, scaling.DefaultTolerance, 0, new(dense.Arena))
	s.Guess(x)
	fixture.Near(t, "the lengths", s.Typical, []float64{1, 1, 300, 1e-5, 0.01}, 0)
	if !s.Unknown(0) || s.Unknown(1) {
		t.Errorf("unknown: %v at zero and %v at 0.5, want only the first", s.Unknown(0), s.Unknown(1))
	}
}

func TestSlopesRevealTheUnitsOfAVariableThatStartsAtZero(t *testing.T) {
	r := fixture.NewRig(t, fixture.Programme{F: fixture.Linear(1, 1e8)}.Problem(1), 0)
	fixture.Near(t, "the length", r.Eval.Scale.Typical, []float64{1e-8}, 1e-20)
}

func TestARowsSizeIsTheSumOfItsTerms(t *testing.T) {
	s := plane(t, 1)
	fixture.Near(t, "the variables' sizes", s.Size, []float64{3, 4, 1}, 0)
	fixture.Near(t, "the row's size and terms", []float64{s.Row[0], s.Terms[0]}, []float64{10, 10}, 0)
	fixture.Near(t, "a move's length", []float64{s.Length([]float64{1, -2, 0.25})}, []float64{0.5}, 0)
}

func TestARelativeViolationDoesNotDependOnTheRowsUnits(t *testing.T) {
	for _, unit := range []float64{1e-12, 1, 1e12} {
		got := plane(t, unit).Infeasibility([]float64{0.01 * unit})
		fixture.Near(t, fmt.Sprint("in units of ", unit), []float64{got}, []float64{0.001}, 1e-12)
	}
}

func TestAnEqualitysToleranceIsRelativeUpToACeilingThatOnlyRoundingLifts(t *testing.T) {
	for unit, want := range map[float64]float64{1e-6: 1e-15, 1e3: 1e-9, 1e12: 4e13 * nlp.Epsilon} {
		got := plane(t, unit).Tolerance(0)
		fixture.Near(t, fmt.Sprint("in units of ", unit), []float64{got}, []float64{want}, 1e-6*want)
	}
}

func TestOnlyATinyErrorIsPutDownToRounding(t *testing.T) {
	s := plane(t, 1)
	s.LearnRounding(0, 1e-12)
	s.LearnRounding(0, 1e-6)
	fixture.Near(t, "the noise", s.Noise, []float64{2e-12}, 0)
}

func TestARatioIsNeverAboveOneOrUndefined(t *testing.T) {
	got := []float64{scaling.Ratio(0, 0), scaling.Ratio(1, 4), scaling.Ratio(1, 0), scaling.Ratio(math.NaN(), 1), scaling.Ratio(1, math.NaN())}
	fixture.Near(t, "the ratios", got, []float64{0, 0.25, 1, 1, 1}, 0)
}
