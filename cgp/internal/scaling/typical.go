package scaling

import (
	"math"
	"slices"

	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/nlp"
)

// A start of zero says nothing about a variable's units, and a solution may be
// far smaller than the start. This file finds each variable's typical length.

const (
	// Small is the share of a length below which a value tells of another scale.
	Small = 1e-3
	// shorter is the share of a length at which it is worth replacing.
	shorter = 0.01
	// large is the length above which a variable that starts near zero is no
	// longer taken to be of order one.
	large = 1e4
	// roundingTrace is the value, beside the largest variable, that is put down
	// to rounding about zero.
	roundingTrace = 1e-13
	// shortest keeps the squares of lengths from underflowing.
	shortest = 1e-100
)

// Guess sets the lengths from x, the start and the bounds alone. A variable is
// of order one unless its value or its box says otherwise.
func (s *Scale) Guess(x []float64) {
	widest := dense.MaxAbs(x)
	for i, v := range x {
		if v = dense.Max(math.Abs(v), math.Abs(s.problem.Clip(i, s.start[i]))); v < roundingTrace*widest {
			v = 0
		}
		if s.unknown[i] = v == 0; v == 0 {
			v = s.nearestBound(i)
		}
		if v >= Small {
			v = dense.Max(v, 1)
		}
		s.Typical[i] = s.problem.WithinBox(i, v)
	}
	clear(s.Peak)
	s.MeasureVariables(x)
}

// nearestBound returns the size of variable i's smallest bound other than zero, or 1 if that is less.
func (s *Scale) nearestBound(i int) float64 {
	least := 1.0
	for _, bound := range [...]float64{s.problem.Lower[i], s.problem.Upper[i]} {
		if bound != 0 {
			least = dense.Min(least, math.Abs(bound))
		}
	}
	return least
}

// Unknown says whether variable i's length is still a mere guess.
func (s *Scale) Unknown(i int) bool { return s.unknown[i] && !s.problem.Fixed(i) }

// AnyUnknown says whether any variable's length may be a mere guess.
func (s *Scale) AnyUnknown() bool { return slices.Contains(s.unknown, true) }

// Set gives variable i a length for which there is evidence. Measure must follow.
func (s *Scale) Set(i int, length float64) {
	s.Typical[i], s.unknown[i] = s.problem.WithinBox(i, dense.Max(length, shortest)), false
}

// influence returns, for each variable, the least and the greatest move that
// changes one of the functions by as much as its value and its terms. The
// greatest is zero for a variable on which nothing has a slope.
func (s *Scale) influence(p *nlp.Point, withObjective bool) (least, most []float64) {
	least, most = s.work[:len(p.X)], s.work[len(p.X):]
	for i := range least {
		least[i], most[i] = math.Inf(1), 0
	}
	note := func(value float64, grad []float64) {
		magnitude := math.Abs(value) + dense.AbsDot(grad, p.X)
		for i, g := range grad {
			if g != 0 && magnitude > 0 {
				length := magnitude / math.Abs(g)
				least[i], most[i] = dense.Min(least[i], length), dense.Max(most[i], length)
			}
		}
	}
	if withObjective {
		note(p.F, p.Grad)
	}
	for j, c := range p.C {
		note(c, p.Row(j))
	}
	return least, most
}

// Refine revises the guess for variables below one, now that the first
// derivatives are known. Such a variable is taken to be of order one unless every
// function says that it is far smaller, or far larger.
func (s *Scale) Refine(p *nlp.Point, withObjective bool) {
	least, most := s.influence(p, withObjective)
	widest := dense.MaxAbs(p.X)
	for i, x := range p.X {
		start := math.Abs(s.problem.Clip(i, s.start[i]))
		switch x = math.Abs(x); {
		case x >= 1 || most[i] == 0:
		case most[i] < roundingTrace*widest:
			s.Set(i, 1) // a singular slope suggests any length
		case most[i] < Small:
			length := max(least[i], Small*most[i], start)
			if widest > 0 {
				length = min(length, large*max(widest, start))
			}
			s.Set(i, length)
		case min(least[i], widest) > large:
			s.Set(i, min(least[i], widest))
		default:
			s.Set(i, max(s.Typical[i], 1))
			s.unknown[i] = x < Small
		}
	}
	s.borrow(most)
	s.Measure(p)
}

// borrow gives the variables on which nothing has a slope the length of the others,
// if those agree in being far from one.
func (s *Scale) borrow(influence []float64) {
	least, most := math.Inf(1), 0.0
	for i, length := range s.Typical {
		if !s.unknown[i] && !s.problem.Fixed(i) {
			least, most = dense.Min(least, length), dense.Max(most, length)
		}
	}
	for i, unknown := range s.unknown {
		if unknown && influence[i] == 0 && most > 0 && (most < Small || least > large) {
			s.Typical[i] = s.problem.WithinBox(i, dense.Clamp(1, least, most))
		}
	}
}

// ShortenBySlopes shortens each length that is far above both its variable and
// every function's influence at p. It reports any change.
func (s *Scale) ShortenBySlopes(p *nlp.Point) (changed bool) {
	_, most := s.influence(p, true)
	for i, length := range most {
		changed = length > 0 && s.shorten(i, length, p.X[i]) || changed
	}
	return s.adopt(p, changed)
}

// ShortenBySecant shortens each length over which the curvature in the secant
// would dwarf the given magnitude of the objective. It reports any change.
func (s *Scale) ShortenBySecant(p *nlp.Point, secant *nlp.Secant, magnitude float64, onlyUnknown bool) (changed bool) {
	energy := -1.0
	for i, x := range p.X {
		if s.unknown[i] = s.unknown[i] && math.Abs(x) < Small*s.Typical[i]; onlyUnknown && !s.unknown[i] {
			continue
		}
		if energy < 0 {
			energy = math.Sqrt(magnitude) * math.Sqrt(dense.AbsDot(secant.S, secant.Y))
		}
		// For a convex model yᵢ² <= Wᵢᵢ·sᵀy, so this is at least √(magnitude/Wᵢᵢ).
		// A steep function makes it far too short, so it is approached in stages.
		if length := energy / math.Abs(secant.Y[i]); length > 0 {
			changed = s.shorten(i, max(length, Small*Small*s.Typical[i], roundingTrace*dense.MaxAbs(p.X)), x) || changed
		}
	}
	return s.adopt(p, changed)
}

// ShortenTiny shortens the length of each variable that is far below it, after a
// move of a tiny share of those lengths was already far too long. It reports any change.
func (s *Scale) ShortenTiny(p *nlp.Point) (changed bool) {
	for i, x := range p.X {
		changed = s.shorten(i, Small*Small*s.Typical[i], x) || changed
	}
	return s.adopt(p, changed)
}

// Lengthen makes variable i the given factor longer than its size. Measure must follow.
func (s *Scale) Lengthen(i int, factor float64) (changed bool) {
	length := s.problem.WithinBox(i, factor*s.Size[i])
	const worthwhile = 10
	if changed = length > worthwhile*s.Size[i] && dense.Finite(length); changed {
		s.Typical[i] = length
	}
	return changed
}

func (s *Scale) shorten(i int, length, x float64) bool {
	if length = max(length, math.Abs(x), shortest); !(length < shorter*s.Typical[i]) || s.problem.Fixed(i) {
		return false
	}
	s.Typical[i] = length
	return true
}

// adopt drops what was learnt in terms of lengths that have changed.
func (s *Scale) adopt(p *nlp.Point, changed bool) bool {
	if changed {
		clear(s.Peak)
		clear(s.learnt)
		clear(s.Measured)
		s.Measure(p)
	}
	return changed
}
