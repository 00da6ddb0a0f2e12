package dense

import (
	"gonum.org/v1/gonum/floats"

	"cgplab/cgp/internal/crew"
)

const (
	// panelWidth is the number of columns that are prepared together.
	panelWidth = 32
	// groupWidth of them share each pass over R and Q, which then stay in cache.
	groupWidth = 4
	// crewWork is the size of R from which on a crew pays for its waking.
	crewWork = 128 * 128
)

// rebuilding is the crew's task in Rebuild: to transform a panel of columns and
// orthogonalise it against Q. Only the work within the panel is then sequential.
type rebuilding struct {
	owner    *Projection
	jacobian []float64
	rows     []int
	// These hold one column of R⁻ᵀA, and its coordinates in Q, for each row.
	panel, coordinates []float64
}

func (p *Projection) initPanel(arena *Arena) {
	width := 1
	if p.n*p.n >= crewWork {
		width = panelWidth
	}
	p.owner, p.panel, p.coordinates = p, arena.Vector(width*p.n), arena.Vector(width*p.stride)
}

func (b *rebuilding) slot(k int) (w, along []float64) {
	p := b.owner
	return b.panel[k*p.n:][:p.Free], b.coordinates[k*p.stride:][:p.stride]
}

// Do prepares one group of the panel's columns.
func (b *rebuilding) Do(_, group int) {
	p := b.owner
	from, to := group*groupWidth, min((group+1)*groupWidth, len(b.rows))
	for k := from; k < to; k++ {
		w, along := b.slot(k)
		p.Gather(w, b.jacobian[b.rows[k]*p.n:])
		clear(along)
	}
	for i := range p.Free {
		row := p.row(i, i, p.Free)
		for k := from; k < to; k++ {
			if w := b.panel[k*p.n:][i:p.Free]; w[0] != 0 {
				w[0] /= row[0]
				floats.AddScaled(w[1:], -w[0], row[1:])
			}
		}
	}
	for j := range p.Rank {
		for k := from; k < to; k++ {
			w, along := b.slot(k)
			sweep(along[j:j+1], w, p.q[j*p.n:], p.n)
		}
	}
}

// Rebuild factorises the listed rows of a row-major Jacobian from scratch. A
// row within about the given sine of the span of earlier ones is left out. It
// returns the rows kept, in the storage of rows.
func (p *Projection) Rebuild(jacobian []float64, rows []int, dependence float64, helpers *crew.Crew) []int {
	p.Clear()
	kept := rows[:0]
	if len(p.panel) == p.n {
		w, along := p.slot(0)
		for _, j := range rows {
			p.Transform(w, jacobian[j*p.n:])
			if length := p.Split(along, w); length > dependence*MaxAbs(along[:p.Rank]) {
				p.Append(along, w, length)
				kept = append(kept, j)
			}
		}
		return kept
	}
	for p.jacobian = jacobian; len(rows) > 0; rows = rows[len(p.rows):] {
		p.rows = rows[:min(panelWidth, len(rows))]
		helpers.Run(&p.rebuilding, (len(p.rows)+groupWidth-1)/groupWidth)
		swept := p.Rank
		for k, j := range p.rows {
			w, along := p.slot(k)
			if length := finishSplit(along[:p.Rank], w, p.q, p.n, swept); length > dependence*MaxAbs(along[:p.Rank]) {
				p.Append(along, w, length)
				kept = append(kept, j)
			}
		}
	}
	return kept
}
