package classical

import (
	"math"

	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/driver"
	"cgplab/cgp/internal/nlp"
	"cgplab/cgp/internal/scaling"
	"cgplab/cgp/internal/subproblem"
)

const (
	// growth is the factor by which ρ rises, or μ falls, from one minimisation to the next.
	growth = 10
	// mostGrowth limits how far either moves from its first value.
	mostGrowth = 1e24
	// roughly is the relative slope at which an early minimisation ends.
	roughly = 1e-3
)

// merit is f(x) + Σ φⱼ(cⱼ(x)), where the constraints c are the rows and then the bounds.
type merit interface {
	textbook
	// term returns φⱼ and its first two derivatives. The first estimates the multiplier.
	term(j int, c float64) (value, slope, curvature float64)
	// update sets the parameters of the next minimisation, and reports whether there is one.
	update(minimised bool) bool
	runsAway() bool
}

// sequential minimises one merit function after another, within the bounds. Its
// step is Newton's for the matrix B + Σ φ″ ∇c ∇cᵀ, where B is the BFGS estimate
// of the Lagrangian's Hessian. So the part that grows without limit is exact.
type sequential struct {
	shared
	merit merit
	// gradient is the merit function's, and model holds that matrix.
	gradient, normal []float64
	model            dense.Metric
	box              subproblem.Subproblem
	// ceilings limit the rows' violations, since a merit function may fall without
	// limit far outside the feasible set. capped says that one has shortened a step.
	ceilings []float64
	capped   bool
	// lastSizes holds the variables' sizes when this minimisation began.
	lastSizes []float64
	progress  progress
	// updated says that the parameters have changed since the last step.
	updated bool
}

func (s *sequential) init(run *driver.Run, m merit) {
	s.shared.init(run, m)
	s.merit, s.gradient, s.normal = m, run.Arena.Vector(s.eval.N), run.Arena.Vector(s.eval.N)
	s.lastSizes, s.ceilings = run.Arena.Vector(s.eval.N), run.Arena.Vector(s.eval.M)
	s.model.Init(s.eval.N, run.Arena)
	s.box.Init(&s.eval, &s.model, run.Arena)
}

// value returns the merit function at a point, and the size of its terms.
func (s *sequential) value(p *nlp.Point) (total, size float64) {
	total, size = p.F, math.Abs(p.F)
	for j := range s.eval.Names {
		term, _, _ := s.merit.term(j, s.constraint(j, p))
		total, size = total+term, size+math.Abs(term)
	}
	return total, size
}

func (s *sequential) constraint(j int, p *nlp.Point) float64 {
	if j < s.eval.M {
		return p.C[j]
	}
	return s.eval.Bounds[j-s.eval.M].At(p.X)
}

// estimateMultipliers puts in Working the constraints that have a slope in the merit function.
func (s *sequential) estimateMultipliers() {
	s.path.Working.Clear(s.eval.Problem)
	for j, c := range s.path.Here.C {
		if _, slope, curvature := s.merit.term(j, c); curvature > 0 {
			s.path.Working.Rows, s.path.Working.Lambda[j] = append(s.path.Working.Rows, j), slope
		}
	}
	for k, b := range s.eval.Bounds {
		// A bound with a term of its own is in the working set once it is near.
		_, slope, _ := s.merit.term(s.eval.M+k, b.At(s.path.Here.X))
		near := slope > 0 && -b.At(s.path.Here.X) < nearby*s.eval.WithinBox(b.Variable, s.eval.Scale.Size[b.Variable])
		if (near || b.At(s.path.Here.X) == 0) && !s.eval.Fixed(b.Variable) {
			s.path.Working.Side[b.Variable] = b.Side
		}
	}
}

func (s *sequential) direct() (converged bool) {
	copy(s.gradient, s.path.Here.Grad)
	s.model.SetFactor(s.metric.Factor(), s.metric.Order)
	for j := range s.eval.Names {
		if _, slope, curvature := s.merit.term(j, s.constraint(j, &s.path.Here)); curvature > 0 {
			s.eval.Poll()
			dense.AddScaled(s.gradient, slope, s.normalOf(j))
			s.model.AddOuter(math.Sqrt(curvature), s.normalOf(j))
		}
	}
	s.box.Guess(nil, s.box.Side)
	s.box.Bound(&s.path.Here, s.gradient)
	s.box.SolveOnBounds()
	copy(s.d0, s.box.Step)

	// The multipliers belong to the parameters that led here, and not to the next ones.
	if !s.updated {
		s.estimateMultipliers()
	}
	s.check.Measure(s.d0, nil)
	return s.remaining() <= s.check.Aim() && s.slope() <= s.check.Aim()
}

