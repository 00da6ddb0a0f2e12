package rescale_test

import (
	"testing"

	"cgplab/cgp/internal/fixture"
	"cgplab/cgp/internal/kkt"
	"cgplab/cgp/internal/rescale"
)

// arrive goes from (1, 1) to a point, and checks it with the exact Hessian.
func arrive(t *testing.T, s fixture.Programme, x ...float64) (*fixture.Rig, *rescale.Rescaler) {
	r, check := fixture.NewRig(t, s.Problem(2), 1, 1), new(kkt.Check)
	check.Init(r.Run, &r.Eval, &r.Path)
	r.MoveTo(x...)
	check.Measure(make([]float64, 2), s.F.W)
	rescaler := rescale.New(&r.Eval, &r.Path, check)
	return r, &rescaler
}

func TestTinyEntriesMoveToZeroOnlyIfThatIsFeasibleAndNoWorse(t *testing.T) {
	for name, c := range map[string]struct {
		programme fixture.Programme
		want      float64
	}{
		"a minimum at zero":   {fixture.Programme{F: fixture.Distance(0, 0)}, 0},
		"a minimum beside it": {fixture.Programme{F: fixture.Distance(1e-9, 0)}, 1e-9},
		"a bound in the way":  {fixture.Programme{F: fixture.Distance(0, 0), Lower: []float64{1e-10}}, 1e-9},
		"a row in the way":    {fixture.Programme{F: fixture.Distance(0, 0), Ineq: []fixture.Quadratic{fixture.Linear(1e-10, -1, 0)}}, 1e-9},
	} {
		r, rescaler := arrive(t, c.programme, 1e-9, 0)
		if moved := rescaler.MoveToZero(); moved != (c.want == 0) || r.Here.X[0] != c.want {
			t.Errorf("%s: MoveToZero reports %t, and leaves x = %v", name, moved, r.Here.X)
		}
	}
}

func TestLengthsShortenToASolutionFarBelowTheStart(t *testing.T) {
	r, rescaler := arrive(t, fixture.Programme{F: fixture.Distance(0, 0)}, 1e-9, 1e-9)
	if !rescaler.Shorten() || rescaler.Shorten() {
		t.Error("the lengths should be shortened, and only once")
	}
	fixture.Near(t, "the lengths", r.Eval.Scale.Typical, []float64{3e-9, 3e-9}, 1e-20)
}

func TestOnlyAChaseAfterRoundingIsUndone(t *testing.T) {
	for x, undone := range map[float64]bool{1e-9: false, 1e-16: true} {
		r, rescaler := arrive(t, fixture.Programme{F: fixture.Distance(0, 0)}, x, x)
		if rescaler.Undo() || !rescaler.Shorten() || rescaler.Undo() != undone || (r.Eval.Scale.Typical[0] == 1) != undone {
			t.Errorf("at %v the lengths end as %v", x, r.Eval.Scale.Typical)
		}
		if undone && rescaler.Shorten() {
			t.Error("the chase began again")
		}
	}
}

func TestAVariableThatRoundingHidesIsLengthened(t *testing.T) {
	r, rescaler := arrive(t, fixture.Programme{F: fixture.Quadratic{G: []float64{-1, 1e-12}, W: []float64{1, 0, 0, 0}}}, 1, 0.5)
	if !rescaler.Lengthen() {
		t.Fatal("nothing was lengthened")
	}
	fixture.Near(t, "the lengths", r.Eval.Scale.Typical, []float64{1, 1e9}, 1e-3)
}
