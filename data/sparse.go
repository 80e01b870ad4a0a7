package data

import (
	"math"
	"math/rand/v2"
)

// BernoulliGaussian coefficients are N(0, 1) with probability Sparsity, else 0.
type BernoulliGaussian struct{ Sparsity float64 }

// Sample implements [Sampler].
func (p BernoulliGaussian) Sample(rng *rand.Rand, dst []float64) {
	sampleSparse(rng, dst, p.Sparsity, rng.NormFloat64)
}

// Moments implements [Prior].
func (p BernoulliGaussian) Moments() (mean, second float64) { return 0, p.Sparsity }

// Validate implements [Prior].
func (p BernoulliGaussian) Validate() error { return checkSparsity(p.Sparsity) }

// Posterior implements [Prior].
func (p BernoulliGaussian) Posterior(mean, variance, r []float64, noise float64) {
	noise = max(noise, leastNoise)
	gain := 1 / (1 + noise)
	offset, curvature := math.Log(noise*gain)/2, gain/(2*noise)
	sparsePosterior(mean, variance, r, p.Sparsity, func(r float64) slab {
		return slab{offset + curvature*r*r, gain * r, gain * noise}
	})
}

// BernoulliLaplace coefficients are Laplace with unit variance with
// probability Sparsity, else 0.
type BernoulliLaplace struct{ Sparsity float64 }

// Sample implements [Sampler].
func (p BernoulliLaplace) Sample(rng *rand.Rand, dst []float64) {
	sampleSparse(rng, dst, p.Sparsity, func() float64 { return randomSign(rng) * rng.ExpFloat64() / math.Sqrt2 })
}

// Moments implements [Prior].
func (p BernoulliLaplace) Moments() (mean, second float64) { return 0, p.Sparsity }

// Validate implements [Prior].
func (p BernoulliLaplace) Validate() error { return checkSparsity(p.Sparsity) }

// Posterior implements [Prior].
func (p BernoulliLaplace) Posterior(mean, variance, r []float64, noise float64) {
	const rate = math.Sqrt2
	width := math.Sqrt(max(noise, leastNoise))
	offset := math.Log(rate / 2 * width)
	sparsePosterior(mean, variance, r, p.Sparsity, func(r float64) slab {
		return either(halfLine(r/width-rate*width, width, offset), halfLine(-r/width-rate*width, width, offset))
	})
}

// Spikes coefficients are +1 or −1 with probability Sparsity/2 each, else 0.
type Spikes struct{ Sparsity float64 }

// Sample implements [Sampler].
func (p Spikes) Sample(rng *rand.Rand, dst []float64) {
	sampleSparse(rng, dst, p.Sparsity, func() float64 { return randomSign(rng) })
}

// Moments implements [Prior].
func (p Spikes) Moments() (mean, second float64) { return 0, p.Sparsity }

// Validate implements [Prior].
func (p Spikes) Validate() error { return checkSparsity(p.Sparsity) }

// Posterior implements [Prior].
func (p Spikes) Posterior(mean, variance, r []float64, noise float64) {
	noise = max(noise, leastNoise)
	sparsePosterior(mean, variance, r, p.Sparsity, func(r float64) slab {
		return either(slab{(r-0.5)/noise - math.Ln2, 1, 0}, slab{(-r-0.5)/noise - math.Ln2, 1, 0})
	})
}

// NonNegative coefficients are |N(0, 1)| with probability Sparsity, else 0.
type NonNegative struct{ Sparsity float64 }

// Sample implements [Sampler].
func (p NonNegative) Sample(rng *rand.Rand, dst []float64) {
	sampleSparse(rng, dst, p.Sparsity, func() float64 { return math.Abs(rng.NormFloat64()) })
}

// Moments implements [Prior].
func (p NonNegative) Moments() (mean, second float64) {
	return p.Sparsity * math.Sqrt2 / math.SqrtPi, p.Sparsity
}

// Validate implements [Prior].
func (p NonNegative) Validate() error { return checkSparsity(p.Sparsity) }

// Posterior implements [Prior].
func (p NonNegative) Posterior(mean, variance, r []float64, noise float64) {
	noise = max(noise, leastNoise)
	width := math.Sqrt(noise / (1 + noise))
	offset := math.Log(math.Sqrt2 / math.SqrtPi * width)
	sparsePosterior(mean, variance, r, p.Sparsity, func(r float64) slab {
		return halfLine(r*width/noise, width, offset)
	})
}

// halfLine describes width·N(μ, 1) cut to x > 0. Its evidence is
// offset + log(Φ(μ)/φ(μ)).
func halfLine(mu, width, offset float64) slab {
	const sqrt2Pi = math.Sqrt2 * math.SqrtPi
	if mu > -6 {
		mass := sqrt2Pi * math.Erfc(-mu/math.Sqrt2) / 2
		hazard := math.Exp(-mu*mu/2) / mass
		mean := mu + hazard
		return slab{offset + mu*mu/2 + math.Log(mass), width * mean, width * width * (1 - hazard*mean)}
	}
	// Far in the tail those differences cancel. The partial values
	// cₖ = k/(cₖ₊₁ − μ) of Laplace's continued fraction give the moments directly.
	var c1, c2 float64
	for k := 4 + math.Ceil(90/-mu); k > 0; k-- {
		c1, c2 = k/(c1-mu), c1
	}
	return slab{offset - math.Log(c1-mu), width * c1, width * width * c1 * (c2 - c1)}
}
