package dense

import (
	"math"
)

// Projection is the conjugate projection (2) in factored form. With A the
// working constraints' gradients on the free variables and H = R⁻¹R⁻ᵀ, it holds
// the thin factorisation R⁻ᵀA = QT, and updates it as the working set changes.
// It must be cleared whenever the values of B change.
type Projection struct {
	*Metric
	// Rank is the number of columns of A.
	Rank int

	stride int
	q      []float64 // one column of Q per row
	t      []float64 // upper triangular, row-major
	spare  []float64
	rebuilding
}

// Init makes room for at most the given number of columns. The projection
// reorders the metric's variables, but leaves its values to its owner.
func (p *Projection) Init(metric *Metric, columns int, arena *Arena) {
	n := metric.n
	p.Metric, p.Rank = metric, 0
	p.stride = min(n, columns) + 1 // Hold and Release borrow one more
	p.q = arena.Vector(p.stride * n)
	p.t = arena.Vector(p.stride * p.stride)
	p.spare = arena.Vector(p.stride)
	p.initPanel(arena)
}

func (p *Projection) column(j int) []float64 { return p.q[j*p.n : j*p.n+p.Free] }

func (p *Projection) triangleRow(i, from, to int) []float64 {
	return p.t[i*p.stride+from : i*p.stride+to]
}

// Clear empties A.
func (p *Projection) Clear() { p.Rank = 0 }

// Transform sets w to R⁻ᵀa, for a gradient a.
func (p *Projection) Transform(w, a []float64) {
	p.Gather(w, a)
	p.SolveTransposed(w)
}

// Split takes the part in Q's range out of w, writes its coordinates to along, and
// returns the length of what is left.
func (p *Projection) Split(along, w []float64) float64 {
	return Split(along[:p.Rank], w[:p.Free], p.q, p.n)
}

// Append adds a column, given the results of Split on it.
func (p *Projection) Append(along, w []float64, length float64) {
	k := p.Rank
	q, scale := p.column(k), 1/length
	for i := range q {
		q[i] = scale * w[i]
	}
	for i, c := range along[:k] {
		p.t[i*p.stride+k], p.t[k*p.stride+i] = c, 0
	}
	p.t[k*p.stride+k] = length
	p.Rank++
}

// Remove deletes column j.
func (p *Projection) Remove(j int) {
	k := p.Rank
	for i := range k {
		row := p.triangleRow(i, j, k)
		copy(row, row[1:])
	}
	for i := j; i < k-1; i++ {
		upper, lower := p.triangleRow(i, i, k-1), p.triangleRow(i+1, i, k-1)
		g, _ := givens(upper[0], lower[0])
		g.apply(upper, lower)
		lower[0] = 0
		g.apply(p.column(i), p.column(i+1))
	}
	p.Rank--
}

// Hold takes a variable out of the free set. Its axis must be independent of A.
func (p *Projection) Hold(variable int) {
	from := p.hold(variable)
	k, last := p.Rank, p.Free
	if k == 0 {
		return
	}
	p.Free++ // Q still has the variable's row, now as its last
	for j := range k {
		q := p.column(j)
		carried := q[from]
		for i := from; i < last; i++ {
			cos, sin, next := p.cos[i], p.sin[i], q[i+1]
			q[i], carried = cos*carried+sin*next, cos*next-sin*carried
		}
		q[last] = carried
	}
	// Rotate that row's weight into an extra column, which is then dropped.
	extra, extraRow := p.column(k), p.triangleRow(k, 0, k)
	clear(extra)
	extra[last] = 1
	if length := p.Split(p.spare, extra); length > 0 {
		Scale(extra, 1/length)
	}
	clear(extraRow)
	for j := k - 1; j >= 0; j-- {
		q := p.column(j)
		g, _ := givens(extra[last], q[last])
		g.apply(extra, q)
		g.apply(extraRow[j:], p.triangleRow(j, j, k))
	}
	p.Free--
}

// Release frees a held variable. entries has its entry in each column of A.
func (p *Projection) Release(variable int, entries []float64) {
	last, k := p.Free, p.Rank
	p.release(variable)
	if k == 0 {
		return
	}
	// The new row of R⁻ᵀA is one more step of forward substitution.
	above, newRow := p.work[:last], p.triangleRow(k, 0, k)
	for i := range above {
		above[i] = p.r[i*p.n+last]
	}
	copy(newRow, entries)
	for j := range k {
		q := p.column(j)
		q[last] = 0
		AddScaled(newRow[j:], -Dot(above, q), p.triangleRow(j, j, k))
	}
	Scale(newRow, 1/p.r[last*p.n+last])
	extra := p.column(k)
	clear(extra)
	extra[last] = 1
	for j := range k {
		row := p.triangleRow(j, j, k)
		g, _ := givens(row[0], newRow[j])
		g.apply(row, newRow[j:])
		g.apply(p.column(j), extra)
	}
}

// SolveTriangle replaces c by T⁻¹c.
func (p *Projection) SolveTriangle(c []float64) { solveUpper(p.t, p.stride, c[:p.Rank]) }

// SolveTriangleTransposed replaces b by T⁻ᵀb.
func (p *Projection) SolveTriangleTransposed(b []float64) { solveTransposed(p.t, p.stride, b[:p.Rank]) }

// AddRange adds Qb to w.
func (p *Projection) AddRange(w, b []float64) {
	w = w[:p.Free]
	for j, c := range b[:p.Rank] {
		AddScaled(w, c, p.q[j*p.n:])
	}
}

// ColumnLengths writes the lengths of the columns of R⁻ᵀA, to within a factor √Rank.
func (p *Projection) ColumnLengths(lengths []float64) {
	lengths = lengths[:p.Rank]
	clear(lengths)
	for i := range lengths {
		for j, v := range p.triangleRow(i, i, p.Rank) {
			if v = math.Abs(v); v > lengths[i+j] {
				lengths[i+j] = v
			}
		}
	}
}
