package driver

import (
	"slices"

	"cgplab/cgp/internal/dense"
)

// checkpoint is a copy of the last iterate that was published, while the steps after it are on trial.
type checkpoint struct {
	iterate  Iterate
	solution Solution
	steps    int
	open     bool
}

// Hold holds back the steps from the current iterate on. If the run then proves
// unbounded or is interrupted, it ends at this iterate as if they had not been taken.
func (r *Run) Hold() {
	at, solution := r.method.Iterate(), r.method.Solution(Ending{})
	for _, v := range [...]*[]float64{&at.X, &at.C, &at.Lambda, &at.D0} {
		*v = slices.Clone(*v)
	}
	at.Metric, solution.Active, solution.Weak = nil, slices.Clone(solution.Active), slices.Clone(solution.Weak)
	r.held = &checkpoint{iterate: at, solution: solution, open: true}
}

// Holding says whether steps are being held back.
func (r *Run) Holding() bool { return r.held != nil }

// Release publishes the steps that were held back, if any, as one step to the current iterate.
func (r *Run) Release() {
	if r.held == nil {
		return
	}
	next := r.method.Iterate().X
	move := slices.Clone(next)
	dense.AddScaled(move, -1, r.held.iterate.X)
	r.held.open = false
	r.Step(Step{Kind: Searched, D: move, T: 1, Next: next})
	r.held = nil
}

// Iterate is the method's, unless steps are being held back.
func (r *Run) Iterate() Iterate {
	if r.held != nil {
		return r.held.iterate
	}
	return r.method.Iterate()
}

// Solution is the method's, unless steps are being held back.
func (r *Run) Solution(end Ending) Solution {
	if r.held != nil {
		return r.held.solution
	}
	return r.method.Solution(end)
}
