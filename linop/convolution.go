package linop

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/kernel"
)

// Convolution filters a 1-D signal, which is zero outside its n samples unless
// the mode is Circular. Short kernels are applied directly and long ones by FFT.
type Convolution struct {
	holder //nolint:unused // package ability finds it

	taps             []float64
	mode             Mode
	m, n             int
	skip             int // samples of the full convolution before the first one kept
	forward, adjoint func(dst, x []float64)
}

// NewConvolution returns the convolution of signals of length n with a copy of
// taps. It fails if taps is empty or not finite, or n or mode is invalid.
func NewConvolution(taps []float64, n int, mode Mode) (*Convolution, error) {
	if err := checkKernel(taps); err != nil {
		return nil, err
	}
	if n < 1 {
		return nil, fault.Inputf("the signal length of a convolution is %d; it must be at least 1", n)
	}
	k := len(taps)
	f, err := mode.filter(slices.Clone(taps), Shape{1, k}, Shape{1, n})
	if err != nil {
		return nil, err
	}
	c := &Convolution{taps: f.Taps, mode: mode, m: f.Y.Cols, n: n, skip: f.Skip.Cols}
	filter := newFilter
	if f.Circular {
		filter = newCircularFilter
	}
	c.forward = filter(reversed(taps), k-1-c.skip, c.m)
	c.adjoint = filter(c.taps, c.skip, c.n)

	can := filterAbilities(f, mode)
	can.Resize, can.SquaredNorm, can.ByFFT = c.resize, c.squaredNorm, k > kernel.MaxTaps
	if !f.Circular {
		can.ColumnNorms = c.columnNorms
	}
	return ability.Declare(c, can), nil
}

func (c *Convolution) resize(s ability.Shape) (ability.Operator, error) {
	if s.Rows != 1 {
		return nil, fault.Inputf("the operator filters 1-D signals, not images of size %v", Shape(s))
	}
	return asOperator(NewConvolution(c.taps, s.Cols, c.mode))
}

// asOperator keeps a nil pointer from becoming an Operator that is not nil.
func asOperator(c *Convolution, err error) (Operator, error) {
	if err != nil {
		return nil, err
	}
	return c, nil
}

// newFilter returns the map dst[i] = Σₖ taps[k]·x[i+k−lag] for len(dst) = outputs.
func newFilter(taps []float64, lag, outputs int) func(dst, x []float64) {
	if len(taps) > kernel.MaxTaps {
		return newFourierFilter(taps, lag, outputs).apply
	}
	return func(dst, x []float64) { kernel.Filter(dst, x, taps, lag) }
}

// newCircularFilter is newFilter for an x of n samples that repeats.
func newCircularFilter(taps []float64, lag, n int) func(dst, x []float64) {
	filter, buffers := newFilter(taps, 0, n), newBuffers(n+len(taps)-1)
	return func(dst, x []float64) {
		extended := buffers.Get()
		defer buffers.Put(extended)
		copyRepeated(*extended, x, -lag)
		filter(dst, *extended)
	}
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
