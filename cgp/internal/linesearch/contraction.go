package linesearch

import (
	"math"

	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/scaling"
)

const (
	// maxCorrections limits the corrections of one trial point.
	maxCorrections = 20
	// A correction that leaves more than this share of the least error so far is a setback.
	setbackShare = 0.7
	// roundingSetbacks are allowed when only rounding is left, which a wider aim beats.
	roundingSetbacks = 5
	// An error that has grown by this factor will not come back.
	diverging = 3
	// graceCorrections give Anderson's method the secants that it needs to become quick.
	graceCorrections = 3
)

// contraction follows the relative error of the assumed offsets over the
// corrections of one trial point.
type contraction struct {
	count, setbacks    int
	miss, first, least float64
}

// note records an error, and reports whether it is a setback.
func (c *contraction) note(miss float64) (setback bool) {
	if c.miss = miss; c.count == 0 {
		c.first, c.least = miss, miss
		return false
	}
	if setback = miss > setbackShare*c.least; setback {
		c.setbacks++
	}
	c.least = dense.Min(c.least, miss)
	return setback
}

func (c *contraction) onlyRounding() bool { return c.miss < scaling.EqualityTolerance }

// hopeless says whether a shorter step is cheaper than more corrections: the
// error has grown, or is not halving with each.
func (c *contraction) hopeless() bool {
	switch {
	case c.count == maxCorrections:
		return true
	case c.onlyRounding():
		return c.setbacks > roundingSetbacks
	}
	return c.setbacks > 1 || c.miss > diverging*c.first || c.count >= graceCorrections && c.miss > math.Ldexp(c.first, -c.count)
}
