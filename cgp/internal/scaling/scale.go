// Package scaling gives each variable and row a size in its own units. Steps,
// tolerances and finite differences are all relative to these sizes, so that a
// run does not depend on the units in which the problem was written.
package scaling

import (
	"math"

	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/nlp"
)

const (
	// DefaultTolerance is the KKT tolerance for which the figures below hold.
	DefaultTolerance = 1e-6
	// EqualityTolerance is the violation allowed to an equality, relative to its terms.
	EqualityTolerance = 1e-10
	// equalityCeiling is the most that is allowed in the user's units, unless
	// rounding demands more. Users check feasibility in those units.
	equalityCeiling = 1e-9
	// vanishingTerms is the share of a row's size below which its terms count as
	// zero. A double root such as x² = 0 is never small beside its own terms.
	vanishingTerms = 1e-10
	// HiddenRounding is the share of a size that may be the rounding error of
	// constants, which no gradient shows.
	HiddenRounding = 1e-14
	// NoiseMargin is the multiple of a function's noise within which a value may be noise alone.
	NoiseMargin = 4
)

// Scale holds the sizes at one point.
type Scale struct {
	// Typical is each variable's natural length, and Size the larger of that and |x|.
	Typical, Size []float64
	// Row is each row's Σ|∂c/∂xᵢ|·Sizeᵢ, and Peak the greatest so far. Terms is
	// the same sum with |xᵢ|.
	Row, Peak, Terms []float64
	// Noise is the error in each row's value.
	Noise []float64
	// Measured is the noise that sampling found in each row, and MeasuredF that
	// in the objective. They are zero for a function that is only rounded.
	Measured  []float64
	MeasuredF float64
	// Precision is the relative error of the functions' terms.
	Precision float64

	problem *nlp.Problem
	start   []float64
	// unknown marks the variables whose Typical rests on no evidence.
	unknown []bool
	// learnt is the rounding error that corrections have met in each row, over Row.
	learnt []float64
	// leniency widens the tolerances in step with a KKT tolerance above the default.
	leniency float64
	work     []float64
}

// Init prepares s for a run from start.
func (s *Scale) Init(p *nlp.Problem, start []float64, tolerance, precision float64, arena *dense.Arena) {
	n, m := p.N, p.M
	*s = Scale{
		Typical: arena.Vector(n), Size: arena.Vector(n), unknown: arena.Flags(n), work: arena.Vector(2 * n),
		Row: arena.Vector(m), Peak: arena.Vector(m), Terms: arena.Vector(m), Noise: arena.Vector(m),
		Measured: arena.Vector(m), learnt: arena.Vector(m),
		Precision: max(precision, nlp.Epsilon), problem: p, start: start, leniency: max(1, tolerance/DefaultTolerance),
	}
}

// MeasureVariables updates Size for the point x.
func (s *Scale) MeasureVariables(x []float64) {
	for i, v := range x {
		s.Size[i] = dense.Max(s.Typical[i], math.Abs(v))
	}
}

// Measure updates all sizes for a point with its Jacobian.
func (s *Scale) Measure(p *nlp.Point) {
	s.MeasureVariables(p.X)
	for j := range p.C {
		row := p.Row(j)
		size, x := s.Size[:len(row)], p.X[:len(row)]
		total, terms := 0.0, 0.0
		for i, a := range row {
			a = math.Abs(a)
			total, terms = total+a*size[i], terms+a*math.Abs(x[i])
		}
		s.Row[j], s.Peak[j], s.Terms[j] = total, dense.Max(s.Peak[j], total), terms
		s.Noise[j] = dense.Max(2*s.Precision*terms, dense.Max(s.learnt[j]*total, s.Measured[j]))
	}
}

// Length returns the largest entry of a move, relative to its variable's size.
func (s *Scale) Length(move []float64) float64 { return dense.RelativeLength(move, s.Size) }

// Force is the size of the largest term λ∇c that the given rows add to the Lagrangian's gradient.
func (s *Scale) Force(rows []int, lambda []float64) (largest float64) {
	for _, j := range rows {
		largest = dense.Max(largest, math.Abs(lambda[j])*s.Row[j])
	}
	return largest
}

// ExcessNoise is the error in row j beyond the rounding of its terms.
func (s *Scale) ExcessNoise(j int) float64 { return s.Noise[j] - 2*nlp.Epsilon*s.Terms[j] }

// Tolerance is the violation of an equality that the solver aims to stay within.
func (s *Scale) Tolerance(j int) float64 {
	relative := EqualityTolerance * (s.Terms[j] + vanishingTerms*s.Row[j])
	return dense.Max(2*s.Noise[j], s.leniency*dense.Min(relative, equalityCeiling))
}

// LooseTolerance is the violation that is accepted when no correction reduces it.
func (s *Scale) LooseTolerance(j int) float64 {
	// At a double root the gradient falls to the square root of the rounding error.
	const doubleRoot = 1e8
	hidden := dense.Min(HiddenRounding*dense.Min(s.Peak[j], doubleRoot*s.Row[j]), equalityCeiling)
	return dense.Max(dense.Max(s.Tolerance(j), hidden), s.leniency*EqualityTolerance*s.Terms[j])
}

// Tolerates says whether every row's value is within its tolerance.
func (s *Scale) Tolerates(c []float64) bool {
	for j, value := range c {
		if s.problem.Violation(j, value) > s.Tolerance(j) {
			return false
		}
	}
	return true
}

// Vanished says whether row j has all but lost its gradient, as u·v does at zero.
func (s *Scale) Vanished(j int) bool { return s.Row[j] < vanishingTerms*s.Peak[j] }

// Infeasibility returns the largest violation of a row, as a share of its terms.
func (s *Scale) Infeasibility(c []float64) (worst float64) {
	for j, value := range c {
		if v := s.problem.Violation(j, value); v != 0 {
			worst = dense.Max(worst, Ratio(v, s.LooseTolerance(j)/(s.leniency*EqualityTolerance)))
		}
	}
	return worst
}

// LearnRounding puts an error in row j down to rounding, if it is small enough.
// A row with large constants has far more of it than its gradient suggests.
func (s *Scale) LearnRounding(j int, err float64) {
	const harmless = 0.1 // of the tolerance
	if err <= harmless*(EqualityTolerance*s.Terms[j]+HiddenRounding*s.Row[j]) && s.Row[j] > 0 {
		s.learnt[j] = dense.Max(s.learnt[j], 2*err/s.Row[j])
		s.Noise[j] = dense.Max(s.Noise[j], 2*err)
	}
}

// Ratio returns a/b as a residual: 0 for 0/0, and 1 at most or if it is NaN.
func Ratio(a, b float64) float64 {
	if a == 0 {
		return 0
	}
	if a < b {
		return a / b
	}
	return 1
}
