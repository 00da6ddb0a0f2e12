package dense

import "math"

// Metric is a positive definite matrix B = H⁻¹, held as RᵀR with R upper
// triangular. Its variables are ordered with the free ones first, so that the
// leading block of R is the factor of B restricted to them. Holding a variable
// at a bound is thus a reordering, and costs no constraint row.
//
// Vectors "in factor order" are indexed by position; the rest by variable.
type Metric struct {
	// Free is the number of free variables.
	Free int
	// Order lists the variable at each position, and Position is its inverse.
	Order, Position []int

	n    int
	r    []float64
	work []float64
	// cos and sin hold the rotations of the last hold.
	cos, sin []float64
}

// Init makes m the identity on n free variables.
func (m *Metric) Init(n int, arena *Arena) {
	m.n, m.Free, m.Order, m.Position = n, n, arena.Indices(n), arena.Indices(n)
	m.r, m.work, m.cos, m.sin = arena.Vector(n*n), arena.Vector(n), arena.Vector(n), arena.Vector(n)
	for i := range n {
		m.Order[i], m.Position[i], m.r[i*n+i] = i, i, 1
	}
}

// row returns columns from..to-1 of R's row i.
func (m *Metric) row(i, from, to int) []float64 { return m.r[i*m.n+from : i*m.n+to] }

// SetDiagonal sets B to diag(weight / unitᵢ²).
func (m *Metric) SetDiagonal(weight float64, unit []float64) {
	clear(m.r)
	root := math.Sqrt(weight)
	for i, v := range m.Order {
		m.r[i*m.n+i] = root / unit[v]
	}
}

// SetFactor sets B to RᵀR for the row-major upper triangle r, whose columns
// belong to the variables in order (nil for 0, 1, ...). All become free.
func (m *Metric) SetFactor(r []float64, order []int) {
	copy(m.r, r)
	for i := range m.Order {
		m.Order[i] = i
	}
	copy(m.Order, order)
	m.Free = m.n
	m.renumber(0, m.n-1)
}

// Factor returns R, whose columns belong to the variables in Order.
func (m *Metric) Factor() []float64 { return m.r }

// Scale multiplies B by a positive number.
func (m *Metric) Scale(by float64) {
	root := math.Sqrt(by)
	for i := range m.n {
		Scale(m.row(i, i, m.n), root)
	}
}

// ScaleVariable multiplies a variable's row and column of B by a positive number.
func (m *Metric) ScaleVariable(variable int, by float64) {
	column := m.Position[variable]
	for i := range column + 1 {
		m.r[i*m.n+column] *= by
	}
}

// Usable says whether R is finite and has no zero on its diagonal.
func (m *Metric) Usable() bool {
	for i := range m.n {
		if d := m.r[i*m.n+i]; d == 0 || !Finite(d) {
			return false
		}
	}
	return true
}

// Gather writes the free entries of v to w, in factor order.
func (m *Metric) Gather(w, v []float64) {
	for i, variable := range m.Order[:m.Free] {
		w[i] = v[variable]
	}
}

// SolveTransposed replaces w by R⁻ᵀw on the free block, in factor order.
func (m *Metric) SolveTransposed(w []float64) { solveTransposed(m.r, m.n, w[:m.Free]) }

// SolveUpper replaces w by R⁻¹w on the free block, in factor order.
func (m *Metric) SolveUpper(w []float64) { solveUpper(m.r, m.n, w[:m.Free]) }

// MulHeld sets u to R times the held part of d, both in factor order.
func (m *Metric) MulHeld(u, d []float64) {
	for i := range m.n {
		from := max(i, m.Free)
		u[i] = Dot(m.row(i, from, m.n), d[from:])
	}
}

// AddTransposedHeld adds the held part of Rᵀu to out, both in factor order.
// Entries beyond the length of u count as zero.
func (m *Metric) AddTransposedHeld(out, u []float64) {
	for i, v := range u {
		if from := max(i, m.Free); v != 0 {
			AddScaled(out[from:m.n], v, m.row(i, from, m.n))
		}
	}
}

// Curvature sets rs to Rs in factor order, and returns sᵀBs.
func (m *Metric) Curvature(rs, s []float64) float64 {
	rs = rs[:len(m.Order)]
	for i, v := range m.Order {
		rs[i] = s[v]
	}
	mulUpper(m.r, m.n, rs)
	return Dot(rs, rs)
}

