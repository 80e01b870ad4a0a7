package fft

import "github.com/splista/splista/internal/kernel"

// Sampling takes a plan's coefficients to chosen samples of the orthonormal DFT,
// each as its real and then its imaginary part. It serves both precisions.
type Sampling struct {
	terms []term
	// Share is 1 for each coefficient whose frequency is kept with its opposite,
	// ½ if one of the two is, and else 0. Spread after Sample multiplies by it.
	Share []float32
}

// A term adds a bin, or its conjugate, to a sample.
type term struct {
	sample, bin int32
	re, im      float64
}

// NewSampling returns the sampling of the frequencies that keep marks.
func NewSampling(rows, cols int, keep []bool) *Sampling {
	position, count := make([]int32, len(keep)), int32(0)
	for i, kept := range keep {
		if position[i] = count; kept {
			count++
		}
	}
	plan := NewPlan[float64](rows, cols)
	s := &Sampling{terms: make([]term, 0, count), Share: make([]float32, plan.Len())}
	// A frequency that has a bin beside its opposite's is the mean of the two,
	// so that Spread gives the coefficients of a real image.
	for i, bin := range plan.Bins() {
		w := bin.Weight() / 2
		if f := bin.Frequency; keep[f] {
			s.terms = append(s.terms, term{position[f], int32(i), w, w})
			s.Share[i] += 0.5
		}
		if f := Mirror(bin.Frequency, rows, cols); keep[f] {
			s.terms = append(s.terms, term{position[f], int32(i), w, -w})
			s.Share[i] += 0.5
		}
	}
	copy(s.Share[len(s.Share)/2:], s.Share)
	return s
}

// Sample sets y to the kept samples of the spectrum with the coefficients c.
func Sample[T kernel.Float](s *Sampling, y, c []T) {
	clear(y)
	im := c[len(c)/2:]
	for _, t := range s.terms {
		y[2*int(t.sample)] += T(t.re) * c[t.bin]
		y[2*int(t.sample)+1] += T(t.im) * im[t.bin]
	}
}

// Spread is the transpose of Sample, times scale.
func Spread[T kernel.Float](s *Sampling, c, y []T, scale float64) {
	clear(c)
	im := c[len(c)/2:]
	for _, t := range s.terms {
		c[t.bin] += T(scale*t.re) * y[2*int(t.sample)]
		im[t.bin] += T(scale*t.im) * y[2*int(t.sample)+1]
	}
}
