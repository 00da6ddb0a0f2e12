// Package kkt measures how near an iterate is to satisfying the Karush-Kuhn-Tucker
// conditions, and says when a run has converged. It calls none of the user's functions.
//
// Each entry of ∇L is compared with a reference in the same units: the sum of the
// sizes of the terms that add up to it, plus its sensitivity, which is how much it
// changes when x moves by its own size. So no residual depends on units.
package kkt

import (
	"math"

	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/driver"
	"cgplab/cgp/internal/evaluate"
	"cgplab/cgp/internal/nlp"
	"cgplab/cgp/internal/scaling"
	"cgplab/cgp/internal/trajectory"
)

const (
	// typicalMultiplier is the share of the objective's magnitude that a working row
	// is taken to be worth, even if its multiplier vanishes.
	typicalMultiplier = 0.1
	// vanishedValue is the share of its first magnitude below which the objective counts as zero.
	vanishedValue = 1e-6
)

// Check holds the residuals at the iterate of a path, and what they were made from.
type Check struct {
	driver.Residuals
	// Lagrangian is ∇L, with the bounds' multipliers Nu included.
	Lagrangian, Nu []float64
	// Terms is the size of the terms of each entry of ∇L, and Reference is what
	// the entry is compared with.
	Terms, Reference []float64
	// Magnitude is the objective's typical change: the largest Reference·Size of a
	// variable that no bound holds back.
	Magnitude float64
	// Gap is Σ λ·slack.
	Gap float64
	// Direction is the method's, and Length its relative length.
	Direction []float64
	Length    float64

	Accuracy
	Sensitivity Sensitivity
	ActiveSet
	// Examined says that the sensitivity has been measured at the iterate itself.
	Examined bool

	eval  *evaluate.Evaluator
	scale *scaling.Scale
	path  *trajectory.Path
	// steps is the path's count at the last Measure, or -1 before the first.
	steps int
}

// Init prepares c for the iterates of a path.
func (c *Check) Init(run *driver.Run, eval *evaluate.Evaluator, path *trajectory.Path) {
	n, arena := eval.N, run.Arena
	c.eval, c.scale, c.path, c.steps, c.Asked = eval, &eval.Scale, path, -1, run.Tolerance
	c.Lagrangian, c.Nu, c.Terms, c.Reference = arena.Vector(n), arena.Vector(n), arena.Vector(n), arena.Vector(n)
	c.Sensitivity.Init(n, arena)
	c.init(eval, arena)
}

// Current says whether the iterate has been measured.
func (c *Check) Current() bool { return c.steps == c.path.Steps }

// Measure checks the iterate with the multipliers of its working set. The method would go on
// along d. Its row-major Hessian, if it has the exact one, gives the sensitivity.
func (c *Check) Measure(d, hessian []float64) {
	if path := c.path; !c.Current() && path.Steps > 0 {
		c.noteSlopes()
		if c.Sensitivity.Step(&path.Last, c.scale.Size); path.Rescaled {
			c.Sensitivity.Forget()
		}
		c.Examined = false
	}
	c.Direction, c.Length, c.steps, c.sorted = d, c.scale.Length(d), c.path.Steps, false
	c.measure(hessian)
}

// Confirm measures again with only the evidence from nearby, and marks the iterate as examined.
func (c *Check) Confirm(hessian []float64) {
	copy(c.Sensitivity.Recent, c.Sensitivity.Nearby)
	c.measure(hessian)
	c.Examined = true
}

// Forget drops what was measured, after the scale or the derivatives have changed.
func (c *Check) Forget() {
	c.Sensitivity.Forget()
	c.Examined = false
}

func (c *Check) measure(hessian []float64) {
	if hessian != nil {
		c.Sensitivity.Hessian(hessian, c.scale.Size, c.path.Working.Side)
	}
	at, w := &c.path.Here, &c.path.Working
	c.formLagrangian(at, w)
	c.shareMagnitude(at, w)
	c.Residuals = driver.Residuals{Feasibility: c.scale.Infeasibility(at.C)}
	for i, residual := range c.Lagrangian {
		c.Stationarity = dense.Max(c.Stationarity, scaling.Ratio(math.Abs(residual), c.Reference[i]))
	}
	c.measureComplementarity(at, w)
	c.Complementarity = dense.Max(c.Complementarity, scaling.Ratio(c.Gap, c.ValueScale()))
	c.measureAccuracy()
	c.findCusp()
}