// Mul is Curvature, and also sets bs to Bs.
func (m *Metric) Mul(bs, rs, s []float64) float64 {
	sbs := m.Curvature(rs, s)
	copy(m.work, rs)
	mulTransposed(m.r, m.n, m.work)
	for i, v := range m.Order {
		bs[v] = m.work[i]
	}
	return sbs
}

// UpdateBFGS makes B s = y by the BFGS formula, given rs = Rs up to a factor
// and sy = sᵀy > 0. It overwrites rs.
//
// Once R is rotated so that Rs lies along the first axis, its first row carries
// exactly the term that BFGS removes. Replacing that row subtracts nothing, so
// B stays positive definite in floating point.
func (m *Metric) UpdateBFGS(rs, y []float64, sy float64) {
	m.alignFirstRow(rs)
	scale := 1 / math.Sqrt(sy)
	for i, v := range m.Order {
		m.r[i] = scale * y[v]
	}
	m.triangulate()
}

// SubtractOuter takes weight·wwᵀ from B, or as much of it as leaves the given
// share of B's determinant. It takes nothing if the whole would make B indefinite.
func (m *Metric) SubtractOuter(weight float64, w []float64, share float64) {
	p := m.work
	for i, v := range m.Order {
		p[i] = w[v]
	}
	solveTransposed(m.r, m.n, p)
	if kept := 1 - weight*Dot(p, p); kept > 0 && kept < 1 {
		m.alignFirstRow(p)
		Scale(m.row(0, 0, m.n), math.Sqrt(max(kept, share)))
		m.triangulate()
	}
}

// alignFirstRow rotates the rows of R as it would take to turn u onto the first
// axis. That leaves R upper Hessenberg, and overwrites u.
func (m *Metric) alignFirstRow(u []float64) {
	for i := m.n - 2; i >= 0; i-- {
		var g rotation
		g, u[i] = givens(u[i], u[i+1])
		g.apply(m.row(i, i, m.n), m.row(i+1, i, m.n))
	}
}

// triangulate makes a Hessenberg R triangular again.
func (m *Metric) triangulate() {
	for i := range m.n - 1 {
		m.eliminateBelow(i, i)
	}
}

// AddOuter adds weight²·aaᵀ to B.
func (m *Metric) AddOuter(weight float64, a []float64) {
	w := m.work
	for i, v := range m.Order {
		w[i] = weight * a[v]
	}
	for i := range m.n {
		row := m.row(i, i, m.n)
		g, _ := givens(row[0], w[i])
		g.apply(row, w[i:])
	}
}

// eliminateBelow rotates rows i and i+1 so that the latter is zero in column col.
func (m *Metric) eliminateBelow(i, col int) rotation {
	upper, lower := m.row(i, col, m.n), m.row(i+1, col, m.n)
	g, length := givens(upper[0], lower[0])
	g.apply(upper[1:], lower[1:])
	upper[0], lower[0] = length, 0
	return g
}

// hold moves a free variable to the first held position. The first of the
// rotations that restore R acts on rows from and from+1.
func (m *Metric) hold(variable int) (from int) {
	from, last := m.Position[variable], m.Free-1
	for i := range m.Free {
		row := m.row(i, from, m.Free)
		moved := row[0]
		start := max(0, i-from-1)
		copy(row[start:], row[start+1:])
		row[len(row)-1] = moved
	}
	copy(m.Order[from:last], m.Order[from+1:])
	m.Order[last] = variable
	m.renumber(from, last)
	for i := from; i < last; i++ {
		g := m.eliminateBelow(i, i)
		m.cos[i], m.sin[i] = g.cos, g.sin
	}
	m.Free--
	return from
}

// release moves a held variable to the last free position.
func (m *Metric) release(variable int) {
	to, from := m.Free, m.Position[variable]
	for i := range from + 1 {
		row := m.row(i, to, from+1)
		moved := row[len(row)-1]
		copy(row[1:], row)
		row[0] = moved
	}
	copy(m.Order[to+1:from+1], m.Order[to:])
	m.Order[to] = variable
	m.renumber(to, from)
	for i := from - 1; i >= to; i-- {
		upper, lower := &m.r[i*m.n+to], &m.r[(i+1)*m.n+to]
		g, length := givens(*upper, *lower)
		*upper, *lower = length, 0
		g.apply(m.row(i, i+1, m.n), m.row(i+1, i+1, m.n))
	}
	m.Free++
}

func (m *Metric) renumber(first, last int) {
	for i := first; i <= last; i++ {
		m.Position[m.Order[i]] = i
	}
}
