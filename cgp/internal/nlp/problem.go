// Package nlp holds a numbered nonlinear programme, a point of it, and the one
// gateway through which the user's functions are called.
package nlp

import "gonum.org/v1/gonum/mat"

const (
	// Epsilon is the spacing of float64 numbers at 1.
	Epsilon = 0x1p-52
	// Rounding is the relative error that a few operations leave.
	Rounding = 4 * Epsilon
	// GradientRounding is the relative error allowed to a difference of gradients.
	GradientRounding = 1e3 * Epsilon
)

// Problem has N variables and M rows. Its constraints are numbered with the
// rows first, followed by the finite bounds.
type Problem struct {
	N, M int
	// Equality marks the rows c(x) = 0. The others are c(x) <= 0.
	Equality []bool
	// Lower and Upper are infinite where there is no bound.
	Lower, Upper []float64
	Bounds       []Bound
	// Names has an entry for each row and each of Bounds.
	VarNames, Names []string
	Maximize        bool
	// Functions are called only through a Gateway.
	Functions Functions
}

// Functions are the user's. All but Objective may be nil.
type Functions struct {
	Objective func(x []float64) float64
	Gradient  func(grad, x []float64)
	// Separate holds the first rows, and System computes the rest.
	Separate []Row
	System   func(c, x []float64)

	Jacobian       func(jac *mat.Dense, x []float64)
	SparseJacobian func(values, x []float64)
	Hessian        func(hess *mat.SymDense, x []float64, weight float64, lambda []float64)
	SparseHessian  func(values, x []float64, weight float64, lambda []float64)
	// JacobianPattern counts its rows from the first of System, and
	// HessianPattern covers the lower triangle. Either may repeat an entry.
	JacobianPattern, HessianPattern Pattern
}

// Row is a constraint with functions of its own.
type Row struct {
	Func func(x []float64) float64
	Grad func(grad, x []float64)
}

// Pattern lists the entries of a sparse matrix.
type Pattern struct{ Rows, Cols []int }

// Side says at which of its bounds a variable is held.
type Side = int8

// AtLower and AtUpper are also the signs of the bounds' gradients.
const (
	AtLower Side = -1
	Free    Side = 0
	AtUpper Side = 1
	// Pinned is a variable whose bounds are equal.
	Pinned Side = 2
)

// Bound is one finite bound: Side·(x - Value) <= 0.
type Bound struct {
	Variable int
	Side     Side
	Value    float64
}

// At returns the bound's left side at x.
func (b Bound) At(x []float64) float64 {
	if b.Side == AtLower {
		return b.Value - x[b.Variable]
	}
	return x[b.Variable] - b.Value
}

// Clip returns the value within variable i's bounds that is nearest to v.
func (p *Problem) Clip(i int, v float64) float64 {
	if v < p.Lower[i] {
		return p.Lower[i]
	}
	if v > p.Upper[i] {
		return p.Upper[i]
	}
	return v
}

// Reflect returns x + move, or x - move if only that is within variable i's bounds.
func (p *Problem) Reflect(i int, x, move float64) float64 {
	forward, back := p.Clip(i, x+move), p.Clip(i, x-move)
	if forward != x+move && (back-x)*(back-x) > (forward-x)*(forward-x) {
		return back
	}
	return forward
}

// Room returns the distance from the value v to variable i's nearer bound.
func (p *Problem) Room(i int, v float64) float64 { return min(p.Upper[i]-v, v-p.Lower[i]) }

// NearerBound returns the side on which variable i has less room at the value v.
func (p *Problem) NearerBound(i int, v float64) Side {
	if p.Upper[i]-v < v-p.Lower[i] {
		return AtUpper
	}
	return AtLower
}

// Fixed says whether variable i's bounds are equal.
func (p *Problem) Fixed(i int) bool { return p.Lower[i] == p.Upper[i] }

// WithinBox limits a length to the distance between variable i's bounds.
func (p *Problem) WithinBox(i int, length float64) float64 {
	if width := p.Upper[i] - p.Lower[i]; width > 0 && width < length {
		return width
	}
	return length
}

// Violation returns by how much the value c breaks row j.
func (p *Problem) Violation(j int, c float64) float64 {
	if c < 0 {
		if p.Equality[j] {
			return -c
		}
		return 0
	}
	return c
}

// Satisfied says whether the rows' values c hold exactly.
func (p *Problem) Satisfied(c []float64) bool {
	for j, v := range c {
		if p.Violation(j, v) != 0 {
			return false
		}
	}
	return true
}

// Signed converts between the user's objective and the one that is minimised.
func (p *Problem) Signed(f float64) float64 {
	if p.Maximize {
		return 0 - f
	}
	return f
}

// HasGradient says whether the user gave row j's gradient.
func (p *Problem) HasGradient(j int) bool {
	f := &p.Functions
	if j < len(f.Separate) {
		return f.Separate[j].Grad != nil
	}
	return f.Jacobian != nil || f.SparseJacobian != nil
}

// HasAllGradients says whether nothing needs finite differences.
func (p *Problem) HasAllGradients() bool {
	for j := range min(p.M, len(p.Functions.Separate)+1) {
		if !p.HasGradient(j) {
			return false
		}
	}
	return p.Functions.Gradient != nil
}

// HasHessian says whether the Lagrangian's Hessian is given, with every gradient.
func (p *Problem) HasHessian() bool {
	return (p.Functions.Hessian != nil || p.Functions.SparseHessian != nil) && p.HasAllGradients()
}
