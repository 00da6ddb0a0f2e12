package nlp

import (
	"math"
	"slices"

	"cgplab/cgp/internal/dense"
)

// Point is an x with the values and first derivatives there. F and Grad belong
// to the objective that is minimised.
type Point struct {
	X, C []float64
	F    float64
	// Jac is row-major, with one row for each of C.
	Grad, Jac []float64
}

// Init makes room for a point of p, whose objective is not yet known.
func (pt *Point) Init(p *Problem, arena *dense.Arena) {
	pt.X, pt.C, pt.Grad, pt.Jac = arena.Vector(p.N), arena.Vector(p.M), arena.Vector(p.N), arena.Vector(p.M*p.N)
	pt.F = math.NaN()
}

// Row returns the gradient of row j.
func (pt *Point) Row(j int) []float64 { return pt.Jac[j*len(pt.X) : (j+1)*len(pt.X)] }

// CopyValues copies all but the derivatives.
func (pt *Point) CopyValues(from *Point) {
	copy(pt.X, from.X)
	copy(pt.C, from.C)
	pt.F = from.F
}

// Copy copies everything.
func (pt *Point) Copy(from *Point) {
	pt.CopyValues(from)
	copy(pt.Grad, from.Grad)
	copy(pt.Jac, from.Jac)
}

// Clone returns a copy with storage of its own.
func (pt *Point) Clone() *Point {
	return &Point{slices.Clone(pt.X), slices.Clone(pt.C), pt.F, slices.Clone(pt.Grad), slices.Clone(pt.Jac)}
}

// WorkingSet is a guess at the active constraints, with the rows' multipliers.
type WorkingSet struct {
	Rows []int
	// Lambda has an entry for every row, which is zero outside Rows.
	Lambda []float64
	// Side has an entry for every variable.
	Side []Side
}

// Init makes w hold the fixed variables of p alone.
func (w *WorkingSet) Init(p *Problem, arena *dense.Arena) {
	w.Rows, w.Lambda, w.Side = arena.Indices(p.M)[:0], arena.Vector(p.M), arena.Bytes(p.N)
	w.Clear(p)
}

// Clear lets go of all but the fixed variables of p.
func (w *WorkingSet) Clear(p *Problem) {
	w.Rows = w.Rows[:0]
	clear(w.Lambda)
	for i := range w.Side {
		if w.Side[i] = Free; p.Fixed(i) {
			w.Side[i] = Pinned
		}
	}
}

// IsVertex says whether w leaves no freedom, given that its rows are independent.
func (w *WorkingSet) IsVertex() bool {
	free := -len(w.Rows)
	for _, side := range w.Side {
		if side == Free {
			free++
		}
	}
	return free <= 0
}

// Copy makes w the same as from.
func (w *WorkingSet) Copy(from *WorkingSet) {
	w.Rows = append(w.Rows[:0], from.Rows...)
	copy(w.Lambda, from.Lambda)
	copy(w.Side, from.Side)
}

// Secant is a move S, and the change Y in the Lagrangian's gradient over it.
type Secant struct {
	S, Y []float64
	// Defect is the change in the Lagrangian, less what the trapezoid rule on its
	// gradients gives. It is zero on a quadratic.
	Defect float64
}

// Init makes room for n variables.
func (sec *Secant) Init(n int, arena *dense.Arena) { sec.S, sec.Y = arena.Vector(n), arena.Vector(n) }

// Between sets the secant from one point to another, for the multipliers of w.
func (sec *Secant) Between(from, to *Point, w *WorkingSet) {
	s, slopes := sec.S, 0.0
	y, x0, x1, before, after := sec.Y[:len(s)], from.X[:len(s)], to.X[:len(s)], from.Grad[:len(s)], to.Grad[:len(s)]
	for i := range s {
		s[i], y[i] = x1[i]-x0[i], after[i]-before[i]
		slopes += s[i] * (before[i] + after[i])
	}
	sec.Defect = to.F - from.F - slopes/2
	for _, j := range w.Rows {
		lambda, before, after, slopes := w.Lambda[j], from.Row(j)[:len(s)], to.Row(j)[:len(s)], 0.0
		for i, move := range s {
			y[i] += lambda * (after[i] - before[i])
			slopes += move * (before[i] + after[i])
		}
		sec.Defect += lambda * (to.C[j] - from.C[j] - slopes/2)
	}
}

// TermsAt is the size of the second-order terms at x, as far as the secant shows them.
func (sec *Secant) TermsAt(x []float64) float64 {
	effect := 0.0
	for i, y := range sec.Y {
		effect = dense.Max(effect, math.Abs(y*x[i]))
	}
	return effect * (effect / dense.AbsDot(sec.S, sec.Y))
}

// Scatter returns a fixed number in ±[0.5, 1] that looks random in i. A move
// with these entries shares no symmetry with the problem.
func Scatter(i int) float64 {
	bits := (uint64(i) + 1) * 0x9e3779b97f4a7c15 // 2⁶⁴ over the golden ratio
	bits = (bits ^ bits>>29) * 0xbf58476d1ce4e5b9
	fraction := float64(bits>>11) / (1 << 53)
	if fraction < 0.5 {
		return fraction - 1
	}
	return fraction
}
