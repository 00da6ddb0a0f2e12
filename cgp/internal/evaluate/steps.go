package evaluate

import (
	"math"

	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/nlp"
	"cgplab/cgp/internal/scaling"
)

// This file chooses each variable's step. A longer step has less noise and more
// truncation error, so both are estimated, and the step moves to balance them.

const (
	// maxRetunings limits the search for one step. Each may change it a thousandfold.
	maxRetunings = 14
	// longestStep is the relative step up to which a slope is still local.
	longestStep = 0.25
	// farthestProbe is the relative step at which a variable is known to have no effect.
	farthestProbe = 1e14
	// firstAccuracy is the relative error in a slope that will do to begin a run.
	firstAccuracy = 1e-3
	// Truncation is cheap to remove and would bias the solution, so a step aims for this
	// share of the error that is allowed, unless truncation is within nearNoise of the noise.
	aimShare, nearNoise = 0.01, 1e3
	// A step that is too short grows by a factor between these.
	leastGrowth, mostGrowth = 3, 30
	// Steps within this factor of each other are as good as equal.
	alike = 1.5
)

// begin measures the noise at a first point. It finds a length for each variable that
// is near zero, and a step for every variable if a function is noisy.
func (d *differences) begin() {
	noisy := d.measureNoise()
	if d.threePoint = d.threePoint || noisy; !noisy && d.scale.AnyUnknown() {
		d.measureTerms()
	}
	for i, x := range d.at.X {
		switch d.stretch[i], d.taken[i] = 1, 0; {
		case d.own.Fixed(i):
		case noisy:
			d.tune(i, d.equalWeights, 0, firstAccuracy)
		case math.Abs(x) < d.scale.Typical[i] || math.Abs(x) < scaling.Small:
			d.findLength(i)
		}
	}
	d.scale.MeasureVariables(d.at.X)
}

// equalWeights makes every function count alike, whatever its units.
func (d *differences) equalWeights(_ int, size float64) float64 {
	if size == 0 {
		return 0
	}
	return 1 / size
}

// Calibrate tunes the differences at p until each entry of the Lagrangian's
// gradient is within the allowed share of its own size or of its reference. It returns
// the largest relative error that remains, and whether the derivatives should be taken again.
func (e *Evaluator) Calibrate(p *nlp.Point, lambda, reference []float64, allowed float64) (relativeError float64, changed bool) {
	d := e.differences
	if d == nil || !d.aim(p, true) {
		return 0, false
	}
	if e.Sharpen() {
		return 0, true
	}
	d.measureNoise()
	e.Scale.Measure(p)
	weight := func(j int, _ float64) float64 {
		if j == objective {
			return 1
		}
		return lambda[j]
	}
	for i := range p.X {
		if e.Fixed(i) {
			continue
		}
		before := d.stretch[i]
		relativeError = max(relativeError, d.tune(i, weight, reference[i], allowed))
		changed = changed || math.Abs(math.Log(d.stretch[i]/before)) > math.Log(alike)
	}
	return relativeError, changed
}

// Noisy says whether a function has been found, or stated, to be worse than rounded.
func (e *Evaluator) Noisy() bool {
	return e.Scale.Precision > nlp.Epsilon || e.Scale.MeasuredF > 0 || dense.MaxAbs(e.Scale.Measured) > 0
}

// quality describes the slopes for one step, as weighted sums over the functions.
type quality struct {
	// truncation is how much they change when the step is doubled, and noise is
	// how much the functions' errors alone could change them.
	truncation, noise float64
	// slope is their size, and bend is how much they vary over the step.
	slope, bend float64
}

