// Package noise finds what disturbs measurements, from the measurements alone.
package noise

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/linop"
)

// Estimate returns the standard deviation of the white noise in y, which op has
// measured. It fails unless y is an image or a recording, perhaps blurred or with
// samples missing, and has a few dozen samples.
//
// It splits each of a bounded number of patches into its mean, a band in which the
// signal is strong and a band in which it is weak. The noise is measured in the weak
// band of the patches whose strong band is quietest. White noise is independent
// between the bands, so that choice brings no bias.
func Estimate(op linop.Operator, y []float64) (sigma float64, ok bool) {
	return EstimateFrom(op, y, 40000)
}

// EstimateFrom is Estimate from at most so many patches, which its time grows with.
func EstimateFrom(op linop.Operator, y []float64, most int) (sigma float64, ok bool) {
	shape, picture := linop.MeasuredShape(op)
	if !picture || len(y) != shape.Len() {
		return 0, false
	}
	p := plane{Shape: shape, values: y}
	if selection := ability.Of(op).Selection; selection != nil && selection.Count < len(y) {
		p.keep = selection.Keep
	}
	patches, overlap := p.patches(most)
	if len(patches) == 0 {
		return 0, false
	}
	// Parts with no noise at all, such as padding, say nothing about the rest.
	patches = slices.DeleteFunc(patches, func(p patch) bool { return p.strong+p.weak <= 1e-24*p.mean*p.mean })
	if len(patches) == 0 {
		return 0, true
	}
	slices.SortStableFunc(patches, func(a, b patch) int { return cmp.Compare(a.strong, b.strong) })
	low, high := p.clipping()
	for range 3 {
		sigma = quietLevel(unclipped(patches, low, high, sigma), overlap)
	}
	return sigma, numeric.Finite(sigma)
}

// quietLevel takes patches in order of their strong band: enough of them for an
// error of a few percent, and further ones for as long as they look like pure noise.
// overlap is the number of patches that a sample lies in.
func quietLevel(patches []patch, overlap float64) float64 {
	const leastShare, leastValues = 0.03, 400
	sum, values := 0.0, 0.0
	for i, p := range patches {
		enough := float64(i) >= leastShare*float64(len(patches)) && values >= leastValues*overlap
		if enough && p.strong > 1.1*sum/values || i > len(patches)/2 && p.strong > 4*sum/values {
			break
		}
		sum, values = sum+p.weak*p.values, values+p.values
	}
	return math.Sqrt(sum / values)
}

// unclipped leaves out the patches so near a limit that their noise was cut, or
// failing that, the nearer ones.
func unclipped(patches []patch, low, high, sigma float64) []patch {
	for margin := 2.2 * sigma; margin > sigma/8; margin *= 0.8 {
		kept := slices.DeleteFunc(slices.Clone(patches), func(p patch) bool { return p.mean < low+margin || p.mean > high-margin })
		if len(kept) > len(patches)/5 {
			return kept
		}
	}
	return patches
}

// clipping returns the extreme values where many samples have them, and else infinities.
func (p plane) clipping() (low, high float64) {
	const mostSamples = 1 << 16
	var values []float64
	for i := 0; i < len(p.values); i += (len(p.values) / mostSamples) | 1 {
		if p.keep == nil || p.keep[i] {
			values = append(values, p.values[i])
		}
	}
	limit := func(extreme func([]float64) float64, otherwise float64) float64 {
		if len(values) == 0 {
			return otherwise
		}
		at := extreme(values)
		if floats.Count(func(v float64) bool { return v == at }, values) > 2+len(values)/1000 {
			return at
		}
		return otherwise
	}
	return limit(floats.Min, math.Inf(-1)), limit(floats.Max, math.Inf(1))
}
