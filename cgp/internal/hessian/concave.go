package hessian

import (
	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/nlp"
)

// The shift that a strong negative curvature needs shortens the step in every direction,
// and the gradient may have no part along that curvature, as on a plane of symmetry.

const (
	// bendShare is the share of the radius that a step moves along the negative curvature.
	bendShare = 0.25
	// inverseIterations find that direction well enough, since the shift nearly cancels it.
	inverseIterations = 3
	// They start from the step, with this share of a move that has no symmetry.
	scatterShare = 0.25
)

// bend adds to a short step a move along the negative curvature, if the true quadratic
// model then promises at least twice as much.
func (c *convexifier) bend(step []float64) []float64 {
	goal, length := 2*c.change(step), c.length(step)
	for i, size := range c.size {
		c.image[i] = step[i] + scatterShare*length*size*nlp.Scatter(i)
	}
	// bent is the linear term whose step is image.
	for range inverseIterations {
		for i, size := range c.size {
			c.bent[i] = -c.image[i] / size / size
		}
		c.sub.Descent(c.image, c.bent)
		scale := bendShare * c.radius / c.length(c.image)
		if dense.Dot(c.image, c.linear) > 0 {
			scale = -scale
		}
		dense.Scale(c.image, scale)
		dense.Scale(c.bent, scale)
	}
	if !(c.curvature(c.image) < 0) {
		return step
	}
	dense.AddScaled(c.bent, 1, c.linear)
	if step = c.solve(c.bent); c.change(step) < goal {
		return step
	}
	return c.solve(c.linear)
}

// change returns the model's change over as much of a step as is within the radius, or
// zero if the step points uphill.
func (c *convexifier) change(step []float64) float64 {
	t, slope := min(1, c.radius/c.length(step)), dense.Dot(c.at.Grad, step)
	if !(slope < 0) {
		return 0
	}
	return t * (slope + t*c.curvature(step)/2)
}
