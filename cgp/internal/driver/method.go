package driver

import (
	"time"

	"cgplab/cgp/internal/dense"
)

// Method is an algorithm that has been set up for one run.
type Method interface {
	// Solve iterates until the run ends, and calls Run.Step before it moves to
	// each new iterate. An error refuses the input. A reached limit or a fault
	// in the user's code cuts it short with a panic.
	Solve() (Ending, error)
	// Iterate describes the current iterate, or the best point so far if there
	// is none yet. Like Solution, it calls none of the user's functions, and
	// must work wherever Solve was cut short.
	Iterate() Iterate
	// Solution adds what a result says about the last iterate.
	Solution(Ending) Solution
}

// Iterate is a view of a method's storage, valid until the method goes on.
// Constraints are numbered as in nlp.Problem, with the bounds after the rows.
type Iterate struct {
	// Started is false until iterate 0 is known. F is NaN until then.
	Started, Feasible bool
	// C holds the rows' values, and F is the value that is minimised.
	X, C []float64
	F    float64
	// Residual is the largest KKT residual. It is NaN if it is not yet known,
	// and the fields below are then empty.
	Residual float64
	// Working lists the working set, and Lambda holds its multipliers.
	Working []int
	Lambda  []float64
	// Epsilon is the width of an ε-active set. If it is zero, the largest slack
	// in the working set is recorded.
	Epsilon, Parameter float64
	D0                 []float64
	// Metric is nil, or the quadratic model's Hessian.
	Metric *dense.Metric
}

// StepKind says how an iteration moved. Package cgp documents the values.
type StepKind string

// The kinds of step.
const (
	Full      StepKind = "full"
	Projected StepKind = "projected"
	Corrected StepKind = "corrected"
	Searched  StepKind = "searched"
	Escape    StepKind = "escape"
	Restored  StepKind = "restored"
)

// Step is a move by T·D, and then by whatever correction leads to Next.
type Step struct {
	Kind    StepKind
	D, Next []float64
	T       float64
	// D1, D2 and Rho belong to a Projected step.
	D1, D2 []float64
	Rho    float64
}

// Residuals are the relative errors in the KKT conditions.
type Residuals struct{ Stationarity, Feasibility, Complementarity float64 }

// Largest returns the worst of the three.
func (r Residuals) Largest() float64 { return max(r.Stationarity, r.Feasibility, r.Complementarity) }

// Curvature is the finding of the second-order test. Package cgp documents the values.
type Curvature string

// The findings. The zero value means NotTested too.
const (
	Strict    Curvature = "strict"
	Flat      Curvature = "flat"
	NotTested Curvature = "not-tested"
)

// Solution describes the end of a run.
type Solution struct {
	// Multipliers, Active and Weak are nil or cover every row and bound. Weak
	// marks the active inequalities whose multiplier is as good as zero.
	Multipliers  []float64
	Active, Weak []bool
	Dependent    bool
	// Conflict lists the constraints that cannot hold together.
	Conflict  []int
	KKT       Residuals
	Curvature Curvature
	// StartMoved says that iterate 0 is not the start.
	StartMoved bool
	// ExactHessian says that the steps used the problem's own Hessian.
	ExactHessian bool
	// Warm is what the method wants back in a warm start. It must share no storage with the run.
	Warm any
}

// Options are the settings that methods read, with their defaults filled in.
type Options struct {
	Start                []float64
	Tolerance, Precision float64
	MaxIterations        int
	TimeLimit            time.Duration
	// ExactHessian says that the problem has a Hessian, and that it is to be used.
	ExactHessian bool
	// FirstFactor is nil, or the row-major upper triangle R with RᵀR = H0⁻¹.
	FirstFactor                      []float64
	FixedH, NoCorrection, Concurrent bool
	// WarmMultipliers is nil, or an earlier result's multipliers by name, and
	// Warm is its Solution.Warm.
	WarmMultipliers map[string]float64
	Warm            any
}
