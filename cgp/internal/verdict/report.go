package verdict

import (
	"math"
	"slices"

	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/driver"
	"cgplab/cgp/internal/nlp"
	"cgplab/cgp/internal/trajectory"
)

// Iterate serves driver.Method, for a method whose model has the given Hessian.
func (j *Judge) Iterate(metric *dense.Metric) driver.Iterate {
	here, stage, set := &j.path.Here, j.path.Stage, &j.path.Working
	it := driver.Iterate{Started: stage >= trajectory.Started, Feasible: stage >= trajectory.Feasible, X: here.X, C: here.C, F: here.F, Residual: math.NaN()}
	if stage == trajectory.Unvalued {
		it.C = slices.Repeat([]float64{math.NaN()}, len(here.C))
	}
	if !j.check.Current() {
		return it
	}
	if it.Residual, it.D0 = j.check.Largest(), j.check.Direction; j.run.Observer == nil {
		return it
	}
	it.Working, it.Metric = slices.Sorted(slices.Values(set.Rows)), metric
	for _, row := range it.Working {
		it.Lambda = append(it.Lambda, set.Lambda[row])
	}
	for k, b := range j.eval.Bounds {
		if side, nu := set.Side[b.Variable], j.check.BoundMultiplier(b); side == b.Side || side == nlp.Pinned && nu > 0 {
			it.Working, it.Lambda = append(it.Working, j.eval.M+k), append(it.Lambda, nu)
		}
	}
	return it
}

// Solution serves driver.Method.
func (j *Judge) Solution(end driver.Ending) driver.Solution {
	nan, path, c := math.NaN(), j.path, j.check
	s := driver.Solution{Conflict: path.Conflict, KKT: driver.Residuals{Stationarity: nan, Feasibility: nan, Complementarity: nan}}
	if path.Stage < trajectory.Started {
		if s.StartMoved = !slices.Equal(path.Here.X, j.run.Start); path.Stage >= trajectory.Valued {
			s.KKT.Feasibility = j.eval.Scale.Infeasibility(path.Here.C)
		}
		return s
	}
	if !c.Current() {
		c.Measure(c.Direction, nil) // with the last iterate's multipliers, which still bound the residuals
	}
	c.Sort(new(nlp.Limits))
	s.KKT, s.StartMoved, s.Dependent = c.Residuals, !slices.Equal(path.Origin, j.run.Start), c.Dependent || end.Status == driver.Degenerate
	s.Active, s.Weak, s.Multipliers = c.Active, c.Weak, j.run.Arena.Vector(len(j.eval.Names))
	copy(s.Multipliers, path.Working.Lambda)
	for k, b := range j.eval.Bounds {
		if s.Multipliers[j.eval.M+k] = c.BoundMultiplier(b); j.eval.Differenced() && j.eval.Fixed(b.Variable) {
			s.Multipliers[j.eval.M+k] = nan
		}
	}
	if end.Status == driver.Optimal {
		s.Curvature = j.Finding.Curvature
	}
	return s
}
