package dense

import "gonum.org/v1/gonum/floats"

// The kernels here act on the leading block of an upper triangle u, stored by rows
// at the given stride. Each has a plain loop, and one for long rows.

// solveTransposed replaces w by U⁻ᵀw.
func solveTransposed(u []float64, stride int, w []float64) {
	if len(w) >= long {
		for i, v := range w {
			if v != 0 {
				w[i] = v / u[i*stride+i]
				floats.AddScaled(w[i+1:], -w[i], u[i*stride:][i+1:len(w)])
			}
		}
		return
	}
	for i, v := range w {
		at := i // runs down column i
		for _, earlier := range w[:i] {
			v -= u[at] * earlier
			at += stride
		}
		w[i] = v / u[at]
	}
}

// solveUpper replaces w by U⁻¹w.
func solveUpper(u []float64, stride int, w []float64) {
	if len(w) >= long {
		for i := len(w) - 1; i >= 0; i-- {
			w[i] = (w[i] - floats.Dot(u[i*stride:][i+1:len(w)], w[i+1:])) / u[i*stride+i]
		}
		return
	}
	for i := len(w) - 1; i >= 0; i-- {
		v, at := w[i], i*stride
		for k := len(w) - 1; k > i; k-- {
			v -= u[at+k] * w[k]
		}
		w[i] = v / u[at+i]
	}
}

// mulUpper replaces v by Uv.
func mulUpper(u []float64, stride int, v []float64) {
	if len(v) >= long {
		for i := range v {
			v[i] = floats.Dot(u[i*stride:][i:len(v)], v[i:])
		}
		return
	}
	for i := range v {
		sum, at := 0.0, i*stride
		for k := i; k < len(v); k++ {
			sum += u[at+k] * v[k]
		}
		v[i] = sum
	}
}

// mulTransposed replaces v by Uᵀv.
func mulTransposed(u []float64, stride int, v []float64) {
	if len(v) >= long {
		for i := len(v) - 1; i >= 0; i-- {
			floats.AddScaled(v[i+1:], v[i], u[i*stride:][i+1:len(v)])
			v[i] *= u[i*stride+i]
		}
		return
	}
	for i := len(v) - 1; i >= 0; i-- {
		sum, at := 0.0, i
		for _, entry := range v[:i+1] {
			sum += u[at] * entry
			at += stride
		}
		v[i] = sum
	}
}