// tune sets variable i's step, and returns the relative error of its slopes.
func (d *differences) tune(i int, weight func(j int, size float64) float64, reference, allowed float64) float64 {
	first, size := d.step(i), max(d.scale.Typical[i], math.Abs(d.at.X[i]))
	if d.taken[i] > 0 {
		first = d.taken[i]
	}
	h := first
	// The search has found the steps short to be too short, and long to be too long.
	best, short, long := h, 0.0, math.Inf(1)
	relativeError := math.Inf(1)
	for range maxRetunings {
		q := d.rate(i, h, weight)
		relative := q.relativeError(reference, size/h)
		if relative < relativeError || h == first {
			best, relativeError = h, relative
		}
		excess := relative / allowed / aimShare
		if excess <= 1 || relative <= allowed && q.truncation <= nearNoise*q.noise {
			break
		}
		switch {
		case !q.orderly():
			long, h = h, h*scaling.Small
		case q.truncation > scaling.NoiseMargin*q.noise: // it falls as h², while the noise rises as 1/h
			long, h = h, h/dense.Clamp(2*min(math.Sqrt(excess), math.Cbrt(q.truncation/q.noise)), 2, 1/scaling.Small)
		case q.visible() && q.slope <= q.noise && d.scale.Unknown(i): // its size is a mere guess, and no limit
			short, h = h, min(h*mostGrowth, d.own.WithinBox(i, math.Inf(1))/4)
		case q.visible():
			short, h = h, max(h, min(h*dense.Clamp(2*relative/allowed, leastGrowth, mostGrowth), longestStep*size))
		default:
			short, h = h, max(h, min(h/scaling.Small, farthestProbe*size, d.own.WithinBox(i, math.Inf(1))/4))
		}
		if h <= short && h < long/2 && dense.Finite(long) || h >= long {
			h = math.Sqrt(short) * math.Sqrt(long)
		}
		if h < alike*short || h > long/alike || h < d.shortestStep(i) {
			break
		}
	}
	if best != first {
		d.stretch[i] = best / d.plainStep(i)
	}
	if noEffect := math.IsInf(relativeError, 1) && short > 0; noEffect {
		return 0
	}
	return min(relativeError, 1)
}

// visible says whether the functions change by more than their noise.
func (q quality) visible() bool { return q.slope+q.bend > scaling.NoiseMargin*q.noise }

// orderly says whether the step is short enough for the error to be estimated. One that
// spans a whole bend, as beside a pole, is not.
func (q quality) orderly() bool {
	const share = 0.05
	return q.truncation <= 2*scaling.NoiseMargin*q.noise+share*(q.slope+q.bend) && dense.Finite(q.bend)
}

// relativeError compares the error with a reference, for a variable whose size is
// the given number of steps. It is infinite if there is nothing to go by.
func (q quality) relativeError(reference, steps float64) float64 {
	if !q.orderly() || !q.visible() && reference == 0 {
		return math.Inf(1)
	}
	if reference = max(reference, q.slope); q.bend > scaling.NoiseMargin*q.noise {
		reference = max(reference, q.bend*max(1, steps))
	}
	return scaling.Ratio(q.truncation/3+q.noise, reference) // doubling a step makes its error four times as large
}

// rate compares the slopes in variable i for the steps h and 2h.
func (d *differences) rate(i int, h float64, weight func(j int, size float64) float64) (q quality) {
	s := d.own
	const justOverTwo = 2.1
	// Both stencils must be central, or both one-sided, for their errors to compare.
	if room := s.Room(i, d.at.X[i]); room > h && room <= 2*h {
		h = room / justOverTwo
	}
	wide := d.stencil(s, i, 2*h)
	var wideSlopes []float64
	for j, base := range d.functions {
		wideSlopes = append(wideSlopes, wide.slope(base, s.near.value(j), s.far.value(j)))
	}
	w, k := d.stencil(s, i, h), 0
	for j, base := range d.functions {
		near, far := s.near.value(j), s.far.value(j)
		slope, size := w.slope(base, near, far), max(math.Abs(base), math.Abs(near))
		if j != objective {
			size = max(size, d.scale.Terms[j])
		}
		if share := math.Abs(weight(j, size)); near != base || far != base || j == objective || d.noise(j, size) > nlp.Rounding*size {
			q.truncation += share * math.Abs(wideSlopes[k]-slope)
			q.noise += share * d.noise(j, near) * (math.Abs(w.near) + math.Abs(w.far))
			q.slope += share * math.Abs(slope)
			q.bend += share * 2 * math.Abs((near-base)/s.near.offset-slope)
		}
		k++
	}
	return q
}
