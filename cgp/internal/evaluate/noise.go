package evaluate

import (
	"math"

	"cgplab/cgp/internal/dense"
	"cgplab/cgp/internal/nlp"
	"cgplab/cgp/internal/scaling"
)

// The noise in a function is read from a table of its differences along a line,
// as Hamming proposed: high differences of a smooth function vanish, while those
// of noise keep a known size and alternate in sign.

const (
	// tablePoints is the number of values along the line.
	tablePoints = 9
	// fading is the share of an earlier estimate that is kept.
	fading = 0.3
	// noiseBound turns the standard deviation of noise into a bound on it.
	noiseBound = 3
	// plainRounding is the most, relative to a function's values, that counts as
	// ordinary rounding and not as noise.
	plainRounding = 1e3 * nlp.Epsilon
)

// spacings are the relative distances between the points. The first that
// changes a function is used for it, since a rounded function is constant at short range.
var spacings = [...]float64{1e-6, 1e-4, 1e-2}

// measured returns where the noise of function j is kept.
func (d *differences) measured(j int) *float64 {
	if j == objective {
		return &d.scale.MeasuredF
	}
	return &d.scale.Measured[j]
}

// terms is the size of function j's value and of what cancels in it.
func (d *differences) terms(j int, value float64) float64 {
	if j == objective {
		return math.Abs(value)
	}
	return math.Abs(value) + d.scale.Terms[j]
}

// noise bounds the error in a value of function j.
func (d *differences) noise(j int, value float64) float64 {
	return max(*d.measured(j), d.scale.Precision*d.terms(j, value))
}

// measureNoise estimates the noise of each differenced function at the point,
// unless the user has stated the precision. It reports whether any is noisy.
func (d *differences) measureNoise() (noisy bool) {
	if d.scale.Precision > nlp.Epsilon {
		return true
	}
	// One table can miss noise, so an earlier estimate only fades, and falls with the function's size.
	s, settled, earlier := d.own, map[int]bool{}, map[int]float64{}
	for j, value := range d.functions {
		size := d.terms(j, value)
		*d.measured(j) *= fading * scaling.Ratio(size, d.sizeWhenMeasured[j])
		earlier[j], d.sizeWhenMeasured[j] = *d.measured(j), size
	}
	defer copy(s.x, d.at.X)
	table := make([]sample, tablePoints)
	for k := range table {
		table[k] = sample{f: d.at.F, c: append([]float64(nil), d.at.C...)}
	}
	for _, spacing := range spacings {
		if !d.sampleLine(table, spacing) {
			break
		}
		waiting := false
		for j := range d.functions {
			if settled[j] {
				continue
			}
			var values [tablePoints]float64
			for k := range table {
				values[k] = table[k].value(j)
			}
			noise, final := noiseOf(values)
			*d.measured(j), settled[j] = max(noise, earlier[j]), final
			noisy, waiting = noisy || *d.measured(j) > 0, waiting || !settled[j]
		}
		if !waiting {
			break
		}
	}
	return noisy
}

// sampleLine fills all but the table's first entry along a line into the box.
func (d *differences) sampleLine(table []sample, spacing float64) bool {
	s := d.own
	for k := 1; k < len(table); k++ {
		for i, x := range d.at.X {
			end := s.Reflect(i, x, tablePoints*spacing*nlp.Scatter(i)*max(d.scale.Typical[i], math.Abs(x)))
			s.x[i] = s.Clip(i, x+(end-x)*float64(k)/tablePoints)
		}
		if !d.evaluate(s, &table[k]) {
			return false
		}
	}
	return true
}

// noiseOf returns the noise in equally spaced values, and whether enough of them
// differ for the answer to be final.
func noiseOf(values [tablePoints]float64) (noise float64, final bool) {
	size, repeats := dense.MaxAbs(values[:]), 0
	// For white noise of variance 1, a difference of order k has the variance C(2k, k).
	variance, level := 1.0, make([]float64, 0, tablePoints)
	alternations := make([]int, 0, tablePoints)
	for order, column := 1, values[:]; len(column) > 3; order++ {
		changes := 0
		for k := range len(column) - 1 {
			if column[k] = column[k+1] - column[k]; order == 1 && column[k] == 0 {
				repeats++
			} else if k > 0 && (column[k] > 0) != (column[k-1] > 0) {
				changes++
			}
		}
		column, variance = column[:len(column)-1], variance*float64(4*order-2)/float64(order)
		level, alternations = append(level, dense.Norm(column)/math.Sqrt(float64(len(column))*variance)), append(alternations, changes)
	}
	final = repeats < tablePoints/2
	// Three orders in a row must agree within this factor, as Moré and Wild advise.
	const agreement = 4
	for k := range len(level) - 2 {
		low, high := min(level[k], level[k+1], level[k+2]), max(level[k], level[k+1], level[k+2])
		if high <= agreement*low && alternations[k+1] >= 2 {
			if high > plainRounding*size {
				noise = noiseBound * high
			}
			break
		}
	}
	return noise, final
}
