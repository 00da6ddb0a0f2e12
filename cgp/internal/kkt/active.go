package kkt

import (
	"slices"

	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/evaluate"
	"cgplab/cgp/internal/nlp"
	"cgplab/cgp/internal/scaling"
	"cgplab/cgp/internal/tangent"
)

const (
	// negligible is the relative slack or multiplier that counts as zero.
	negligible = 1e-6
	// CuspGrowth is the size of the multipliers' terms in ∇L, beside the objective's,
	// beyond which they only cancel each other.
	CuspGrowth = 1e6
)

// ActiveSet sorts the constraints at an iterate that has been measured.
type ActiveSet struct {
	// Active and Weak cover the rows and then the bounds. An active inequality is
	// weak if its multiplier is as good as zero.
	Active, Weak []bool
	// Strong holds the equalities and the other active constraints, and Space is its tangent space.
	Strong nlp.WorkingSet
	Space  tangent.Space
	// Side gives the bound, if any, that is active for each variable.
	Side []nlp.Side
	// Dependent says that the active gradients are. Cusp, which is always up to date,
	// says that they nearly are, and that the multipliers have grown past CuspGrowth.
	Dependent, Cusp bool

	rows      []int
	leastSine float64
	sorted    bool
}

func (a *ActiveSet) init(eval *evaluate.Evaluator, arena *dense.Arena) {
	a.Active, a.Weak, a.Side, a.rows = arena.Flags(len(eval.Names)), arena.Flags(len(eval.Names)), arena.Bytes(eval.N), arena.Indices(eval.M)
	a.Strong.Init(eval.Problem, arena)
	a.Space.Init(eval.Scale.Size, eval.M, arena)
}

// Sort brings the active set up to date with the last measurement.
func (c *Check) Sort(poller dense.Poller) {
	if c.sorted {
		return
	}
	p, at, w, slack := c.eval.Problem, &c.path.Here, &c.path.Working, max(negligible, c.Tolerance)
	c.Strong.Clear(p)
	clear(c.Side)
	c.rows = c.rows[:0]
	for j, value := range at.C {
		if c.Active[j] = p.Equality[j] || -value <= slack*c.scale.Row[j]+2*scaling.NoiseMargin*c.scale.Noise[j]; c.Active[j] {
			c.rows = append(c.rows, j)
		}
		strong := p.Equality[j] || c.Active[j] && w.Lambda[j] > 0 && c.rowShare(j) > negligible
		if c.Weak[j] = c.Active[j] && !strong; strong {
			c.Strong.Rows, c.Strong.Lambda[j] = append(c.Strong.Rows, j), w.Lambda[j]
		}
	}
	for k, b := range p.Bounds {
		i, j := b.Variable, p.M+k
		if c.Active[j] = -b.At(at.X) <= slack*p.WithinBox(i, c.scale.Size[i]); c.Active[j] {
			c.Side[i] = b.Side
		}
		strong := c.Active[j] && (p.Fixed(i) || c.BoundMultiplier(b) > 0 && c.boundShare(i) > negligible)
		if c.Weak[j] = c.Active[j] && !strong; strong && !p.Fixed(i) {
			c.Strong.Side[i] = b.Side
		}
	}
	c.Space.Build(at, c.rows, c.Side, poller)
	if c.leastSine = c.Space.LeastSine; slices.Contains(c.Weak, true) {
		c.Space.Build(at, c.Strong.Rows, c.Strong.Side, poller)
	}
	// Differenced copies of one gradient differ by their errors.
	c.Dependent, c.sorted = c.leastSine == 0 || c.leastSine <= 1/CuspGrowth && c.eval.RowsDifferenced(), true
}

// MultiplierGrowth compares the multipliers' terms in ∇L with the objective's.
func (c *Check) MultiplierGrowth() float64 {
	if force := c.scale.Force(c.path.Working.Rows, c.path.Working.Lambda); force > 0 {
		if objective := dense.AbsDot(c.path.Here.Grad, c.scale.Size) + scaling.HiddenRounding*c.path.FirstMagnitude; objective > 0 {
			return force / objective
		}
	}
	return 0
}

func (c *Check) findCusp() {
	if c.Cusp = c.MultiplierGrowth() > CuspGrowth; c.Cusp {
		c.Sort(new(nlp.Limits))
		c.Cusp = c.leastSine <= 1/CuspGrowth
	}
}

// Refit takes the least-squares multipliers of the working constraints that are active,
// if they give a smaller residual. They owe nothing to a metric.
func (c *Check) Refit() {
	set, residual := &c.path.Working, c.Largest()
	before := nlp.WorkingSet{Rows: slices.Clone(set.Rows), Lambda: slices.Clone(set.Lambda), Side: slices.Clone(set.Side)}
	c.Sort(c.eval)
	set.Rows = slices.DeleteFunc(set.Rows, func(j int) bool { return !c.Active[j] })
	for i, side := range set.Side {
		if side != nlp.Pinned && side != c.Side[i] {
			set.Side[i] = nlp.Free
		}
	}
	c.Space.Build(&c.path.Here, set.Rows, set.Side, c.eval)
	c.Space.Multipliers(set.Lambda, c.path.Here.Grad, c.eval.Equality)
	if c.Measure(c.Direction, nil); c.Largest() >= residual {
		set.Copy(&before)
		c.Measure(c.Direction, nil)
	}
}