// normalOf returns the gradient of a row or bound.
func (s *sequential) normalOf(j int) []float64 {
	if j < s.eval.M {
		return s.path.Here.Row(j)
	}
	b := s.eval.Bounds[j-s.eval.M]
	clear(s.normal)
	s.normal[b.Variable] = float64(b.Side)
	return s.normal
}

// slope measures the merit function's gradient as the KKT check does the Lagrangian's.
func (s *sequential) slope() (largest float64) {
	for i, g := range s.gradient {
		if x := s.path.Here.X[i]; g > 0 && x > s.eval.Lower[i] || g < 0 && x < s.eval.Upper[i] {
			largest = max(largest, math.Abs(g)/s.check.Reference[i])
		}
	}
	return largest
}

// remaining measures the error that only a change of the parameters can remove.
func (s *sequential) remaining() float64 {
	gap := 0.0
	for j := range s.eval.Names {
		c := s.constraint(j, &s.path.Here)
		_, slope, _ := s.merit.term(j, c)
		gap += math.Abs(slope * c)
	}
	remaining := max(s.violation(), scaling.Ratio(gap, s.check.ValueScale()))
	if s.updated {
		return remaining // the check has the multipliers of earlier parameters
	}
	return max(remaining, s.check.Complementarity)
}

func (s *sequential) step() bool {
	remaining := s.remaining()
	minimised := remaining > s.check.Aim() && s.slope() <= min(roughly, remaining) && s.eval.Scale.Length(s.d0) <= 1
	fleeing := s.merit.runsAway()
	if !minimised && !fleeing && (s.search() || s.slope() > roughly && s.forget()) {
		return true
	}
	s.beginMinimisation(!fleeing)
	s.updated = true
	return (fleeing || remaining > s.check.Aim() || s.unfinished && remaining > s.check.Aim()*s.check.Aim()) && s.merit.update(!fleeing)
}

func (s *sequential) beginMinimisation(newCeilings bool) {
	s.progress, s.capped = progress{}, false
	copy(s.lastSizes, s.eval.Scale.Size)
	for j := 0; newCeilings && j < s.eval.M; j++ {
		s.ceilings[j] = growth * max(1, s.eval.Violation(j, s.path.Here.C[j]), s.eval.Scale.Row[j])
	}
}

func (s *sequential) reset() {
	s.resetMetric()
	s.updated = false
	s.beginMinimisation(true)
}

// runsAway reports whether the merit function seems to have no minimum near the feasible set.
func (s *sequential) runsAway() bool { return s.capped }

// search halves the step until it meets Armijo's condition.
func (s *sequential) search() bool {
	start, size := s.value(&s.path.Here)
	slope, noise := dense.Dot(s.gradient, s.d0), s.check.Noise+nlp.Rounding*size
	for t := s.firstLength(); slope < 0 && !s.progress.stopped() && s.visible(t); t /= 2 {
		if s.box.Place(s.path.Trial.X, t); !s.evaluateInside() {
			continue
		}
		if value, _ := s.value(&s.path.Trial); value <= start+armijo*t*slope+noise && s.path.DifferentiateTrial() {
			s.progress.note(value < start-noise, s.eval.Scale.Length(s.d0))
			s.advance(t)
			s.updated = false
			s.estimateMultipliers()
			s.learn()
			return true
		}
	}
	return false
}

// evaluateInside evaluates Trial, but not its objective if the constraints rule it out.
func (s *sequential) evaluateInside() bool {
	if s.path.Trial.F = 0; !s.eval.Constraints(s.path.Trial.C, s.path.Trial.X) {
		return false
	}
	for j, c := range s.path.Trial.C {
		if s.eval.Violation(j, c) > s.ceilings[j] {
			s.capped = s.capped || s.eval.Violation(j, s.path.Here.C[j]) > s.ceilings[j]/growth
			return false
		}
	}
	if terms, _ := s.value(&s.path.Trial); !dense.Finite(terms) {
		return false
	}
	s.path.Trial.F = s.eval.Objective(s.path.Trial.X)
	return dense.Finite(s.path.Trial.F)
}

// firstPenalty returns the power of ten at which ρ/2·‖violation‖² is about the
// objective's size at Here. It is 1 for a problem in modest units.
func (s *sequential) firstPenalty() float64 {
	squares := 0.0
	for j, c := range s.path.Here.C {
		squares += math.Pow(s.eval.Violation(j, c), 2)
	}
	return math.Pow10(int(math.Log10(max(1, math.Abs(s.path.Here.F)) / max(1, squares/2))))
}
