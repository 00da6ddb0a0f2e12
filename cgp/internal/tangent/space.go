// Package tangent splits the space of moves into those that keep a set of
// constraints as they are, and those normal to them. Lengths and angles are those of
// scaled variables, where each entry of a move is divided by its variable's size.
package tangent

import (
	"math"

	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/nlp"
)

// Dependence is the sine below which a row counts as a combination of others.
const Dependence = 1e-8

// Space is the tangent space of a working set at a point. It holds the QR factors of
// the rows' scaled gradients on the free variables.
type Space struct {
	// Rows lists the rows that are independent.
	Rows []int
	// LeastSine is the least angle between a row and the span of those before it.
	LeastSine float64

	// weight is the size of each free variable, and zero for a held one.
	size, weight    []float64
	n, free, stride int
	q, t            []float64
	work, along     []float64
}

// Init makes room for m rows, and for variables whose sizes are kept in size.
func (s *Space) Init(size []float64, m int, arena *dense.Arena) {
	n := len(size)
	k := min(n, m) + 1
	s.size, s.n, s.stride, s.Rows, s.weight = size, n, k, arena.Indices(k)[:0], arena.Vector(n)
	s.q, s.t, s.work, s.along = arena.Vector(k*n), arena.Vector(k*k), arena.Vector(2*n), arena.Vector(k)
}

// Build sets the space. It leaves out a row that depends on those before it.
func (s *Space) Build(p *nlp.Point, rows []int, side []nlp.Side, poller dense.Poller) {
	size, weight := s.size[:len(side)], s.weight[:len(side)]
	s.Rows, s.free, s.LeastSine = s.Rows[:0], 0, 1
	for i, held := range side {
		if weight[i] = 0; held == nlp.Free {
			weight[i] = size[i]
			s.free++
		}
	}
	for _, j := range rows {
		poller.Poll()
		k, whole := len(s.Rows), 0.0
		q := s.normal(k)[:len(side)]
		for i, a := range p.Row(j)[:len(side)] {
			q[i], whole = a*weight[i], dense.Max(whole, math.Abs(a)*size[i])
		}
		length := s.split(q)
		if !(length > Dependence*whole) || k == s.free {
			s.LeastSine = 0
			continue
		}
		dense.Scale(q, 1/length)
		for i, c := range s.along[:k] {
			s.t[i*s.stride+k] = c
		}
		s.t[k*s.stride+k], s.Rows, s.LeastSine = length, append(s.Rows, j), dense.Min(s.LeastSine, length/whole)
	}
}

// Dimension returns the number of independent tangent moves.
func (s *Space) Dimension() int { return s.free - len(s.Rows) }

func (s *Space) normal(k int) []float64 { return s.q[k*s.n : (k+1)*s.n] }

// split takes the normal part out of v, leaves its coordinates in along, and returns what is left of its length.
func (s *Space) split(v []float64) float64 { return dense.Split(s.along[:len(s.Rows)], v, s.q, s.n) }

// Project replaces the scaled vector v by its tangent part.
func (s *Space) Project(v []float64) {
	for i, w := range s.weight {
		if w == 0 {
			v[i] = 0
		}
	}
	s.split(v)
}

// Multipliers writes the least-squares multipliers for a gradient, but zero for an
// inequality's that is negative. It returns the length of the scaled gradient's tangent part.
func (s *Space) Multipliers(lambda, grad []float64, equality []bool) (remainder float64) {
	descent := s.work[:len(grad)]
	for i, w := range s.weight[:len(grad)] {
		descent[i] = -grad[i] * w
	}
	remainder = s.split(descent)
	clear(lambda)
	for k := len(s.Rows) - 1; k >= 0; k-- {
		row := s.t[k*s.stride:][:len(s.Rows)]
		s.along[k] = (s.along[k] - dense.Dot(row[k+1:], s.along[k+1:])) / row[k]
		if j := s.Rows[k]; equality[j] || s.along[k] > 0 {
			lambda[j] = s.along[k]
		}
	}
	return remainder
}

// AddNormalMove adds to an unscaled move the shortest one that makes the rows'
// linearisations at p zero.
func (s *Space) AddNormalMove(move []float64, p *nlp.Point) {
	normal := s.work[:len(move)]
	clear(normal)
	for k, j := range s.Rows {
		rest := -p.C[j] - dense.Dot(move, p.Row(j))
		for i, c := range s.along[:k] {
			rest -= s.t[i*s.stride+k] * c
		}
		s.along[k] = rest / s.t[k*s.stride+k]
		dense.AddScaled(normal, s.along[k], s.normal(k))
	}
	for i, w := range s.weight[:len(move)] {
		move[i] += w * normal[i]
	}
}

// Reduce keeps of an unscaled symmetric matrix only its block on the tangent space. Each
// normal direction gets a positive curvature instead, of at least floor in scaled variables.
func (s *Space) Reduce(matrix []float64, floor float64, poller dense.Poller) {
	n := s.n
	size, a, b := s.size[:n], s.work[:n], s.work[n:][:n]
	for i, w := range s.weight {
		if w != 0 {
			continue
		}
		own := math.Abs(matrix[i*n+i])
		for k := range n {
			matrix[i*n+k], matrix[k*n+i] = 0, 0
		}
		matrix[i*n+i] = dense.Max(floor/size[i]/size[i], own)
	}
	for k := range s.Rows {
		poller.Poll()
		q, curvature := s.normal(k)[:n], floor
		for i, v := range q {
			a[i] = v * size[i]
			curvature += a[i] * a[i] * math.Abs(matrix[i*n+i])
		}
		// M - abᵀ - baᵀ, with these a and b, has that curvature along the normal, and no coupling to it.
		dense.Multiply(b, matrix, a)
		excess := (dense.Dot(a, b) + curvature) / 2
		for i, v := range q {
			a[i] = v / size[i]
			b[i] -= excess * a[i]
		}
		for i, ai := range a {
			if row, bi := matrix[i*n:][:n], b[i]; ai != 0 || bi != 0 {
				for l := range row {
					row[l] -= ai*b[l] + bi*a[l]
				}
			}
		}
	}
}
