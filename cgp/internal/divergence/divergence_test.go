package divergence_test

import (
	"strings"
	"testing"

	"cgplab/cgp/internal/divergence"
	"cgplab/cgp/internal/driver"
	"cgplab/cgp/internal/fixture"
	"cgplab/cgp/internal/kkt"
)

func TestFarIteratesAreUnboundedOnlyIfNothingLiesAhead(t *testing.T) {
	falling := fixture.Linear(0, -1)
	for name, c := range map[string]struct {
		programme fixture.Programme
		last      float64
		want      driver.Status
	}{
		"a ray":                   {fixture.Programme{F: falling}, 1e25, driver.Unbounded},
		"a ray that is not far":   {fixture.Programme{F: falling}, 1e15, ""},
		"a bound ahead":           {fixture.Programme{F: falling, Upper: []float64{1e30}}, 1e25, ""},
		"a bound behind":          {fixture.Programme{F: falling, Lower: []float64{0}}, 1e25, driver.Unbounded},
		"a row ahead":             {fixture.Programme{F: falling, Ineq: []fixture.Quadratic{fixture.Linear(-1e30, 1)}}, 1e25, ""},
		"curvature ahead":         {fixture.Programme{F: fixture.Quadratic{G: falling.G, W: []float64{1e-30}}}, 1e25, ""},
		"a row past the horizon":  {fixture.Programme{F: falling, Ineq: []fixture.Quadratic{fixture.Linear(-1e130, 1)}}, 1e120, driver.Unbounded},
		"an objective that stays": {fixture.Programme{F: fixture.Quadratic{G: falling.G, W: []float64{1 / 7.5e24}}}, 1e25, driver.Stalled},
	} {
		r := fixture.NewRig(t, c.programme.Problem(1), 1)
		r.MoveTo(c.last / 2)
		r.MoveTo(c.last)
		var check kkt.Check
		check.Init(r.Run, &r.Eval, &r.Path)
		check.Measure(r.Last.S, nil)
		if end := divergence.Ending(&r.Eval, &r.Path, &check); end.Status != c.want {
			t.Errorf("%s: got %v, want %q", name, end, c.want)
		}
	}
}

func TestGrowthIsMeasuredBesideTheFirstSize(t *testing.T) {
	r := fixture.NewRig(t, fixture.Programme{}.Problem(2), 1e6, 2)
	r.MoveTo(1e8, -2e3)
	if i, factor := divergence.Growth(&r.Eval, &r.Path); i != 1 || factor != 1e3 {
		t.Errorf("variable %d has grown by %v, want variable 1 by 1000", i, factor)
	}
}

func TestEndingsGiveTheObjectiveInTheUsersSign(t *testing.T) {
	p := fixture.Programme{}.Problem(1)
	p.Maximize = true
	if end := divergence.Bottomless(p); end.Status != driver.Unbounded || !strings.Contains(end.Message, "is +Inf") {
		t.Errorf("got %v", end)
	}
}
