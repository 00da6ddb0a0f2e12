// Package trajectory holds the iterate of a method with dense algebra, and what is
// remembered of the way to it. A method supplies the steps.
package trajectory

import (
	"math"
	"slices"

	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/driver"
	"cgplab/cgp/internal/evaluate"
	"cgplab/cgp/internal/nlp"
)

// Stage says how much is known of the iterate.
type Stage int8

// The stages add the constraints' values, that they hold, and the objective and the derivatives.
const (
	Unvalued Stage = iota
	Valued
	Feasible
	Started
)

// Move is a secant with its relative length.
type Move struct {
	nlp.Secant
	Length float64
}

// Path is a sequence of iterates.
type Path struct {
	// Here is the iterate, and Working its working set with the multipliers.
	Here    nlp.Point
	Working nlp.WorkingSet
	Stage   Stage
	// Trial is the candidate for the next iterate. Next leads there, and Last led to Here.
	Trial      nlp.Point
	Next, Last Move
	// Rescaled says that Last showed the scale to be far too long, so that whatever was
	// learnt in that scale should be forgotten.
	Rescaled bool
	// Conflict lists the constraints that kept the path from beginning. SingularStart says
	// that the search for its first point ended where a row has lost its gradient.
	Conflict      []int
	SingularStart bool
	Trend

	run  *driver.Run
	eval *evaluate.Evaluator
}

// Trend sums up the steps so far.
type Trend struct {
	// Origin is the first iterate, and FirstF the objective there. FirstMagnitude adds
	// the objective's terms, and Steepest is the greatest that they have been.
	Origin                           []float64
	FirstF, FirstMagnitude, Steepest float64
	// Travelled is the relative length of all the Steps.
	Travelled, LastDecrease float64
	Steps                   int
	// Drifting says that a long step has gained next to nothing, and none since has gained more.
	Drifting bool
}

// Init puts Here at the start of a run, within the bounds.
func (p *Path) Init(run *driver.Run, eval *evaluate.Evaluator) {
	p.run, p.eval, p.Origin = run, eval, run.Arena.Vector(eval.N)
	p.Here.Init(eval.Problem, run.Arena)
	p.Trial.Init(eval.Problem, run.Arena)
	p.Working.Init(eval.Problem, run.Arena)
	p.Next.Init(eval.N, run.Arena)
	p.Last.Init(eval.N, run.Arena)
	for i, x := range run.Start {
		p.Here.X[i] = eval.Clip(i, x)
	}
}

// Begin makes Here, which has its values and derivatives, the first iterate.
func (p *Path) Begin() {
	copy(p.Origin, p.Here.X)
	p.Stage, p.FirstF = Started, p.Here.F
	p.FirstMagnitude = math.Abs(p.Here.F) + dense.AbsDot(p.Here.Grad, p.eval.Scale.Size)
	p.Steepest = p.FirstMagnitude
}

// Magnitude is the size of the objective and of its first-order terms.
func (p *Path) Magnitude() float64 { return math.Abs(p.Here.F) + dense.AbsDot(p.Here.Grad, p.Here.X) }

// DifferentiateTrial gives Trial its derivatives and sets Next. It reports whether they are finite.
func (p *Path) DifferentiateTrial() (finite bool) {
	finite = p.eval.Differentiate(&p.Trial, true)
	p.span()
	return finite
}

func (p *Path) span() {
	p.Next.Between(&p.Here, &p.Trial, &p.Working)
	p.Next.Length = p.eval.Scale.Length(p.Next.S)
}

// Advance records a step, and makes Trial the iterate. DifferentiateTrial must come first.
func (p *Path) Advance(step driver.Step) {
	const nothing, long = 1e-8, 0.01 // of the whole decrease, and of the variables' sizes
	step.Next = p.Trial.X
	p.run.Step(step)
	p.LastDecrease, p.Travelled, p.Steps = p.Here.F-p.Trial.F, p.Travelled+p.Next.Length, p.Steps+1
	p.Steepest = dense.Max(p.Steepest, dense.AbsDot(p.Here.Grad, p.Here.X))
	p.Drifting = p.LastDecrease < nothing*(p.FirstF-p.Trial.F) && (p.Drifting || p.Next.Length > long)
	p.Here, p.Trial, p.Last, p.Next = p.Trial, p.Here, p.Next, p.Last

	scale := &p.eval.Scale
	scale.Measure(&p.Here)
	p.Last.Length = scale.Length(p.Last.S)
	p.Rescaled = scale.AnyUnknown() && scale.ShortenBySecant(&p.Here, &p.Last.Secant, p.Magnitude()+math.Abs(p.FirstF), true)
}

// Jump advances to a Trial with derivatives that was not found along the method's direction.
func (p *Path) Jump(kind driver.StepKind) {
	p.span()
	p.Advance(driver.Step{Kind: kind, D: slices.Clone(p.Next.S), T: 1})
}

// Correct advances to a Trial with derivatives by a step that is all correction.
func (p *Path) Correct() {
	p.span()
	p.Advance(driver.Step{Kind: driver.Restored, D: make([]float64, len(p.Origin))})
}

// Sharpen changes from forward to three-point differences, and reports whether
// the derivatives at Here have changed.
func (p *Path) Sharpen() bool {
	if !p.eval.Sharpen() {
		return false
	}
	p.Redifferentiate()
	return true
}

// Redifferentiate replaces the derivatives at Here, unless the new ones are not finite.
func (p *Path) Redifferentiate() {
	if p.Trial.CopyValues(&p.Here); p.eval.Differentiate(&p.Trial, true) {
		p.Here, p.Trial = p.Trial, p.Here
	}
	p.eval.Scale.Measure(&p.Here)
}
