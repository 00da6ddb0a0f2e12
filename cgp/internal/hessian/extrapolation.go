package hessian

import (
	"math"

	"cgplab/cgp/internal/dense"
)

const (
	// Two steps lie on one line if the cosine between them is above this.
	collinear = 0.98
	// Newton's steps on x^p shrink by (p-2)/(p-1), which is from 1/2 up. A faster
	// fall is the start of quadratic convergence.
	slowRatio = 0.45
	// mostStretch is what x^5 needs.
	mostStretch = 4.0
)

// extrapolation speeds up Newton's method where it is only linear: at a singular
// minimum such as that of x⁴, and far out on a steep function. Its steps there form
// a geometric series, and a model with less curvature takes their sum at once.
type extrapolation struct {
	// last is the last step if that was Newton's own, and was taken in full.
	last      []float64
	known     bool
	stretched bool
}

func (x *extrapolation) note(step Step, unshifted bool) {
	copy(x.last, step.S)
	x.known = step.Full && unshifted && !x.stretched
}

// chooseStretch returns the factor by which Newton's step should be lengthened, up to a relative length.
func (x *extrapolation) chooseStretch(step, size []float64, longest float64) float64 {
	if x.stretched = false; !x.known {
		return 1
	}
	var product, before, now float64
	for i, d := range step {
		d, s := d/size[i], x.last[i]/size[i]
		product, before, now = product+d*s, before+s*s, now+d*d
	}
	ratio := product / before
	if !(product > collinear*math.Sqrt(before*now) && ratio > slowRatio) {
		return 1
	}
	x.stretched = true
	return dense.Clamp(longest/dense.RelativeLength(step, size), 1, 1/max(1-ratio, 1/mostStretch))
}