func (c *Check) formLagrangian(at *nlp.Point, w *nlp.WorkingSet) {
	n := len(at.Grad)
	lagrangian, terms := c.Lagrangian[:n], c.Terms[:n]
	for i, g := range at.Grad {
		lagrangian[i], terms[i] = g, math.Abs(g)
	}
	for _, j := range w.Rows {
		lambda := w.Lambda[j]
		for i, a := range at.Row(j)[:n] {
			lagrangian[i] += lambda * a
			terms[i] += math.Abs(lambda * a)
		}
	}
	c.Magnitude = 0
	for i, side := range w.Side[:n] {
		reference := terms[i] + c.Sensitivity.Recent[i]
		if c.Nu[i], c.Reference[i] = 0, reference; side == nlp.Pinned || float64(side)*lagrangian[i] < 0 {
			c.Nu[i], lagrangian[i] = -lagrangian[i], 0
		} else {
			c.Magnitude = dense.Max(c.Magnitude, reference*c.scale.Size[i])
		}
	}
}

// shareMagnitude passes the objective's magnitude on through the working rows. A
// variable that only they involve has no other reference when their multipliers vanish.
func (c *Check) shareMagnitude(at *nlp.Point, w *nlp.WorkingSet) {
	for _, j := range w.Rows {
		if size := c.scale.Row[j]; size > 0 {
			typical, row := typicalMultiplier*c.Magnitude/size, at.Row(j)
			for i, reference := range c.Reference[:len(row)] {
				c.Reference[i] = dense.Max(reference, typical*math.Abs(row[i]))
			}
		}
	}
}

// measureComplementarity asks of each constraint that its slack or else its
// multiplier be small, and sums the gap.
func (c *Check) measureComplementarity(at *nlp.Point, w *nlp.WorkingSet) {
	c.Gap = 0
	for _, j := range w.Rows {
		if slack := -at.C[j] - scaling.NoiseMargin*c.scale.ExcessNoise(j); slack > 0 && !c.eval.Equality[j] && w.Lambda[j] > 0 {
			c.Gap += w.Lambda[j] * slack
			if relative := scaling.Ratio(slack, c.scale.Row[j]); relative > c.Complementarity {
				c.Complementarity = dense.Max(c.Complementarity, dense.Min(relative, c.rowShare(j)))
			}
		}
	}
	for _, b := range c.eval.Bounds {
		if i := b.Variable; w.Side[i] == b.Side && c.Nu[i] != 0 && b.At(at.X) < 0 {
			c.Gap -= math.Abs(c.Nu[i]) * b.At(at.X)
			c.Complementarity = dense.Max(c.Complementarity, dense.Min(-b.At(at.X)/c.scale.Size[i], c.boundShare(i)))
		}
	}
}

// ValueScale is what a change in the objective is compared with, even if that tends to zero.
func (c *Check) ValueScale() float64 {
	return math.Abs(c.path.Here.F) + vanishedValue*c.path.FirstMagnitude
}

// rowShare is the largest share that row j's multiplier has in an entry of ∇L.
func (c *Check) rowShare(j int) (share float64) {
	lambda := c.path.Working.Lambda[j]
	for i, a := range c.path.Here.Row(j) {
		share = dense.Max(share, scaling.Ratio(math.Abs(lambda*a), c.Reference[i]))
	}
	return share
}

// boundShare is the share that a bound's multiplier has in entry i of ∇L.
func (c *Check) boundShare(i int) float64 { return scaling.Ratio(math.Abs(c.Nu[i]), c.Reference[i]) }

// BoundMultiplier returns the multiplier of one bound.
func (c *Check) BoundMultiplier(b nlp.Bound) float64 { return max(0, float64(b.Side)*c.Nu[b.Variable]) }
