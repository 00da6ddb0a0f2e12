// Package start finds the first iterate of a method with dense algebra.
package start

import (
	"fmt"
	"math"
	"slices"

	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/driver"
	"cgplab/cgp/internal/evaluate"
	"cgplab/cgp/internal/nlp"
	"cgplab/cgp/internal/restoration"
	"cgplab/cgp/internal/trajectory"
)

// Where a function is undefined at the start, the variables move by these relative distances.
var (
	// offBoundary steps off a boundary on which a function such as log is undefined.
	offBoundary = [...]float64{1e-2, 0.3, 1e-8, 1e-16, 1e-40}
	// toDomain then looks further and further, with each of the signs for the even and odd variables.
	toDomain = [...]float64{0.3, 3, 50, 1e3, 3e4, 1e6, 1e10}
	signs    = [...][]float64{{1, 1}, {-1, -1}, {1, -1}, {-1, 1}}
)

const (
	// nudge moves a value that the user chose just enough to leave a singularity such as a norm's at zero.
	nudge = 1e-12
	// deepest is the most that the restoration then aims inside the inequalities.
	deepest = 0.3
)

type starter struct {
	run      *driver.Run
	eval     *evaluate.Evaluator
	path     *trajectory.Path
	restorer *restoration.Restorer
}

// Feasible begins the path at a feasible point with finite values and derivatives.
// If there is none, it returns the ending or the error that says why.
func Feasible(run *driver.Run, eval *evaluate.Evaluator, path *trajectory.Path) (driver.Ending, error) {
	s := starter{run: run, eval: eval, path: path}
	end, err := s.try(0)
	wasFeasible := path.Stage >= trajectory.Feasible
	for k := 0; err != nil && k < len(offBoundary)+len(toDomain)*len(signs); k++ {
		distance, direction := offBoundary[min(k, len(offBoundary)-1)], []float64(nil)
		if far := k - len(offBoundary); far >= 0 {
			distance, direction = toDomain[far/len(signs)], signs[far%len(signs)]
		}
		if !s.shift(distance, direction) && direction != nil {
			continue
		}
		if retryEnd, retryErr := s.try(min(distance, deepest)); retryErr == nil && (!wasFeasible || !retryEnd.Over()) {
			end, err = retryEnd, nil
		}
	}
	return end, err
}

// Anywhere is Feasible without the search for a feasible point, unless a function is
// undefined at the start.
func Anywhere(run *driver.Run, eval *evaluate.Evaluator, path *trajectory.Path) (driver.Ending, error) {
	if here := &path.Here; eval.Constraints(here.C, here.X) {
		path.Stage = trajectory.Valued
		if here.F = eval.Objective(here.X); dense.Finite(here.F) && eval.First(here, true) {
			path.Begin()
			return driver.Ending{}, nil
		}
	}
	return Feasible(run, eval, path)
}

// try begins at Here, or at a feasible point near it that is about the given depth inside the inequalities.
func (s *starter) try(depth float64) (end driver.Ending, err error) {
	path, here, eval := s.path, &s.path.Here, s.eval
	if path.Stage, here.F = trajectory.Unvalued, math.NaN(); !eval.Constraints(here.C, here.X) {
		j := dense.FirstNonFinite(here.C)
		return end, fmt.Errorf("cgp: constraint %q is %v at %s", eval.Names[j], here.C[j], s.place())
	}
	if path.Stage = trajectory.Valued; !eval.Satisfied(here.C) {
		if !eval.First(here, false) {
			return end, s.blameJacobian()
		}
		if s.restorer == nil {
			s.restorer = restoration.New(eval, s.run.Arena)
		}
		s.restorer.Depth, s.restorer.Meter = depth, s.run.Meter
		if end, path.Conflict = s.restorer.Find(here); end.Over() {
			return end, nil
		}
		for j, c := range here.C {
			path.SingularStart = path.SingularStart || eval.Scale.Vanished(j) && (eval.Equality[j] || c >= 0)
		}
	}
	if path.Stage, here.F = trajectory.Feasible, eval.Objective(here.X); !dense.Finite(here.F) {
		return end, fmt.Errorf("cgp: the objective is %v at %s", eval.Signed(here.F), s.place())
	}
	if !eval.First(here, true) {
		if i := dense.FirstNonFinite(here.Grad); i >= 0 {
			return end, fmt.Errorf("cgp: the objective's gradient is %v for %s at %s", eval.Signed(here.Grad[i]), eval.VarNames[i], s.place())
		}
		return end, s.blameJacobian()
	}
	if s.restorer != nil && eval.Scale.ShortenBySlopes(here) && eval.Differenced() {
		path.Redifferentiate()
	}
	path.Begin()
	return end, nil
}

// shift sets Here to the start, with the variables moved that nobody chose: those at zero
// or on a bound. Without signs their directions are scattered. It reports whether any moved.
func (s *starter) shift(distance float64, signs []float64) (moved bool) {
	x, p, scale := s.path.Here.X, s.eval.Problem, &s.eval.Scale
	for i, v := range s.run.Start {
		x[i] = p.Clip(i, v)
	}
	scale.Guess(x)
	widest := dense.MaxAbs(x)
	for i, v := range x {
		share, size := nlp.Scatter(i), scale.Size[i]
		if signs != nil {
			share = math.Copysign(share, signs[i%2])
		} else if widest > 0 {
			size = min(size, widest) // the others' values are the best guess at the units
		}
		if chosen := v != 0 && v != p.Lower[i] && v != p.Upper[i]; chosen {
			x[i] = p.Reflect(i, v, share*nudge*scale.Size[i])
		} else if x[i] = p.Reflect(i, v, share*p.WithinBox(i, distance*size)); x[i] != v {
			moved = true
		}
	}
	return moved
}

func (s *starter) blameJacobian() error {
	p, jac := s.eval.Problem, s.path.Here.Jac
	k := max(0, dense.FirstNonFinite(jac))
	return fmt.Errorf("cgp: the gradient of constraint %q is %v for %s at %s", p.Names[k/p.N], jac[k], p.VarNames[k%p.N], s.place())
}

func (s *starter) place() string {
	if slices.Equal(s.path.Here.X, s.run.Start) {
		return "the start x0 = " + driver.FormatVector(s.run.Start)
	}
	return "x = " + driver.FormatVector(s.path.Here.X) + ", where the infeasible start was moved to"
}
