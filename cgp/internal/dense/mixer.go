package dense

// novelty is the share of a secant that must be new. One that nearly repeats newer
// ones adds only its own error.
const novelty = 0.01

// Mixer accelerates a fixed-point iteration u = Φ(u) + shift by Anderson's
// method, a multi-secant form of Broyden's.
type Mixer struct {
	m, depth, count int
	// The last depth+1 residuals Φ(u) - u and images Φ(u), in a ring.
	residuals, images []float64
	// Orthonormalised differences of residuals, and the same combinations of images.
	basis, imageBasis []float64
	target            []float64
}

// Init makes room for vectors of length m and for depth earlier steps.
func (x *Mixer) Init(m, depth int, arena *Arena) {
	depth = min(depth, m)
	*x = Mixer{
		m: m, depth: depth,
		residuals: arena.Vector((depth + 1) * m), images: arena.Vector((depth + 1) * m),
		basis: arena.Vector(depth * m), imageBasis: arena.Vector(depth * m), target: arena.Vector(m),
	}
}

// Reset forgets all steps.
func (x *Mixer) Reset() { x.count = 0 }

func (x *Mixer) slot(ring []float64, k int) []float64 {
	k %= x.depth + 1
	return ring[k*x.m : (k+1)*x.m]
}

// Add records that Φ(u) = image.
func (x *Mixer) Add(u, image []float64) {
	residual := x.slot(x.residuals, x.count)
	for j, v := range image {
		residual[j] = v - u[j]
	}
	copy(x.slot(x.images, x.count), image)
	x.count++
}

// Next writes the best guess at the fixed point to u, judging residuals by weight.
func (x *Mixer) Next(u, shift, weight []float64) {
	last := x.count - 1
	residual, image := x.slot(x.residuals, last), x.slot(x.images, last)
	for j := range u {
		u[j], x.target[j] = image[j]+shift[j], weight[j]*(residual[j]+shift[j])
	}
	rank := 0
	for k := last - 1; k >= max(0, last-x.depth); k-- {
		q, z := x.slot(x.basis, rank), x.slot(x.imageBasis, rank)
		newer, older := x.slot(x.residuals, k+1), x.slot(x.residuals, k)
		newerImage, olderImage := x.slot(x.images, k+1), x.slot(x.images, k)
		for j := range q {
			q[j], z[j] = weight[j]*(newer[j]-older[j]), newerImage[j]-olderImage[j]
		}
		before := Norm(q)
		for i := range rank {
			c := Dot(x.slot(x.basis, i), q)
			AddScaled(q, -c, x.slot(x.basis, i))
			AddScaled(z, -c, x.slot(x.imageBasis, i))
		}
		after := Norm(q)
		if !(after > novelty*before) {
			continue
		}
		Scale(q, 1/after)
		Scale(z, 1/after)
		AddScaled(u, -Dot(q, x.target), z)
		rank++
	}
}
