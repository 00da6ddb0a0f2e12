package examine

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/nlp"
)

// A wrong gradient can lead downhill to a point where it vanishes, and pass the
// KKT check there. This file compares given derivatives with what they should be
// the derivatives of. It sees only the directions that it tries.

const (
	// hessianShare is the relative error within which a step confirms the Hessian.
	hessianShare = 0.2
	// Two probes contradict it if both miss by the first share, and agree to the second.
	probeShare, probesAgree = 0.05, 0.02
	// A gradient is compared with the values over moves of these relative lengths.
	// Its error, unlike noise or curvature, is the same share of both.
	longAudit, shortAudit = 1e-4, 3e-6
	// auditCurvature is the multiple of its curvature term that a kink can add to a move's defect.
	auditCurvature = 3
)

// AuditGradients returns the relative error of the gradients along a move into
// the feasible set, or 0 if none above the tolerance is confirmed.
func (e *Examiner) AuditGradients() float64 {
	move := e.inward(0)
	var shares [2]float64
	for k, distance := range [...]float64{longAudit, shortAudit} {
		if _, ok := e.try(move, distance, 0); !ok || !e.path.DifferentiateTrial() {
			return 0
		}
		if shares[k], _ = e.check.SlopeError(&e.path.Next.Secant, auditCurvature); shares[k] == 0 {
			return 0
		}
	}
	if ratio := shares[0] / shares[1]; ratio > 0.5 && ratio < 2 || math.IsInf(shares[0], 0) && shares[0] == shares[1] {
		return min(math.Abs(shares[1]), 1)
	}
	return 0
}

// Predicts says whether a row-major Hessian gives each free entry of a secant's Y.
// The reference says how much rounding each entry has.
func Predicts(hessian []float64, secant *nlp.Secant, side []nlp.Side, reference []float64) bool {
	for i, y := range secant.Y {
		if side[i] != nlp.Free {
			continue
		}
		row := hessian[i*len(side):][:len(side)]
		if !(math.Abs(y-dense.Dot(row, secant.S)) <= hessianShare*dense.AbsDot(row, secant.S)+nlp.GradientRounding*reference[i]) {
			return false
		}
	}
	return true
}

// TestHessian reports whether two short moves both show that a row-major Hessian, for
// the given multipliers, is not the derivative of the gradient. They must agree with
// each other, which they do not at a kink or a singularity.
func (e *Examiner) TestHessian(hessian, lambda []float64) (wrong bool) {
	e.open()
	w, move, secant := nlp.WorkingSet{Lambda: lambda}, e.inward(0), &e.path.Next.Secant
	for j := range lambda {
		w.Rows = append(w.Rows, j)
	}
	var measured [2]float64
	for k, distance := range [...]float64{shortestProbe, shortestProbe / 10} {
		if !e.probe(move, distance) {
			return false
		}
		secant.Between(&e.path.Here, &e.path.Trial, &w)
		s, y := e.scaled(secant)
		if !(floats.Distance(e.product(hessian, s), y, 2) > probeShare*dense.Norm(y)+nlp.GradientRounding*dense.AbsDot(e.check.Terms, e.size)) {
			return false
		}
		measured[k] = dense.Norm(y) / dense.Norm(s)
	}
	return math.Abs(measured[0]-measured[1]) <= probesAgree*measured[0]
}
