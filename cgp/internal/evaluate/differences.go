package evaluate

import (
	"math"
	"slices"

	"cgplab/cgp/internal/crew"
	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/nlp"
	"cgplab/cgp/internal/scaling"
)

const (
	// These relative steps balance truncation against rounding: they are the
	// square root and the cube root of the machine's precision.
	forwardStep    = 1.5e-8
	threePointStep = 6e-6
	// mostSamples is the most evaluations that one variable's stencil can take.
	mostSamples = 12
	// Beside a singular bound, a step is this share of the distance to it, so long as
	// noise makes no more than noiseShare of the bend that was seen.
	boundShare, noiseShare = 1e-3, 1e-4
)

// differences estimates the derivatives that the user did not give.
type differences struct {
	scale *scaling.Scale
	crew  *crew.Crew
	// rows lists the constraints that have no gradient.
	rows       []int
	threePoint bool
	// stretch multiplies each variable's step.
	stretch []float64
	// taken holds the steps of the last differences.
	taken []float64
	// sizeWhenMeasured holds each function's terms where its noise was last measured.
	sizeWhenMeasured map[int]float64
	// own samples through the run's gateway, and each member of the crew through another.
	own     *sampler
	members []*sampler

	// at is the point that is being differenced, with or without the objective.
	at            *nlp.Point
	withObjective bool
}

// sample holds the differenced functions' values with one variable moved.
type sample struct {
	offset, f float64
	c         []float64
}

// sampler is one goroutine's gateway and scratch space.
type sampler struct {
	*nlp.Gateway
	x         []float64
	near, far sample
	failure   any
}

func newDifferences(gateway *nlp.Gateway, scale *scaling.Scale, helpers *crew.Crew, concurrent bool) *differences {
	d := &differences{scale: scale, crew: helpers, stretch: slices.Repeat([]float64{1}, gateway.N), taken: make([]float64, gateway.N), sizeWhenMeasured: map[int]float64{}, own: newSampler(gateway)}
	for j := range gateway.M {
		if !gateway.HasGradient(j) {
			d.rows = append(d.rows, j)
		}
	}
	for concurrent && len(d.members) < helpers.Size() {
		g := new(nlp.Gateway)
		g.Init(gateway.Problem, new(dense.Arena))
		d.members = append(d.members, newSampler(g))
	}
	return d
}

func newSampler(g *nlp.Gateway) *sampler {
	return &sampler{Gateway: g, x: make([]float64, g.N), near: sample{c: make([]float64, g.M)}, far: sample{c: make([]float64, g.M)}}
}

// aim selects the point and functions to difference, and reports whether there are any.
func (d *differences) aim(p *nlp.Point, withObjective bool) bool {
	d.at, d.withObjective = p, withObjective && d.own.Functions.Gradient == nil
	copy(d.own.x, p.X)
	return d.withObjective || len(d.rows) > 0
}

// fill writes the missing derivatives into p.
func (d *differences) fill(p *nlp.Point, withObjective bool) {
	if !d.aim(p, withObjective) {
		return
	}
	// Near the evaluation limit the order of calls matters, so they stay in order.
	own := d.own
	if spent := max(own.Counts.Func, own.Counts.Constraints); d.members == nil || own.Evaluations > 0 && spent+mostSamples*own.N > own.Evaluations {
		for i := range own.N {
			d.column(own, i)
		}
		return
	}
	for _, s := range d.members {
		s.Limits, s.Counts = own.Limits, nlp.Counts{}
		copy(s.x, p.X)
	}
	d.crew.Run(d, own.N)
	var failure any
	for _, s := range d.members {
		own.Counts.Func += s.Counts.Func
		own.Counts.Constraints += s.Counts.Constraints
		if s.failure != nil {
			failure = s.failure
		}
	}
	if failure != nil {
		panic(failure)
	}
}

// Do differences variable i for a member of the crew.
func (d *differences) Do(member, i int) {
	s := d.members[member]
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case nlp.Interruption:
			s.failure = cause
		default:
			s.failure = s.Blame(cause)
		}
	}()
	if s.failure == nil {
		d.column(s, i)
	}
}

// plainStep is the step that suits a smooth function of variable i's size.
func (d *differences) plainStep(i int) float64 {
	size := max(d.scale.Typical[i], math.Abs(d.at.X[i]))
	if d.threePoint {
		return threePointStep * size
	}
	return forwardStep * size
}

// shortestStep is the least that moves variable i by several floating-point numbers.
func (d *differences) shortestStep(i int) float64 { return 2 * nlp.Rounding * math.Abs(d.at.X[i]) }

