// Package dense holds the vector kernels and updatable factorisations of the
// solver. Nothing in it allocates after construction.
package dense

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	// long is the length from which gonum's assembly kernels repay the cost of a call.
	long = 16
	// A sum of squares between these limits has neither underflowed nor overflowed.
	leastSquare, mostSquare = 1e-280, 1e280
	// Gram-Schmidt is repeated if it leaves less than this share of a part that it removed.
	cancellation = 0.25
)

// Dot returns xᵀy over the length of x.
func Dot(x, y []float64) (sum float64) {
	y = y[:len(x)]
	for i, v := range x {
		sum += v * y[i]
	}
	return sum
}

// AddScaled adds a·x to y, over the length of y.
func AddScaled(y []float64, a float64, x []float64) {
	for i, v := range x[:len(y)] {
		y[i] += a * v
	}
}

// Multiply sets out to Mv, for a row-major M.
func Multiply(out, matrix, v []float64) {
	if len(v) >= long {
		for i := range out {
			out[i] = floats.Dot(v, matrix[i*len(v):][:len(v)])
		}
		return
	}
	at := 0
	for i := range out {
		sum := 0.0
		for _, entry := range v {
			sum += matrix[at] * entry
			at++
		}
		out[i] = sum
	}
}

// Split takes out of w its parts along orthonormal vectors, which lie in basis at the given
// stride, and writes their sizes to along. It returns the length of what is left.
func Split(along, w, basis []float64, stride int) float64 {
	for j := range along {
		along[j] = 0
	}
	return finishSplit(along, w, basis, stride, 0)
}

// finishSplit goes on with a split that has dealt with the first swept vectors.
func finishSplit(along, w, basis []float64, stride, swept int) float64 {
	if sweep(along[swept:], w, basis[swept*stride:], stride); len(along) == len(w) {
		clear(w)
		return 0
	}
	length := Norm(w)
	if cancellation*MaxAbs(along) > length {
		sweep(along, w, basis, stride)
		length = Norm(w)
	}
	return length
}

// sweep is one pass of modified Gram-Schmidt.
func sweep(along, w, basis []float64, stride int) {
	if len(w) >= long {
		for j := range along {
			q := basis[j*stride:][:len(w)]
			if c := floats.Dot(q, w); c != 0 {
				floats.AddScaled(w, -c, q)
				along[j] += c
			}
		}
		return
	}
	for j := range along {
		q := basis[j*stride:][:len(w)]
		c := Dot(w, q)
		AddScaled(w, -c, q)
		along[j] += c
	}
}

// Scale multiplies x by a.
func Scale(x []float64, a float64) {
	for i := range x {
		x[i] *= a
	}
}

// AbsDot returns Σ|xᵢyᵢ|, the size of the terms that make up xᵀy.
func AbsDot(x, y []float64) float64 {
	y = y[:len(x)]
	sum := 0.0
	for i, v := range x {
		sum += math.Abs(v * y[i])
	}
	return sum
}

// Norm returns the Euclidean length of x, without overflow or underflow.
func Norm(x []float64) float64 {
	if square := Dot(x, x); square > leastSquare && square < mostSquare {
		return math.Sqrt(square)
	}
	return floats.Norm(x, 2)
}

// MaxAbs returns the largest |xᵢ|.
func MaxAbs(x []float64) float64 {
	largest := 0.0
	for _, v := range x {
		if a := math.Abs(v); a > largest {
			largest = a
		}
	}
	return largest
}

// RelativeLength returns the largest |dᵢ| / scaleᵢ.
func RelativeLength(d, scale []float64) float64 {
	scale = scale[:len(d)]
	length := 0.0
	for i, v := range d {
		if v = math.Abs(v) / scale[i]; v > length {
			length = v
		}
	}
	return length
}

// Finite says whether v is neither NaN nor infinite.
func Finite(v float64) bool { return v-v == 0 }

// FirstNonFinite returns the index of the first NaN or infinity in x, or -1.
func FirstNonFinite(x []float64) int {
	for i, v := range x {
		if !Finite(v) {
			return i
		}
	}
	return -1
}

// Max and Min are max and min without the cost of their rules for NaN and
// signed zeros. They pass over a second argument that is NaN.
func Max(a, b float64) float64 {
	if b > a {
		return b
	}
	return a
}

// Min is described with [Max].
func Min(a, b float64) float64 {
	if b < a {
		return b
	}
	return a
}

// Clamp returns the value from low to high that is nearest to v, or low if v is NaN.
func Clamp(v, low, high float64) float64 { return Min(high, Max(low, v)) }

// rotation is a Givens rotation.
type rotation struct{ cos, sin float64 }

// givens returns the rotation that takes (a, b) to (length, 0).
func givens(a, b float64) (g rotation, length float64) {
	if b == 0 {
		return rotation{1, 0}, a
	}
	if square := a*a + b*b; square > leastSquare && square < mostSquare {
		length = math.Sqrt(square)
	} else {
		length = math.Hypot(a, b)
	}
	return rotation{a / length, b / length}, length
}

// apply rotates each pair (xᵢ, yᵢ).
func (g rotation) apply(x, y []float64) {
	if g.sin == 0 && g.cos == 1 {
		return
	}
	y = y[:len(x)]
	for i, a := range x {
		b := y[i]
		x[i] = g.cos*a + g.sin*b
		y[i] = g.cos*b - g.sin*a
	}
}
