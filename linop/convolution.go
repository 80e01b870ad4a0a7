package linop

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/numeric"
)

// Mode says which samples of a convolution are measured.
type Mode string

const (
	// Full keeps all n + k − 1 samples that a kernel of length k gives.
	Full Mode = "full"
	// Same keeps the n central samples, from index (k−1)/2 rounded down, as
	// scipy.signal.convolve does. For even k, MATLAB's conv starts one later.
	Same Mode = "same"
)

// Convolution filters a signal that is zero outside its n samples. Short kernels
// are applied directly and long ones by FFT.
type Convolution struct {
	cache //nolint:unused // memo.Get finds it

	taps             []float64
	mode             Mode
	m, n             int
	skip             int // samples of the full convolution before the first one kept
	forward, adjoint func(dst, x []float64)
}

// NewConvolution returns the convolution of signals of length n with a copy of
// taps. It fails if taps is empty or not finite, or n or mode is invalid.
func NewConvolution(taps []float64, n int, mode Mode) (*Convolution, error) {
	if len(taps) == 0 {
		return nil, fault.Inputf("the kernel is empty; it needs at least one value")
	}
	if i := numeric.FirstNonFinite(taps); i >= 0 {
		return nil, fault.Inputf("value %d of the kernel is %v; every value must be finite", i+1, taps[i])
	}
	if n < 1 {
		return nil, fault.Inputf("the signal length of a convolution is %d; it must be at least 1", n)
	}
	c := &Convolution{taps: slices.Clone(taps), mode: mode, n: n}
	switch mode {
	case Full:
		c.m = n + len(taps) - 1
	case Same:
		c.m, c.skip = n, (len(taps)-1)/2
	default:
		return nil, fault.Inputf("unknown convolution mode %q; use %s or %s", mode, Full, Same)
	}
	reversed := slices.Clone(taps)
	slices.Reverse(reversed)
	c.forward = newFilter(reversed, len(taps)-1-c.skip, c.m)
	c.adjoint = newFilter(c.taps, c.skip, c.n)
	return c, nil
}

// newFilter returns the map dst[i] = Σₖ taps[k]·x[i+k−lag] for len(dst) = outputs.
func newFilter(taps []float64, lag, outputs int) func(dst, x []float64) {
	if len(taps) > kernel.MaxTaps {
		return newFourierFilter(taps, lag, outputs).apply
	}
	return func(dst, x []float64) { kernel.Filter(dst, x, taps, lag) }
}

// Kernel returns a copy of the kernel.
func (c *Convolution) Kernel() []float64 { return slices.Clone(c.taps) }

// Mode returns which samples are measured.
func (c *Convolution) Mode() Mode { return c.mode }

// Dims returns the lengths of a measurement and of a signal.
func (c *Convolution) Dims() (m, n int) { return c.m, c.n }

// Apply sets dst to the convolution of x with the kernel.
func (c *Convolution) Apply(dst, x []float64) {
	checkLengths(c, x, dst)
	c.forward(dst, x)
}

// Adjoint sets dst to the correlation of y with the kernel.
func (c *Convolution) Adjoint(dst, y []float64) {
	checkLengths(c, dst, y)
	c.adjoint(dst, y)
}

func (c *Convolution) columnNorms() []float64 {
	norms := slices.Repeat([]float64{floats.Norm(c.taps, 2)}, c.n)
	for j := range norms {
		if taps := c.taps[max(0, c.skip-j):min(len(c.taps), c.m+c.skip-j)]; len(taps) < len(c.taps) {
			norms[j] = math.Sqrt(kernel.Dot(taps, taps))
		}
	}
	return norms
}

// squaredNorm uses the peak of the frequency response, which bounds the norm at
// every n and is close to it once the signal is much longer than the kernel.
func (c *Convolution) squaredNorm() float64 {
	bound := peakPower(c.taps) * (1 + roundingMargin)
	if c.n > 4096 && c.n >= 16*len(c.taps) {
		return bound
	}
	return min(bound, lanczos(c))
}
