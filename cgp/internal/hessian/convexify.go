package hessian

import (
	"math"
	"slices"

	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/nlp"
	"cgplab/cgp/internal/scaling"
	"cgplab/cgp/internal/tangent"
)

const (
	// leastPivot is the share of its diagonal entry below which a pivot is rounding.
	leastPivot = 1e-13
	// maxFaces limits the working sets for which one iteration convexifies the Hessian.
	// Two are enough unless the step is short.
	maxFaces = 4
	// maxShifts limits the solves in which the step is fitted to the radius.
	maxShifts = 4
	// A step between these shares of the radius fits it.
	shortestFit, longestFit = 0.3, 1.5
	// blindGrowth is the most by which a shift grows after a pivot that was positive, but too small.
	blindGrowth = 8
	// offFloor is the negative curvature, over the slope, that a flat but curved valley can show.
	offFloor = 1
	// shortStep is the relative length below which a step's slope may be rounding.
	shortStep = 1e-6
)

// convexifier finds a step for a Hessian W that need not be positive definite.
//
// If it is not, only its block on the tangent space of the working set is kept, which
// leaves Newton's step as it is. A shift δI, in scaled variables, is then added until the
// matrix is positive definite and the step is within the radius.
type convexifier struct {
	problem *nlp.Problem
	poller  dense.Poller
	metric  *dense.Metric
	hessian []float64
	size    []float64

	// These pose the task in hand.
	sub     Subproblem
	at      *nlp.Point
	working *nlp.WorkingSet
	radius  float64

	// The model has this matrix, which is W or else a changed copy, and this linear term.
	model, changed, linear []float64
	// slope is the length of the scaled gradient, when there is a copy.
	shift, slope float64
	anyFixed     bool
	// space belongs to the working set if spanned, and face is the set that the model was reduced to.
	space             tangent.Space
	spanned           bool
	face              nlp.WorkingSet
	work, image, bent []float64
}

func (c *convexifier) init(metric *dense.Metric, gateway *nlp.Gateway, size []float64, arena *dense.Arena) {
	n := gateway.N
	c.problem, c.poller, c.metric, c.hessian, c.size = gateway.Problem, &gateway.Limits, metric, arena.Vector(n*n), size
	c.changed, c.linear, c.work, c.image, c.bent = arena.Vector(n*n), arena.Vector(n), arena.Vector(n), arena.Vector(n), arena.Vector(n)
	c.space.Init(size, gateway.M, arena)
	c.face.Init(gateway.Problem, arena)
	c.anyFixed = slices.Contains(c.face.Side, nlp.Pinned)
}

func (c *convexifier) findStep() (step []float64) {
	copy(c.linear, c.at.Grad)
	if c.model = c.hessian; c.anyFixed {
		c.copyModel()
	}
	if _, convex := c.factorise(0); convex {
		return c.fit()
	}
	for face := range maxFaces {
		c.copyModel()
		remainder := c.reduce()
		concave := c.makeConvex(remainder/c.radius) > dense.Max(remainder/c.radius, offFloor*remainder)
		if dimension := c.space.Dimension(); dimension > 0 && dimension < len(c.size) {
			c.coupleTangentStep()
		}
		step = c.fit()
		settled, short := c.onFace(), c.length(step) <= shortestFit*c.radius
		if settled && short && concave {
			step = c.bend(step)
		}
		if settled || face > 0 && !short {
			break
		}
	}
	// Far from its face the coupling can turn the step uphill, which the gradient alone cannot.
	if dense.Dot(c.at.Grad, step) > 0 && c.length(step) > shortStep {
		copy(c.linear, c.at.Grad)
		step = c.fit()
	}
	return step
}

func (c *convexifier) length(move []float64) float64 { return dense.RelativeLength(move, c.size) }

func (c *convexifier) solve(linear []float64) (step []float64) {
	c.spanned = false
	return c.sub.Direct(c.at, linear, c.working)
}

// tangentSpace builds that of the working set, unless no solve has come since it last did.
func (c *convexifier) tangentSpace() *tangent.Space {
	if !c.spanned {
		c.space.Build(c.at, c.working.Rows, c.working.Side, c.poller)
		c.spanned = true
	}
	return &c.space
}

// onFace says whether the working set is still the one that the model was reduced to.
func (c *convexifier) onFace() bool {
	return len(c.face.Rows) == len(c.working.Rows) && slices.Equal(c.face.Side, c.working.Side) &&
		!slices.ContainsFunc(c.working.Rows, func(j int) bool { return !slices.Contains(c.face.Rows, j) })
}

