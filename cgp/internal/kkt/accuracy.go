package kkt

import (
	"math"

	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/driver"
	"cgplab/cgp/internal/nlp"
	"cgplab/cgp/internal/scaling"
)

const (
	// ClearChange is the multiple of the objective's noise that is surely a real change.
	ClearChange = 10
	// mostRounding limits the objective's rounding error, beside its values. Near a
	// singularity its terms overstate that without limit.
	mostRounding = 1e-9
	// Noise widens the tolerance up to noisiestTolerance. The rounding of a large constant
	// in the objective counts as noise while it leaves an error below offsetError.
	noisiestTolerance, offsetError = 1e-2, 1e-4
	// A step confirms the gradients if the trapezoid rule holds to this share of its curvature
	// term, while noise is below the second share of its first-order terms.
	stepCurvature, tellingNoise = 0.05, 1e-3
)

// Accuracy is how far the functions and their derivatives can be trusted at the iterate.
type Accuracy struct {
	// Asked is the user's tolerance. Tolerance is what the noise allows, if that is more.
	Asked, Tolerance float64
	// Noise is the error in the objective, and GradientError the relative error of finite
	// differences when they were last calibrated.
	Noise, GradientError float64
	// SlopesAgree says that the last step that could tell confirmed the gradients.
	SlopesAgree bool
}

// Passes says whether the residuals are within the tolerance.
func (c *Check) Passes() bool { return c.Largest() <= c.Tolerance }

// Describe ends a sentence by comparing the residual with the tolerance.
func (c *Check) Describe() string { return driver.DescribeResidual(c.Largest(), c.Tolerance) }

// SetGradientError takes in a calibration of the finite differences.
func (c *Check) SetGradientError(err float64) {
	c.GradientError = err
	c.measureAccuracy()
}

func (c *Check) measureAccuracy() {
	at, w, scale := &c.path.Here, &c.path.Working, c.scale
	terms, value := dense.AbsDot(at.X, c.Terms)+c.SecondOrderTerms(), math.Abs(at.F)
	c.Noise = dense.Min(2*nlp.Epsilon*terms, mostRounding*dense.Max(value, math.Abs(c.path.FirstF))) + dense.Max(2*scale.Precision*value, scale.MeasuredF)
	for _, j := range w.Rows {
		c.Noise += math.Abs(w.Lambda[j]) * scale.ExcessNoise(j)
	}
	c.Tolerance = c.Asked
	if wider := scaling.NoiseMargin * c.GradientError; wider > c.Asked &&
		(c.eval.Noisy() || c.GradientError < offsetError && c.Noise > scaling.EqualityTolerance*c.Magnitude) {
		c.Tolerance = max(c.Asked, min(wider, noisiestTolerance))
	}
}

// SecondOrderTerms is the size of the objective's at x.
func (c *Check) SecondOrderTerms() (sum float64) {
	x := c.path.Here.X
	for i, size := range c.scale.Size[:len(x)] {
		sum += c.Sensitivity.Recent[i] * x[i] * (x[i] / size)
	}
	return sum
}

// SlopeTolerance is the relative error allowed to given gradients.
func (c *Check) SlopeTolerance() float64 { return c.Asked / aimShare }

// SlopeError returns the defect of a secant from the iterate as a share of the references
// over it. It is 0 if the slope tolerance, the noise and a share of the curvature term explain it.
func (c *Check) SlopeError(secant *nlp.Secant, curvatureShare float64) (share float64, telling bool) {
	terms, noise := dense.AbsDot(c.Reference, secant.S), ClearChange*c.Noise
	if math.Abs(secant.Defect) <= c.SlopeTolerance()*terms+curvatureShare*dense.AbsDot(secant.Y, secant.S)+noise {
		return 0, noise < tellingNoise*terms
	}
	return secant.Defect / terms, true
}

// noteSlopes lets the last step speak for the gradients, by the references at its beginning.
func (c *Check) noteSlopes() {
	if share, telling := c.SlopeError(&c.path.Last.Secant, stepCurvature); telling {
		c.SlopesAgree = share == 0
	}
}
