package evaluate

import (
	"math"
	"slices"

	"cgplab/cgp/internal/nlp"
	"cgplab/cgp/internal/scaling"
)

// A difference step needs a length for its variable, and a start near zero gives none.

// response is how the functions change over a step.
type response int8

const (
	unmoved response = iota // lost in rounding
	linear
	curved
)

const (
	// The search for a length goes in factors of lengthFactor, far enough down and up
	// for the units from 1e-40 to 1e24.
	lengthFactor, mostShortenings, mostLengthenings = 1e4, 11, 6
	// A function bends over a step if its second difference is this share of its first.
	bendShare = 0.1
	// A change is clear of rounding above clearChange of the function's value. A bend
	// counts from clearBend.
	clearChange, clearBend = 1e3 * nlp.Epsilon, 1e-6
)

// measureTerms estimates the size of each row's terms before there is a Jacobian, by moving
// all of x towards zero. A row that is zero has no other size to compare a bend with.
func (d *differences) measureTerms() {
	s := d.own
	for i, x := range d.at.X {
		s.x[i] = s.Clip(i, x-threePointStep*x)
	}
	if len(d.rows) > 0 && !slices.Equal(s.x, d.at.X) && s.DifferencedRows(s.near.c, s.x) {
		for _, j := range d.rows {
			d.scale.Terms[j] = math.Abs(s.near.c[j]-d.at.C[j]) / threePointStep
		}
	}
	copy(s.x, d.at.X)
}

// findLength replaces variable i's length if it is far from one over which the
// functions are linear or, if they have no slope, from one over which they bend.
func (d *differences) findLength(i int) {
	guess := d.scale.Typical[i]
	first := d.respond(i, forwardStep*guess)
	factor, tries := 1/lengthFactor, mostShortenings
	if first == unmoved {
		factor, tries = lengthFactor, mostLengthenings
	}
	got, length := first, guess
	for ; got == first && got != linear && tries > 0; tries-- {
		length *= factor
		got = d.respond(i, forwardStep*length)
	}
	bend := forwardStep * max(length, length/factor)
	if got == linear && length != guess {
		d.scale.Set(i, length)
	} else if got != first && (bend < scaling.Small*guess || bend > 10*lengthFactor*guess) {
		d.scale.Set(i, bend)
	}
}

// respond compares the changes over h and 2h in variable i.
func (d *differences) respond(i int, h float64) (r response) {
	s, x := d.own, d.at.X[i]
	if s.Upper[i]-x < 2*h {
		h = -h
	}
	if s.Clip(i, x+2*h) != x+2*h || !d.take(s, &s.near, i, h) || !d.take(s, &s.far, i, 2*h) {
		return curved
	}
	for j, base := range d.functions {
		near, far := s.near.value(j), s.far.value(j)
		change := math.Abs(near - base)
		if bends := math.Abs(far-2*near+base) > bendShare*change; bends && change > clearBend*d.terms(j, base) {
			return curved
		} else if !bends && change > clearChange*math.Abs(base) {
			r = linear
		}
	}
	return r
}
