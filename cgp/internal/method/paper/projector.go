package paper

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/nlp"
)

// dependence is the sine below which gradients are dependent to rounding.
const dependence = 1e-12

// projector applies the paper's matrices P and B of (2) for the working set J,
// from one factorisation and without forming them.
type projector struct {
	problem *nlp.Problem
	factors dense.Projection
	// J indexes the problem's constraints, gJ holds their values and a their
	// gradients, one per row.
	J           []int
	gJ, a       []float64
	w, triangle []float64
}

func (p *projector) allocate(problem *nlp.Problem, metric *dense.Metric, arena *dense.Arena) {
	p.problem, p.w, p.triangle = problem, arena.Vector(problem.N), arena.Vector(problem.N+1)
	p.factors.Init(metric, len(problem.Names), arena)
}

// selectActive makes J the constraints with g > -ε at the point.
func (p *projector) selectActive(at *nlp.Point, epsilon float64) {
	l := p.problem
	p.J, p.gJ, p.a = p.J[:0], p.gJ[:0], p.a[:0]
	for j, g := range at.C {
		if g > -epsilon {
			p.J, p.gJ, p.a = append(p.J, j), append(p.gJ, g), append(p.a, at.Row(j)...)
		}
	}
	for k, b := range l.Bounds {
		if g := b.At(at.X); g > -epsilon && !l.Fixed(b.Variable) {
			clear(p.w)
			p.w[b.Variable] = float64(b.Side)
			p.J, p.gJ, p.a = append(p.J, l.M+k), append(p.gJ, g), append(p.a, p.w...)
		}
	}
}

// logDeterminant returns log det(AᵀA) on the free variables, from a QR factor
// because the determinant itself overflows. It is -Inf for dependent gradients.
func (p *projector) logDeterminant() float64 {
	k, free := len(p.J), p.factors.Free
	if k == 0 {
		return 0
	}
	if k > free {
		return math.Inf(-1)
	}
	a := mat.NewDense(free, k, nil)
	lengths := make([]float64, k)
	for j := range k {
		p.factors.Gather(p.w, p.a[j*p.problem.N:])
		a.SetCol(j, p.w[:free])
		lengths[j] = dense.Norm(p.w[:free])
	}
	var qr mat.QR
	qr.Factorize(a)
	var r mat.Dense
	qr.RTo(&r)
	sum := 0.0
	for j, length := range lengths {
		diagonal := math.Abs(r.At(j, j))
		if diagonal <= dependence*length {
			return math.Inf(-1)
		}
		sum += 2 * math.Log(diagonal)
	}
	return sum
}

// factorise is the iteration's one factorisation. It fails if A is singular.
func (p *projector) factorise() bool {
	p.factors.Clear()
	for j := range p.J {
		p.factors.Transform(p.w, p.a[j*p.problem.N:])
		length := p.factors.Split(p.triangle, p.w)
		if !(length > 0) {
			return false
		}
		p.factors.Append(p.triangle, p.w, length)
	}
	return true
}

// project sets descent to -Pv and lambda to -Bv.
func (p *projector) project(descent, lambda, v []float64) {
	p.factors.Transform(p.w, v)
	dense.Scale(p.w, -1)
	p.factors.Split(lambda, p.w)
	p.factors.SolveTriangle(lambda)
	clear(descent)
	p.addBack(descent)
}

// lift sets d to base + Bᵀu.
func (p *projector) lift(d, base, u []float64) {
	copy(p.triangle, u)
	p.factors.SolveTriangleTransposed(p.triangle)
	clear(p.w)
	p.factors.AddRange(p.w, p.triangle)
	copy(d, base)
	p.addBack(d)
}

// addBack adds R⁻¹w to d.
func (p *projector) addBack(d []float64) {
	p.factors.SolveUpper(p.w)
	for i, v := range p.factors.Order[:p.factors.Free] {
		d[v] += p.w[i]
	}
}

// solveGram sets out to (AᵀHA)⁻¹g.
func (p *projector) solveGram(out, g []float64) {
	copy(out, g)
	p.factors.SolveTriangleTransposed(out)
	p.factors.SolveTriangle(out)
}
