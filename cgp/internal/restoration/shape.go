package restoration

import (
	"math"

	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/hessian"
	"cgplab/cgp/internal/nlp"
	"cgplab/cgp/internal/scaling"
)

// The shortest step onto the linearised constraints zigzags towards a long, thin
// feasible set, as steepest descent does. A descent that is going slowly therefore
// learns the set's shape, by BFGS on the sum of the violations.

// slowSteps is the number of steps that may fail to halve the squared violation
// before the shape is learnt.
const slowSteps = 6

type shape struct {
	arena  *dense.Arena
	metric dense.Metric
	bfgs   hessian.BFGS
	secant nlp.Secant
	// active says that the metric is in use.
	active bool
	// edged says that some step has left the functions' domain, and stale that the last one did.
	edged, stale bool
	slow         int
}

func (s *shape) forget() { s.active, s.slow = false, 0 }

// setMetric gives the subproblem the metric in which steps are to be shortest.
func (r *Restorer) setMetric() {
	if !r.shape.active {
		r.metric.SetDiagonal(1, r.scale.Size)
		return
	}
	r.metric.SetFactor(r.shape.metric.Factor(), nil)
	r.sub.Guess(r.sub.Working, r.sub.Side)
}

// learnShape takes in the last step, which left the given share of the squared violation.
func (r *Restorer) learnShape(share float64) {
	s, from, to := &r.shape, &r.trial, r.at
	if share > 0.5 {
		s.slow++
	}
	if s.slow < slowSteps || r.eval.Satisfied(to.C) {
		return
	}
	if s.secant.S == nil {
		s.secant.Init(r.eval.N, s.arena)
		s.metric.Init(r.eval.N, s.arena)
		s.bfgs.Init(&s.metric, r.eval.Problem, r.scale.Size, s.arena)
	}
	for i := range s.secant.S {
		s.secant.S[i], s.secant.Y[i] = to.X[i]-from.X[i], 0
	}
	for j, c := range to.C {
		if r.eval.Violation(j, c) > 0 {
			weight := math.Copysign(r.weight[j], c)
			dense.AddScaled(s.secant.Y, weight, to.Row(j))
			dense.AddScaled(s.secant.Y, -weight, from.Row(j))
		}
	}
	sy := dense.Dot(s.secant.S, s.secant.Y)
	if sy < 0 && s.edged { // towards the edge of a domain, any bend is a reason for short steps
		sy = -sy
		dense.Scale(s.secant.Y, -1)
	}
	if !(sy > 0) || !dense.Finite(sy) {
		s.active = false
		return
	}
	if !s.active || s.stale {
		s.stale = false
		// Each variable begins with its own curvature, as if the constraints were separable.
		length := r.scale.Length(s.secant.S)
		for i, size := range r.scale.Size {
			own := math.Abs(s.secant.Y[i]) / max(math.Abs(s.secant.S[i]), scaling.Small*length*size)
			r.pull[i] = 1 / math.Sqrt(max(own, scaling.Small*sy/length/length/size/size))
		}
		s.metric.SetDiagonal(1, r.pull)
	}
	s.bfgs.Match(&s.secant)
	s.active = s.metric.Usable()
}
