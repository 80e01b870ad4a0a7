package data

import (
	"math"
	"math/rand/v2"

	"github.com/splista/splista/internal/fault"
)

// A Sampler draws random signals.
type Sampler interface {
	// Sample fills dst with one signal, taking all randomness from rng.
	Sample(rng *rand.Rand, dst []float64)
}

// A Prior is a signal model whose coefficients are independent and share one
// distribution. Its methods are safe for concurrent use.
type Prior interface {
	Sampler
	// Moments returns E[x] and E[x²].
	Moments() (mean, second float64)
	// Posterior stores E[x | r] and Var[x | r] for each observation
	// r = x + N(0, noise). noise is a variance and may be zero.
	Posterior(mean, variance, r []float64, noise float64)
	// Validate reports a parameter that is out of range.
	Validate() error
}

// leastNoise stands in for a variance of zero, so that no posterior is 0/0.
const leastNoise = 1e-200

// slab describes what an observation says about a coefficient that is known to
// be non-zero.
type slab struct {
	evidence       float64 // log p(r | x ≠ 0) − log p(r | x = 0)
	mean, variance float64
}

// sparsePosterior mixes the slab's posterior with the point mass at zero.
func sparsePosterior(mean, variance, r []float64, sparsity float64, given func(r float64) slab) {
	odds := math.Log(sparsity / (1 - sparsity))
	for i, observed := range r {
		s := given(observed)
		on, off := split(odds + s.evidence)
		mean[i], variance[i] = on*s.mean, on*(s.variance+off*s.mean*s.mean)
	}
}

// split turns log odds into the two probabilities, each to full relative accuracy.
func split(logOdds float64) (yes, no float64) {
	e := math.Exp(-math.Abs(logOdds))
	likely := 1 / (1 + e)
	if logOdds < 0 {
		return e * likely, likely
	}
	return likely, e * likely
}

// either merges the slabs of the positive and the negative half-line; the
// latter is given for the mirrored observation.
func either(plus, minus slab) slab {
	p, q := split(plus.evidence - minus.evidence)
	apart := plus.mean + minus.mean
	return slab{
		evidence: max(plus.evidence, minus.evidence) - math.Log(max(p, q)),
		mean:     p*plus.mean - q*minus.mean,
		variance: p*plus.variance + q*minus.variance + p*q*apart*apart,
	}
}

func sampleSparse(rng *rand.Rand, dst []float64, sparsity float64, amplitude func() float64) {
	for i := range dst {
		dst[i] = 0
		if rng.Float64() < sparsity {
			dst[i] = amplitude()
		}
	}
}

func randomSign(rng *rand.Rand) float64 { return float64(2*rng.IntN(2) - 1) }

func checkSparsity(sparsity float64) error {
	if sparsity > 0 && sparsity <= 1 {
		return nil
	}
	return fault.Inputf("sparsity is %g; it is the share of non-zero coefficients, above 0 and at most 1", sparsity)
}
