package examine

import (
	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/evaluate"
	"cgplab/cgp/internal/linesearch"
	"cgplab/cgp/internal/nlp"
	"cgplab/cgp/internal/subproblem"
	"cgplab/cgp/internal/trajectory"
)

const (
	// A move of relative length h aims inside the inequalities by inwardBend·h² of
	// their size, so that it needs no correction. Above shortMove it is corrected instead.
	inwardBend, shortMove = 10, 1e-3
	// softness is the weight of the move beside the forces of the multipliers. It is
	// small, so that they keep their constraints active.
	softness = 1e-3
)

// neighbour finds feasible points near the iterate, since the objective may be
// evaluated nowhere else. It projects a move on the linearised constraints, with the
// strongly active ones kept as they are, and then corrects the point.
type neighbour struct {
	metric    dense.Metric
	sub       subproblem.Subproblem
	corrector linesearch.Corrector
	eval      *evaluate.Evaluator
	path      *trajectory.Path
	strong    *nlp.WorkingSet
	// force holds the strongly active constraints, and pull adds the move to it.
	force, pull []float64
	weight      float64
	// ready says that the subproblem is factorised at the iterate.
	ready bool
}

var neighbours dense.Pool[neighbour]

func newNeighbour(eval *evaluate.Evaluator, path *trajectory.Path, strong *nlp.WorkingSet, arena *dense.Arena) *neighbour {
	b := neighbours.Borrow(arena)
	b.eval, b.path, b.strong, b.force, b.pull = eval, path, strong, arena.Vector(eval.N), arena.Vector(eval.N)
	b.metric.Init(eval.N, arena)
	b.sub.Init(eval, &b.metric, arena)
	b.corrector.Init(eval, &b.sub, arena)
	return b
}

func (b *neighbour) prepare() {
	strong, scale, here := b.strong, &b.eval.Scale, &b.path.Here
	clear(b.force)
	for _, j := range strong.Rows {
		if !b.eval.Equality[j] {
			dense.AddScaled(b.force, -strong.Lambda[j], here.Row(j))
		}
	}
	if b.weight = softness * dense.AbsDot(b.force, scale.Size); b.weight == 0 {
		b.weight = 1
	}
	b.metric.SetDiagonal(b.weight, scale.Size)
	b.sub.Guess(strong.Rows, strong.Side)
	// A function may be singular on the nearer bound, so that is a wall.
	for i, x := range here.X {
		b.sub.Wall[i] = b.eval.NearerBound(i, x)
	}
	b.sub.Linearise(here, b.pull, true)
	for i, side := range strong.Side {
		if side != nlp.Free {
			b.sub.Lower[i], b.sub.Upper[i], b.sub.Side[i] = 0, 0, nlp.Pinned
		}
	}
	b.sub.Guess(strong.Rows, b.sub.Side)
	b.sub.Factor()
	b.ready = true
}

// reach sets the trial point, and reports whether it is feasible.
func (b *neighbour) reach(move []float64, allowance float64) bool {
	if !b.ready {
		b.prepare()
	}
	scale := &b.eval.Scale
	for i, size := range scale.Size {
		b.pull[i] = b.force[i] - b.weight*(move[i]/size)/size
	}
	b.sub.Retarget(b.pull)
	b.sub.SetConstants()
	if h := scale.Length(move); h <= shortMove {
		for j, size := range scale.Row {
			if b.sub.Tolerant(j) {
				continue
			}
			if b.strong.Lambda[j] > 0 {
				b.sub.Constant[j] = scale.Noise[j]
			}
			b.sub.Constant[j] += inwardBend * h * h * size
		}
	}
	b.sub.SolveLeniently()
	b.corrector.Corrected = false
	return dense.MaxAbs(b.sub.Step) > 0 && b.corrector.Reach(&b.path.Here, &b.path.Trial, 1, allowance)
}