func (d *differences) step(i int) float64 { return max(d.stretch[i]*d.plainStep(i), d.shortestStep(i)) }

// column writes the derivatives with respect to variable i.
func (d *differences) column(s *sampler, i int) {
	h := d.step(i)
	p, w := d.at, d.stencil(s, i, h)
	if shorter := d.stepBesideBound(s, i, w); shorter < h/4 {
		h, w = shorter, d.stencil(s, i, shorter)
	}
	d.taken[i] = h
	if d.withObjective {
		p.Grad[i] = w.slope(p.F, s.near.f, s.far.f)
	}
	for _, j := range d.rows {
		p.Row(j)[i] = w.slope(p.C[j], s.near.c[j], s.far.c[j])
	}
}

// stepBesideBound returns the step for a variable that is close to a bound, if the
// samples bend as x·log x does there. Otherwise it returns infinity.
func (d *differences) stepBesideBound(s *sampler, i int, w weights) float64 {
	x, h := d.at.X[i], math.Inf(1)
	distance := s.Room(i, x)
	if w.far == 0 || distance == 0 || boundShare*distance > math.Abs(s.near.offset) {
		return h
	}
	for j, base := range d.functions {
		near, far := s.near.value(j), s.far.value(j)
		slope := w.slope(base, near, far)
		if bend := math.Abs((near-base)/s.near.offset - slope); bend > noiseShare*math.Abs(slope) {
			h = min(h, d.noise(j, base)/(noiseShare*bend))
		}
	}
	return max(h, boundShare*distance, d.shortestStep(i))
}

// weights turn the changes in a function at two samples into its slope.
type weights struct{ near, far float64 }

func (w weights) slope(base, near, far float64) float64 {
	switch {
	case w.near == 0:
		return 0
	case w.far == 0:
		return w.near * (near - base)
	}
	return float64(w.near*(near-base)) + float64(w.far*(far-base)) // unfused, so that an even function has no slope
}

// parabola returns the weights for the parabola through the offsets 0, a and b.
func parabola(a, b float64) weights { return weights{b / (b - a) / a, a / (a - b) / b} }

// stencil takes samples about h from x, inside the bounds and the functions'
// domain. Their weights are NaN if there are none.
func (d *differences) stencil(s *sampler, i int, h float64) weights {
	if s.Fixed(i) {
		return weights{}
	}
	x := d.at.X[i]
	above, below := s.Upper[i]-x, x-s.Lower[i]
	if d.threePoint && min(above, below) > h && d.take(s, &s.near, i, h) && d.take(s, &s.far, i, -h) {
		return parabola(s.near.offset, s.far.offset)
	}
	up, down := min(h, above/2), -min(h, below/2)
	if up < -down {
		up, down = down, up
	}
	for _, offset := range [...]float64{up, down} {
		if offset == 0 || !d.take(s, &s.near, i, offset) {
			continue
		}
		if d.threePoint && d.take(s, &s.far, i, 2*offset) && s.far.offset != s.near.offset {
			return parabola(s.near.offset, s.far.offset)
		}
		return weights{near: 1 / s.near.offset}
	}
	return weights{near: math.NaN()}
}

// take evaluates with variable i moved by offset, and reports whether all is finite.
func (d *differences) take(s *sampler, into *sample, i int, offset float64) bool {
	x := d.at.X[i]
	if s.x[i] = s.Clip(i, x+offset); s.x[i] == x {
		s.x[i] = s.Clip(i, math.Nextafter(x, math.Copysign(math.Inf(1), offset)))
	}
	into.offset = s.x[i] - x
	finite := d.evaluate(s, into) && into.offset != 0
	s.x[i] = x
	return finite
}

// evaluate samples the differenced functions at s.x, and reports whether all are finite.
func (d *differences) evaluate(s *sampler, into *sample) bool {
	if d.withObjective {
		into.f = s.Objective(s.x)
	}
	return (len(d.rows) == 0 || s.DifferencedRows(into.c, s.x)) && (!d.withObjective || dense.Finite(into.f))
}

// objective stands for the objective where a row's index is expected.
const objective = -1

// functions yields the index of each differenced function, with its value at the point.
func (d *differences) functions(yield func(j int, value float64) bool) {
	if d.withObjective && !yield(objective, d.at.F) {
		return
	}
	for _, j := range d.rows {
		if !yield(j, d.at.C[j]) {
			return
		}
	}
}

func (s *sample) value(j int) float64 {
	if j == objective {
		return s.f
	}
	return s.c[j]
}
