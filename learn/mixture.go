package learn

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/splista/splista/internal/ability"
)

// A histogram counts magnitudes |u|, in units of their noise. The last bin is unbounded.
type histogram [200]float64

const binWidth = 0.125

func (h *histogram) add(u, weight float64) {
	bin := len(h) - 1
	if at := math.Abs(u) / binWidth; at < float64(bin) {
		bin = int(at)
	}
	h[bin] += weight
}

// A mixture describes u by zero-mean Gaussians. The first is the noise alone, which
// is all that a zero coefficient shows.
type mixture struct {
	variances, shares []float64
	paired            bool // whether u is the magnitude of two such numbers
}

// mixture fits the shares by expectation maximization, and with free also the
// variance of the noise. The other variances rise from the given one.
func (h *histogram) mixture(lowest float64, free, paired bool) mixture {
	const components, ratio, iterations = 7, 4, 60
	m := mixture{[]float64{1}, slices.Repeat([]float64{0.5 / (components - 1)}, components), paired}
	m.shares[0] = 0.5
	bins := []histogram{m.bins(1)}
	for v := lowest; len(bins) < components; v *= ratio {
		m.variances, bins = append(m.variances, v), append(bins, m.bins(v))
	}
	posterior := make([]float64, components)
	for range iterations {
		counts, squares := make([]float64, components), 0.0
		for i, count := range h {
			for k := range posterior {
				posterior[k] = m.shares[k] * bins[k][i]
			}
			if sum := floats.Sum(posterior); sum > 0 {
				floats.AddScaled(counts, count/sum, posterior)
				squares += count * posterior[0] / sum * math.Pow(binCentre(i), 2)
			}
		}
		if free && counts[0] > 0 {
			m.variances[0] = min(max((squares/counts[0]-binWidth*binWidth/12)/float64(ability.PartsIn(paired)), 0.25), 4)
			bins[0] = m.bins(m.variances[0])
		}
		floats.ScaleTo(m.shares, 1/floats.Sum(counts), counts)
	}
	return m
}

func binCentre(i int) float64 { return (float64(i) + 0.5) * binWidth }

func (m mixture) bins(variance float64) (h histogram) {
	beyond := 1.0
	for i := range len(h) - 1 {
		t := float64(i+1) * binWidth / math.Sqrt(2*variance)
		next := math.Erfc(t)
		if m.paired {
			next = math.Exp(-t * t)
		}
		h[i], beyond = beyond-next, next
	}
	h[len(h)-1] = beyond
	return h
}

// at returns the density at u, and what the best denoiser removes from it.
func (m mixture) at(u float64) (density, removed float64) {
	for k, v := range m.variances {
		p := m.shares[k] * math.Exp(-u*u/(2*v)) / math.Sqrt(2*math.Pi*v)
		if m.paired { // half of Rayleigh's density, since each point has a mirror image
			p *= math.Abs(u) * math.Sqrt(math.Pi/(2*v))
		}
		density, removed = density+p, removed+p*u/v
	}
	if density == 0 {
		return 0, 0
	}
	return density, removed / density
}
