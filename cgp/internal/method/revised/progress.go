package revised

import (
	"math"

	"cgplab/cgp/internal/nlp"
	"cgplab/cgp/internal/scaling"
	"cgplab/cgp/internal/trajectory"
)

const (
	// patience is the number of steps in a row that may show no progress.
	patience = 4
	// Below this residual only the gradient may show progress, and BFGS needs about
	// 2n more steps for that.
	nearlyFlat = 1e-2
	// A fall within the noise is real all the same if it is above the rounding of f
	// itself, and between these shares of what the slope foretold.
	aboveRounding, leastForetold, mostForetold = 100 * nlp.Epsilon, 0.3, 1.2
	// A crawl is so many steps in a row that are short, and cut to a sliver of the direction.
	crawlSteps, sliver = 10, 0.01
	// One run starts its metric afresh at most so often, and only while the last
	// restart gained this multiple of the noise.
	maxRestarts, clearGain = 30, 1e3
)

// progress tells a run that is getting somewhere from one that is stuck.
type progress struct {
	// idleSteps counts the steps in a row without progress, and longestStep is the greatest of their lengths.
	idleSteps   int
	longestStep float64
	// leastF is the objective after the last step that made progress, if one has.
	leastF  float64
	started bool
	// slivers counts the steps of a crawl.
	slivers int
	// gain is the decrease since the last of the restarts.
	gain     float64
	restarts int
}

// noteStep takes in the last step of a path, whose slope foretold a fall.
func (p *progress) noteStep(path *trajectory.Path, foretold, noise float64, passed bool) {
	fall, f, length := path.LastDecrease, path.Here.F, path.Last.Length
	genuine := fall > scaling.NoiseMargin*noise || fall > aboveRounding*math.Abs(f) && fall > leastForetold*foretold && fall < mostForetold*foretold
	// Noise lets f rise a little, and falling back is no progress.
	if genuine && (f <= p.leastF-fall/2 || !p.started) {
		p.idleSteps, p.longestStep, p.gain, p.leastF, p.started = 0, 0, p.gain+fall, f, true
		return
	}
	if p.idleSteps++; length > 2*p.longestStep && p.longestStep < 1 && (!passed || p.longestStep > 0) {
		p.idleSteps = 0 // the steps are still growing, as they do from beside a singular bound
	}
	p.longestStep = max(p.longestStep, length)
}

// noteCut takes in the share t of the direction that a step of the given relative length took.
func (p *progress) noteCut(t, length float64) {
	if p.slivers++; t > sliver || length > sliver {
		p.slivers = 0
	}
}

// crawling says whether a crawl has just begun, so that the linearised constraints may mislead.
func (p *progress) crawling() bool { return p.slivers == crawlSteps }

// idle says whether the last steps, in n variables, have got nowhere.
func (p *progress) idle(residual float64, passes bool, n int) bool {
	if !passes && residual < nearlyFlat {
		return p.idleSteps >= patience+2*n
	}
	return p.idleSteps >= patience
}

// forgive begins the count again.
func (p *progress) forgive() { p.idleSteps, p.slivers, p.started = 0, 0, false }

// claimRestart counts a restart of the metric, and reports whether one is allowed.
func (p *progress) claimRestart(noise float64) bool {
	if p.restarts >= maxRestarts || p.restarts > 0 && p.gain <= clearGain*noise {
		return false
	}
	p.gain, p.restarts = 0, p.restarts+1
	return true
}