// copyModel sets the model to W and the gradient. A fixed variable gets a curvature of its own.
func (c *convexifier) copyModel() {
	n := len(c.size)
	c.model, c.slope = c.changed, c.measureSlope()
	copy(c.model, c.hessian)
	copy(c.linear, c.at.Grad)
	for i, size := range c.size {
		if c.working.Side[i] == nlp.Pinned {
			for k := range n {
				c.model[i*n+k], c.model[k*n+i] = 0, 0
			}
			c.model[i*n+i] = c.slope / size / size
		}
	}
}

func (c *convexifier) measureSlope() float64 {
	for i, side := range c.working.Side {
		if c.work[i] = 0; side != nlp.Pinned {
			c.work[i] = c.at.Grad[i] * c.size[i]
		}
	}
	return dense.Max(leastWeight, dense.Norm(c.work))
}

// reduce restricts the model to the tangent space of the working set, and returns the
// length of the gradient in that space. The linear term takes over what W owes
// to the move onto the face.
func (c *convexifier) reduce() (remainder float64) {
	c.face.Copy(c.working)
	c.tangentSpace().Reduce(c.model, c.slope, c.poller)
	move := c.work
	for i, side := range c.face.Side {
		if move[i] = 0; side == nlp.AtLower {
			move[i] = c.problem.Lower[i] - c.at.X[i]
		} else if side == nlp.AtUpper {
			move[i] = c.problem.Upper[i] - c.at.X[i]
		}
	}
	if c.space.AddNormalMove(move, c.at); dense.MaxAbs(move) > 0 {
		c.couple(move)
	}
	return c.space.Multipliers(c.face.Lambda, c.linear, c.problem.Equality)
}

// couple adds to the linear term what the reduced model lacks of W's product with a
// move, so that the two have the same gradient there.
func (c *convexifier) couple(move []float64) {
	dense.Multiply(c.image, c.hessian, move)
	dense.Multiply(c.bent, c.model, move)
	for i, v := range c.image {
		c.linear[i] += v - c.bent[i]
	}
}

// coupleTangentStep couples the reduced model at its own step along the face. The
// multipliers there, and not those at x, then decide which constraints leave.
func (c *convexifier) coupleTangentStep() {
	step := c.work
	for i, size := range c.size {
		step[i] = -c.linear[i] * size
	}
	c.space.Project(step)
	for i, size := range c.size {
		step[i] /= size
	}
	c.metric.Solve(step)
	dense.Scale(step, dense.Min(1, c.radius/c.length(step)))
	c.couple(step)
}

func (c *convexifier) factorise(shift float64) (deficit float64, ok bool) {
	c.shift = shift
	return c.metric.Factorise(c.model, c.size, shift, leastPivot, c.poller)
}

// makeConvex factorises the model with a shift that makes it positive definite,
// and no less than the given one if any is needed. It returns a shift that is too small.
func (c *convexifier) makeConvex(least float64) (low float64) {
	for shift := 0.0; ; {
		deficit, ok := c.factorise(shift)
		if ok {
			return low
		}
		if !dense.Finite(deficit) || !dense.Finite(shift) {
			c.metric.SetDiagonal(c.slope, c.size)
			return 0
		}
		low = shift + dense.Max(deficit, 0)
		if shift = max(2*low, least, leastPivot*c.slope); deficit <= 0 {
			shift += blindGrowth * low
		}
	}
}

// fit solves the subproblem. If the step is too long, it seeks the shift that fits it to the radius.
func (c *convexifier) fit() (step []float64) {
	step = c.solve(c.linear)
	low, high := c.shift, math.Inf(1)
	for range maxShifts {
		length := c.length(step)
		if length > longestFit*c.radius {
			low = c.shift
		} else if high = c.shift; high == low || !(length < shortestFit*c.radius) {
			break
		}
		// Newton's method on 1/length, as in Hebden's solution of the trust-region problem.
		for i, size := range c.size {
			c.work[i] = step[i] / size / size
		}
		c.sub.Descent(c.image, c.work)
		rate := dense.Dot(step, c.work) / -dense.Dot(c.image, c.work)
		if !(rate > 0) || math.IsInf(rate, 1) {
			break // the working set, not the shift, decides the length
		}
		shift := c.shift + min(rate*(length/c.radius-1), c.measureSlope()/c.radius)
		if !(shift > low && shift < high) { // it overshoots where the working set changes
			shift = math.Sqrt(high * max(low, scaling.Small*scaling.Small*high))
		}
		c.factorise(shift)
		step = c.solve(c.linear)
	}
	return step
}

// soften finds the step again, for W divided by a factor.
func (c *convexifier) soften(factor float64) (step []float64) {
	c.metric.Scale(1 / factor)
	for i, g := range c.at.Grad {
		c.linear[i] = g + (c.linear[i]-g)/factor
	}
	return c.solve(c.linear)
}

// curvature returns vᵀWv.
func (c *convexifier) curvature(v []float64) float64 {
	dense.Multiply(c.work, c.hessian, v)
	return dense.Dot(v, c.work)
}
