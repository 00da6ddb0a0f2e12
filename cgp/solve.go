package cgp

import (
	"fmt"
	"slices"
	"sync"

	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/driver"
)

// solve joins one call of Minimize to the driver, and makes its result.
type solve struct {
	problem   numbered
	settings  Settings
	algorithm *algorithm
	begin     func(*driver.Run, *Settings) driver.Method
	run       driver.Run
	history   []Record
	arena     dense.Arena
}

// spareSolves keeps the storage of finished solves, which small problems would
// otherwise spend a third of their time on.
var spareSolves = sync.Pool{New: func() any { return new(solve) }}

// release ends the solve. Nothing that its result holds may come from the arena.
func (s *solve) release() {
	s.arena.Reset()
	clear(s.problem.Names)
	arena, bounds, names := s.arena, s.problem.Bounds[:0], s.problem.Names[:0]
	*s = solve{arena: arena}
	s.problem.Bounds, s.problem.Names = bounds, names
	spareSolves.Put(s)
}

// prepare checks the input, and chooses the method, its algebra and its Hessian.
func (s *solve) prepare(p Problem, x0 []float64, settings *Settings) (err error) {
	problem, set := &s.problem, &s.settings
	if err = problem.init(p, x0, "x0", &s.arena); err != nil {
		return err
	}
	if *set, err = settings.withDefaults(problem.N); err != nil {
		return err
	}
	if s.algorithm, err = findAlgorithm(set.Method); err != nil {
		return err
	}
	if j := slices.Index(problem.Equality, true); j >= 0 {
		if err = s.algorithm.checkEquality(problem.Names[j], set); err != nil {
			return err
		}
	}
	if err = s.chooseHessian(); err != nil {
		return err
	}
	if err = s.chooseAlgebra(); err != nil {
		return err
	}
	s.run.Options = driver.Options{
		Start: slices.Clone(x0), Tolerance: set.Tolerance, Precision: set.Precision, MaxIterations: set.MaxIterations, TimeLimit: set.TimeLimit,
		ExactHessian: set.Hessian == ExactHessian, FixedH: set.FixedH, NoCorrection: set.NoCorrection, Concurrent: set.Concurrent,
	}
	if from := set.WarmStart; from != nil {
		s.run.WarmMultipliers, s.run.Warm = from.Multipliers, from.warm
	}
	if set.H0 != nil {
		s.run.FirstFactor, err = factorOfInverse(set.H0, problem.N)
	}
	if s.run.Arena = &s.arena; !set.NoHistory || set.Hook != nil {
		s.run.Observer = s.observe
	}
	s.run.Gateway.Init(&problem.Problem, &s.arena)
	return err
}

func (s *solve) chooseHessian() error {
	set, obstacle := &s.settings, ""
	switch {
	case !s.algorithm.usesHessian:
		obstacle = fmt.Sprintf("the method %q uses none", set.Method)
	case set.H0 != nil || set.FixedH:
		obstacle = "H0 and FixedH set a metric in its place"
	case !s.problem.HasHessian():
		obstacle = "that needs Hess or SparseHess, and every gradient"
	}
	if obstacle != "" && set.Hessian == ExactHessian {
		return fmt.Errorf("cgp: Settings.Hessian asks for the exact Hessian, but %s", obstacle)
	}
	if obstacle != "" {
		set.Hessian = BFGS
	} else if set.Hessian == "" {
		set.Hessian = ExactHessian
	}
	return nil
}

func (s *solve) chooseAlgebra() (err error) {
	set := &s.settings
	if s.algorithm.sparse != nil {
		if set.Algebra, err = chooseAlgebra(&s.problem.Problem, set); err != nil || set.Algebra == Sparse {
			s.begin = s.algorithm.sparse
			return err
		}
	} else if set.Algebra == Sparse {
		return fmt.Errorf("cgp: Settings.Algebra is sparse, but the method %q has only dense algebra", set.Method)
	}
	set.Algebra, s.begin = Dense, s.algorithm.dense
	return s.problem.checkDenseSize()
}

// result describes the method's last iterate for the caller.
func (s *solve) result(end driver.Ending) *Result {
	p, solution := &s.problem, s.run.Solution(end)
	at := s.run.Iterate()
	res := &Result{
		Name: p.name, Method: s.settings.Method, Hessian: BFGS, Algebra: s.settings.Algebra, Parameter: s.algorithm.parameter,
		Status: Status(end.Status), Message: end.Message,
		X: slices.Clone(at.X), VarNames: p.VarNames, F: p.Signed(at.F), Maximize: p.Maximize, Feasible: at.Feasible,
		Constraints: p.states(at.X, at.C), Multipliers: p.multipliers, Dependent: solution.Dependent,
		KKT: KKT(solution.KKT), Curvature: NotTested, Start: s.run.Start, StartMoved: solution.StartMoved,
		Iterations: s.run.Iteration, Evaluations: Evaluations(s.run.Gateway.Counts), History: s.history, warm: solution.Warm,
	}
	if res.Algebra == Sparse {
		res.Parameter = "μ" // the barrier's
	}
	if solution.Curvature != "" {
		res.Curvature = Curvature(solution.Curvature)
	}
	if solution.ExactHessian {
		res.Hessian = ExactHessian
	} else if s.run.ExactHessian && at.Started {
		res.Message += " The Hessian disagreed with the gradients (see CheckGradients), so BFGS took its place."
	}
	if res.StartMoved && res.Feasible {
		res.Message += " The start was infeasible or undefined, and was first moved to a feasible point."
	}
	for _, j := range solution.Conflict {
		res.Conflict = append(res.Conflict, p.Names[j])
	}
	for j, multiplier := range solution.Multipliers {
		state := &res.Constraints[j]
		if state.Active = solution.Active[j]; multiplier != 0 && (state.Active || res.Status != Optimal) {
			state.Multiplier, res.Multipliers[state.Name] = multiplier, multiplier
		}
		if solution.Weak[j] {
			res.ZeroMultipliers = append(res.ZeroMultipliers, state.Name)
		}
	}
	return res
}
