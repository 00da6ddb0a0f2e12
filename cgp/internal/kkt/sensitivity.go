package kkt

import (
	"math"

	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/nlp"
	"cgplab/cgp/internal/trajectory"
)

const (
	// Neighbourhood is the relative distance within which a change in ∇L says
	// something about the point. Further away, a steep function can be any size.
	Neighbourhood = 3e-3
	// shortestSecant is the least relative length that a step counts as, so that
	// noise or a kink in the gradient cannot pass for great curvature.
	shortestSecant = 1e-4
	// forgetting is how fast the evidence of earlier steps fades, per unit of
	// relative distance.
	forgetting = 20
	// outdated is how far earlier evidence may exceed what a variable's own move shows.
	// On the way down an exponential, a short distance changes the curvature by any factor.
	outdated = 1e8
)

// Sensitivity collects how much each entry of ∇L changes per unit of relative
// distance. It is measured, and never taken from a quasi-Newton estimate.
type Sensitivity struct {
	// Recent includes fading evidence from long steps. It tells a run when to
	// stop, but only Nearby may support the verdict.
	Recent, Nearby []float64
	// path is the relative length of the steps behind Nearby.
	path float64
}

// Init makes room for n variables.
func (s *Sensitivity) Init(n int, arena *dense.Arena) {
	*s = Sensitivity{Recent: arena.Vector(n), Nearby: arena.Vector(n)}
}

// Forget drops all evidence.
func (s *Sensitivity) Forget() {
	clear(s.Recent)
	clear(s.Nearby)
	s.path = 0
}

// Step takes in a step of variables with the given sizes.
func (s *Sensitivity) Step(secant *trajectory.Move, size []float64) {
	length := secant.Length
	if s.path += length; s.path > Neighbourhood {
		clear(s.Nearby)
		s.path = dense.Min(length, Neighbourhood)
	}
	fade, perLength := 1/(1+forgetting/8.0*length), 1/dense.Max(length, shortestSecant)
	fade *= fade
	fade *= fade
	fade *= fade // close to exp(-forgetting·length), and much quicker
	for i, y := range secant.Y {
		change := math.Abs(y) * perLength
		if most := outdated * math.Abs(y) / length; s.Recent[i] > most && y != 0 && math.Abs(secant.S[i]) > length*size[i]/2 {
			s.Recent[i], s.Nearby[i] = most, dense.Min(s.Nearby[i], most)
		}
		if s.Recent[i] = fade * dense.Max(s.Recent[i], change); length <= Neighbourhood {
			s.Nearby[i] = dense.Max(s.Nearby[i], change)
		}
	}
}

// Probe takes in a short move from the point, of the given relative length.
func (s *Sensitivity) Probe(secant *nlp.Secant, length float64) {
	for i, y := range secant.Y {
		s.Nearby[i] = dense.Max(s.Nearby[i], math.Abs(y)/length)
	}
}

// Hessian takes in the row-major Hessian at the point, for moves of the free variables.
func (s *Sensitivity) Hessian(w, size []float64, side []nlp.Side) {
	side = side[:len(size)]
	for i, own := range size {
		row := w[i*len(size):][:len(size)]
		greatest := dense.Max(s.Nearby[i], row[i]*own) // a held variable counts only if it curves upwards
		for k, v := range row {
			if v != 0 && side[k] == nlp.Free {
				greatest = dense.Max(greatest, math.Abs(v)*size[k])
			}
		}
		s.Recent[i] = greatest
	}
}
