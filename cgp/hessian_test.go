package cgp_test

import (
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"cgplab/cgp"
)

func TestAnExactHessianConvergesQuadratically(t *testing.T) {
	p, _ := parse(t, "var x; var y; minimize f: exp(y) - y - x; s.t. ring: x^2 + y^2 = 1;")
	for name, q := range map[string]cgp.Problem{"sparse": p, "dense": withDenseHessian(p)} {
		res := solve(t, q, []float64{0.6, 0.8}, &cgp.Settings{Tolerance: 1e-10})
		if res.Status != cgp.Optimal || res.Hessian != cgp.ExactHessian || res.Iterations > 6 {
			t.Errorf("%s: %v", name, res)
		}
		for k := range res.Iterations {
			before, after := floats.Distance(res.History[k].X, []float64{1, 0}, 2), floats.Distance(res.History[k+1].X, []float64{1, 0}, 2)
			if after > before*before+1e-9 {
				t.Errorf("%s: step %d takes the error from %.2g to %.2g", name, k, before, after)
			}
		}
	}
}

func TestTheSettingChoosesTheHessian(t *testing.T) {
	p, x0 := parse(t, "var x := -1.2; var y := 1; minimize f: 100*(y - x^2)^2 + (1 - x)^2;")
	for _, c := range []struct {
		settings cgp.Settings
		want     cgp.Hessian
	}{
		{cgp.Settings{}, cgp.ExactHessian},
		{cgp.Settings{Hessian: cgp.BFGS}, cgp.BFGS},
		{cgp.Settings{H0: mat.NewDiagDense(2, []float64{1, 1})}, cgp.BFGS},
	} {
		res := solve(t, p, x0, &c.settings)
		if res.Status != cgp.Optimal || res.Hessian != c.want || (res.Evaluations.Hessian > 0) != (c.want == cgp.ExactHessian) {
			t.Errorf("want %s: %v", c.want, res)
		}
	}
}

func TestAWrongHessianGivesWayToBFGS(t *testing.T) {
	p, x0 := parse(t, "var x := 2; var y := 2; minimize f: (x - 1)^2 + 3*(y + 1)^2 + x*y + exp(x);")
	want := solve(t, p, x0, nil).F
	for _, diagonal := range []float64{-5, 0.01, 1000} {
		q := withoutHessian(p)
		q.Hess = func(hess *mat.SymDense, _ []float64, weight float64, _ []float64) {
			hess.SetSym(0, 0, weight*diagonal)
			hess.SetSym(1, 1, weight*diagonal)
		}
		res := solve(t, q, x0, nil)
		if res.Status != cgp.Optimal || res.Hessian != cgp.BFGS || !near(res.F, want, 1e-9) {
			t.Errorf("%v times the identity: %v", diagonal, res)
		}
		wantText(t, res.Message, "Hessian disagreed")
	}
}

func TestRecordsHoldTheMetricOnRequest(t *testing.T) {
	p, x0 := parse(t, "var x := 3; var y := 1; minimize f: x^2 + x*y + 2*y^2 + 1;")
	if solve(t, p, x0, nil).History[0].H != nil {
		t.Error("a record holds H unasked")
	}
	inverse := mat.NewSymDense(2, []float64{4.0 / 7, -1.0 / 7, -1.0 / 7, 2.0 / 7})
	for hessian, tolerance := range map[cgp.Hessian]float64{cgp.ExactHessian: 1e-12, cgp.BFGS: 0.02} {
		res := solve(t, p, x0, &cgp.Settings{RecordH: true, Hessian: hessian})
		if h := res.History[res.Iterations].H; !mat.EqualApprox(h, inverse, tolerance) {
			t.Errorf("%s ends with H = %.4g", hessian, mat.Formatted(h))
		}
	}
}

// Its steps are lost in rounding, so none of them could put it to the test.
func TestAHessianThatIsFarTooLargeGivesWayToBFGS(t *testing.T) {
	p, x0 := parse(t, "var x := 2; var y := 2; minimize f: 1e9 + (x - 1)^2 + 3*(y + 1)^2;")
	for _, diagonal := range []float64{1e9, 1e15, 1e30} {
		q := withoutHessian(p)
		q.Hess = func(hess *mat.SymDense, _ []float64, weight float64, _ []float64) {
			hess.SetSym(0, 0, weight*diagonal)
			hess.SetSym(1, 1, weight*diagonal)
		}
		if res := solve(t, q, x0, nil); res.Status != cgp.Optimal || res.Hessian != cgp.BFGS || floats.Distance(res.X, []float64{1, -1}, 2) > 1e-5 {
			t.Errorf("%v times the identity: %v", diagonal, res)
		}
	}
}
