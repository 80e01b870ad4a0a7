package data

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/kernel"
)

// Complex is the complex form of a prior: it has the same sparsity and E|x|², and
// uniformly random phases. [Spikes] then have the magnitude 1. The parts of a
// [BernoulliGaussian], [BernoulliLaplace] or [StudentT] coefficient each follow that
// prior over √2, and are zero, small or large together. No other prior has such a form.
//
// A signal holds its real parts and then its imaginary parts. Moments and the
// variances in Posterior are those of one part.
type Complex struct{ Of Prior }

// circular is a prior with a complex form. That is described by the magnitude
// alone, in units in which each part has the real prior's variance.
type circular interface {
	Prior
	// magnitude draws |x|.
	magnitude(rng *rand.Rand) float64
	// radial returns what an observation of the magnitude a says of a coefficient,
	// for the given noise in each part. No a exceeds peak.
	radial(noise, peak float64) func(a float64) (gain, variance float64)
}

// Validate implements [Prior].
func (p Complex) Validate() error {
	if _, ok := p.Of.(circular); !ok {
		return fault.Inputf("only Bernoulli-Gaussian, Bernoulli-Laplace, spike and Student's t signals can be complex")
	}
	return p.Of.Validate()
}

// Sample implements [Sampler].
func (p Complex) Sample(rng *rand.Rand, dst []float64) {
	prior := p.Of.(circular)
	re, im := kernel.Halves(dst)
	clear(dst)
	for i := range re {
		if a := prior.magnitude(rng) / math.Sqrt2; a != 0 {
			sin, cos := math.Sincos(2 * math.Pi * rng.Float64())
			re[i], im[i] = a*cos, a*sin
		}
	}
}

// Moments implements [Prior].
func (p Complex) Moments() (mean, second float64) {
	_, second = p.Of.Moments()
	return 0, second / 2
}

// Posterior implements [Prior]. It gives both parts the mean of their variances.
func (p Complex) Posterior(mean, variance, r []float64, noise float64) {
	n := len(r) / 2
	magnitudes, peak := variance[:n], 0.0
	kernel.Magnitudes(magnitudes, r[:n], r[n:], 0)
	for _, a := range magnitudes {
		peak = max(peak, a)
	}
	given := p.Of.(circular).radial(2*max(noise, leastNoise), math.Sqrt2*peak)
	for i, a := range magnitudes {
		gain, v := given(math.Sqrt2 * a)
		mean[i], mean[n+i], variance[i], variance[n+i] = gain*r[i], gain*r[n+i], v/2, v/2
	}
}

// rayleigh is the magnitude of two standard Gaussians.
func rayleigh(rng *rand.Rand) float64 { return math.Sqrt(2 * rng.ExpFloat64()) }

func (p BernoulliGaussian) magnitude(rng *rand.Rand) float64 {
	if rng.Float64() >= p.Sparsity {
		return 0
	}
	return rayleigh(rng)
}

func (p BernoulliGaussian) radial(noise, _ float64) func(float64) (float64, float64) {
	return rings([]component{ring(math.Log1p(-p.Sparsity), 0, noise), ring(math.Log(p.Sparsity), 1, noise)}, noise)
}

// Laplace's distribution is a Gaussian whose variance is exponential.
func (p BernoulliLaplace) magnitude(rng *rand.Rand) float64 {
	if rng.Float64() >= p.Sparsity {
		return 0
	}
	return rayleigh(rng) * math.Sqrt(rng.ExpFloat64())
}

// radial integrates over the logarithm u of that variance by the trapezoid rule.
func (p BernoulliLaplace) radial(noise, peak float64) func(float64) (float64, float64) {
	const step, lowest, highest = 0.4, -14, 8
	parts := []component{ring(math.Log1p(-p.Sparsity), 0, noise)}
	for u := float64(lowest); u < min(math.Log(20+2*peak), highest); u += step {
		parts = append(parts, ring(math.Log(p.Sparsity*step)+u-math.Exp(u), math.Exp(u), noise))
	}
	return rings(parts, noise)
}

func (p StudentT) magnitude(rng *rand.Rand) float64 {
	return rayleigh(rng) / math.Sqrt(distuv.Gamma{Alpha: p.Degrees / 2, Beta: p.Degrees / 2, Src: rng}.Rand())
}

func (p StudentT) radial(noise, peak float64) func(float64) (float64, float64) {
	grid := newPrecisionGrid(p.Degrees)
	parts := make([]component, grid.needed(peak))
	for k := range parts {
		u := grid.top - float64(k)*grid.step
		parts[k] = ring(grid.logDensity(u), math.Exp(-u), noise)
	}
	return rings(parts, noise)
}

// ring is a circular Gaussian of a mixture, with the given power in each part.
func ring(logWeight, power, noise float64) component {
	total := power + noise
	return component{logWeight - math.Log(total), 1 / (2 * total), power / total, noise / total}
}

// rings is the posterior for a mixture of those. The doubt about the gain lies
// along r, so each part has half of it on average.
func rings(parts []component, noise float64) func(float64) (float64, float64) {
	return func(a float64) (gain, variance float64) {
		gain, doubt := mixtureGain(parts, a)
		return gain, gain*noise + a*a*doubt/2
	}
}

func (p Spikes) magnitude(rng *rand.Rand) float64 {
	if rng.Float64() >= p.Sparsity {
		return 0
	}
	return math.Sqrt2
}

// radial averages over the phase, whose posterior is von Mises with concentration κ.
func (p Spikes) radial(noise, _ float64) func(float64) (float64, float64) {
	odds := math.Log(p.Sparsity / (1 - p.Sparsity))
	return func(a float64) (gain, variance float64) {
		a = max(a, 1e-150)
		scaled, miss := bessel(math.Sqrt2 * a / noise)
		on, off := split(odds + (math.Sqrt2*a-1)/noise + math.Log(scaled))
		return on * (1 - miss) * math.Sqrt2 / a, on * (off + on*miss*(2-miss))
	}
}

// bessel returns I₀(κ)·exp(−κ) and 1 − I₁(κ)/I₀(κ), by the power series or, for a
// large κ, the asymptotic one.
func bessel(kappa float64) (scaled, miss float64) {
	sum, gap := 0.0, 0.0
	if kappa < 20 {
		for k, term := 1.0, 1.0; term > 1e-17*sum; k++ {
			sum, gap = sum+term, gap+term*(1-kappa/(2*k))
			term *= kappa * kappa / (4 * k * k)
		}
		return sum * math.Exp(-kappa), gap / sum
	}
	for k, term := 0.0, 1.0; k < 20; k++ {
		sum, gap = sum+term, gap+term*4*k/(2*k-1)
		term *= (2*k + 1) * (2*k + 1) / (8 * (k + 1) * kappa)
	}
	return sum / math.Sqrt(2*math.Pi*kappa), gap / sum
}
