package curvature

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"cgplab/cgp/internal/dense"
)

const (
	// coneWork limits the search of a cone, as a sum of the cubes of its faces'
	// dimensions. Finding the least curvature on a cone is hard in general.
	coneWork = 3e6
	// leastFaceWork is the overhead of a face, in the same measure.
	leastFaceWork = 2e3
	// grazing is the cosine with a normal within which a move runs along its constraint.
	grazing = 1e-6
)

// LeastOnCone returns a move of least curvature among those with aᵀs <= 0 for each
// unit normal a, if there is one whose curvature is at most limit. The search ends
// early at a curvature below -limit. It is complete unless it ran out of work.
//
// The least is the first mode of one of the cone's faces, and no face has less than
// the face that it bounds. So the faces are searched by branch and bound.
func LeastOnCone(modes []Mode, normals [][]float64, limit float64) (least Mode, found, complete bool) {
	search := coneSearch{normals: normals, limit: limit, best: Mode{Curvature: math.Nextafter(limit, math.Inf(1))}, seen: map[string]bool{}}
	search.visit(modes, make([]byte, len(normals)))
	return search.best, search.best.S != nil, search.work <= coneWork
}

type coneSearch struct {
	normals     [][]float64
	limit, work float64
	best        Mode
	// seen holds the faces so far, each as a byte for every normal.
	seen map[string]bool
}

func (c *coneSearch) finished() bool { return c.work > coneWork || c.best.Curvature < -c.limit }

func (c *coneSearch) visit(modes []Mode, held []byte) {
	c.work += math.Pow(float64(len(modes)), 3) + leastFaceWork
	if len(modes) == 0 || modes[0].Curvature >= c.best.Curvature {
		return
	}
	first := modes[0]
	var broken [2][]int // by the mode, and by its opposite
	for j, a := range c.normals {
		if cosine := dense.Dot(a, first.S); cosine > grazing {
			broken[0] = append(broken[0], j)
		} else if cosine < -grazing {
			broken[1] = append(broken[1], j)
		}
	}
	if len(broken[1]) < len(broken[0]) {
		first.S, first.Y = slices.Clone(first.S), nil
		dense.Scale(first.S, -1)
		broken[0], broken[1] = broken[1], broken[0]
	}
	if len(broken[0]) == 0 {
		c.best = first
		return
	}
	for _, j := range slices.Concat(broken[0], broken[1]) {
		if c.finished() {
			return
		}
		if held[j] = 1; !c.seen[string(held)] {
			c.seen[string(held)] = true
			c.visit(across(modes, c.normals[j]), held)
		}
		held[j] = 0
	}
}

// across returns the modes of the moves that are orthogonal to a normal. A Householder
// reflection of the basis gathers all that meets the normal in one move.
func across(modes []Mode, normal []float64) []Mode {
	v, s, y := make([]float64, len(modes)), make([]float64, len(normal)), make([]float64, len(normal))
	for k, mode := range modes {
		v[k] = dense.Dot(mode.S, normal)
	}
	v[0] += math.Copysign(dense.Norm(v), v[0])
	for k, mode := range modes {
		dense.AddScaled(s, v[k], mode.S)
		dense.AddScaled(y, v[k]*mode.Curvature, mode.S)
	}
	face, weight := NewModel(len(modes)-1), 2/dense.Dot(v, v)
	for k, mode := range modes[1:] {
		face.S = append(face.S, floats.AddScaledTo(make([]float64, len(s)), mode.S, -weight*v[k+1], s))
		face.Y = append(face.Y, floats.ScaleTo(make([]float64, len(s)), mode.Curvature, mode.S))
		dense.AddScaled(face.Y[k], -weight*v[k+1], y)
	}
	return face.Modes()
}
