package cgp

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"cgplab/cgp/internal/scaling"
)

// ranges gives the default and the open interval of each real setting, in the order of withDefaults.
var ranges = [...]struct {
	name                string
	standard, low, high float64
}{
	{"Tolerance", scaling.DefaultTolerance, 0, 1}, {"Alpha", 0.3, 0, 0.5}, {"Beta", 0.5, 0, 1}, {"Eta", 0.5, 0, 1},
	{"Theta", 0.75, 0.5, 1}, {"Epsilon", 0.1, 0, math.Inf(1)}, {"Delta", 1, 0, math.Inf(1)},
}

// A run may take so many iterations by default, and more for each variable.
const baseIterations, iterationsPerVariable = 1000, 10

// withDefaults returns the settings for n variables with every default filled
// in, or an error that names a value out of range.
func (s *Settings) withDefaults(n int) (Settings, error) {
	var out Settings
	if s != nil {
		out = *s
	}
	out.Method = cmp.Or(out.Method, Revised)
	for k, value := range [len(ranges)]*float64{&out.Tolerance, &out.Alpha, &out.Beta, &out.Eta, &out.Theta, &out.Epsilon, &out.Delta} {
		if r := &ranges[k]; *value == 0 {
			*value = r.standard
		} else if !(*value > r.low && *value < r.high) {
			return out, fmt.Errorf("cgp: Settings.%s is %v, outside the open interval (%v, %v)", r.name, *value, r.low, r.high)
		}
	}
	switch {
	case out.Hessian != "" && out.Hessian != ExactHessian && out.Hessian != BFGS:
		return out, fmt.Errorf("cgp: Settings.Hessian is %q: use %q or %q", out.Hessian, ExactHessian, BFGS)
	case out.Algebra != "" && out.Algebra != Dense && out.Algebra != Sparse:
		return out, fmt.Errorf("cgp: Settings.Algebra is %q: use %q or %q", out.Algebra, Dense, Sparse)
	case !(out.Precision >= 0 && out.Precision < 1):
		return out, fmt.Errorf("cgp: Settings.Precision is %v: give a relative error below 1, such as 1e-6 for six digits", out.Precision)
	case out.MaxIterations < 0:
		return out, fmt.Errorf("cgp: Settings.MaxIterations is negative: %d", out.MaxIterations)
	case out.MaxEvaluations < 0:
		return out, fmt.Errorf("cgp: Settings.MaxEvaluations is negative: %d", out.MaxEvaluations)
	case out.TimeLimit < 0:
		return out, fmt.Errorf("cgp: Settings.TimeLimit is negative: %v", out.TimeLimit)
	case out.WarmStart != nil && len(out.WarmStart.X) != n:
		return out, fmt.Errorf("cgp: Settings.WarmStart has %d variables, but x0 has %d", len(out.WarmStart.X), n)
	}
	if out.MaxIterations == 0 {
		out.MaxIterations = baseIterations + iterationsPerVariable*n
	}
	return out, nil
}

// factorOfInverse returns the row-major upper triangle R with RᵀR = h⁻¹.
func factorOfInverse(h mat.Symmetric, n int) (r []float64, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("cgp: Settings.H0 cannot be read: %v", cause)
		}
	}()
	if size := h.SymmetricDim(); size != n {
		return nil, fmt.Errorf("cgp: Settings.H0 is %d×%d, but x0 has length %d", size, size, n)
	}
	// With its variables reversed, h = UᵀU gives h = V Vᵀ for an upper triangular V.
	reversed := mat.NewSymDense(n, nil)
	for i := range n {
		for j := i; j < n; j++ {
			v := h.At(n-1-i, n-1-j)
			if math.IsNaN(v) || math.IsInf(v, 0) {
				return nil, fmt.Errorf("cgp: Settings.H0 holds %v", v)
			}
			reversed.SetSym(i, j, v)
		}
	}
	var cholesky mat.Cholesky
	if !cholesky.Factorize(reversed) {
		return nil, fmt.Errorf("cgp: Settings.H0 is not positive definite")
	}
	var u mat.TriDense
	cholesky.UTo(&u)
	_ = u.InverseTri(&u) // an error only warns of a wide range of scales, which is fine
	r = make([]float64, n*n)
	for i := range n {
		for j := i; j < n; j++ {
			r[i*n+j] = u.At(n-1-j, n-1-i)
		}
	}
	return r, nil
}
