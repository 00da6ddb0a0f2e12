package examine

import (
	"math"

	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/kkt"
	"cgplab/cgp/internal/nlp"
	"cgplab/cgp/internal/restoration"
)

// Where the linearised constraints mislead, as u·v = 0 does at the origin, no short move
// finds the way. A leap leaves the feasible set, and is restored to it from where it lands.

// leapSteps limits that restoration.
const leapSteps = 60

// leapDistances are the relative lengths of the leaps that are tried.
var leapDistances = [...]float64{0.5, 0.02, 1e-3}

// Leap leaps along d, and reports whether that leads to a clearly better point.
func (e *Examiner) Leap(d []float64) (better bool) { return e.leap(d, e.size) }

// LeapDownhill is Leap along the steepest descent. The scale may have shrunk with the
// iterates, so it takes the sizes at the start where those are greater.
func (e *Examiner) LeapDownhill(start []float64) (better bool) {
	d, size := make([]float64, len(start)), make([]float64, len(start))
	for i, x := range start {
		size[i] = e.eval.WithinBox(i, max(e.size[i], math.Abs(x)))
		d[i] = -e.path.Here.Grad[i] * size[i] * size[i]
	}
	return e.leap(d, size)
}

func (e *Examiner) leap(d, size []float64) (better bool) {
	for i, v := range d {
		e.move[i] = v * math.Abs(nlp.Scatter(i))
	}
	length, goal := dense.RelativeLength(e.move, size), e.path.Here.F-e.worthwhile()-kkt.ClearChange*kkt.ClearChange*e.check.Noise
	for k := 0; k < len(leapDistances) && e.eval.M > 0 && !better; k++ {
		for i, x := range e.path.Here.X {
			e.path.Trial.X[i] = e.eval.Clip(i, x+leapDistances[k]/length*e.move[i])
		}
		better = e.RestoreTrial(goal)
	}
	return better
}

// RestoreTrial makes the trial point feasible, and reports whether its objective is then below the limit.
func (e *Examiner) RestoreTrial(limit float64) bool {
	if e.restorer == nil {
		e.restorer = restoration.New(e.eval, e.arena)
	}
	defer e.eval.Scale.Measure(&e.path.Here)
	return e.restorer.DescendFrom(&e.path.Trial, leapSteps) && e.eval.Complete(&e.path.Trial, limit)
}
