package linop

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/numeric"
)

// Mode says which samples of a convolution are measured. For an image it holds
// along the rows and the columns alike.
type Mode string

const (
	// Full keeps all n + k − 1 samples that a kernel of length k gives.
	Full Mode = "full"
	// Same keeps the n central samples, from index (k−1)/2 rounded down, as
	// scipy.signal.convolve does. For even k, MATLAB's conv starts one later.
	Same Mode = "same"
	// Causal keeps the first n samples, as lfilter and MATLAB's filter do.
	Causal Mode = "causal"
	// Circular repeats the signal, and keeps n samples. In 1-D the first tap is at
	// lag zero, as in cconv and a product of FFTs. An image's kernel is centred on
	// tap k/2 rounded down, as in psf2otf and scipy.ndimage.convolve.
	Circular Mode = "circular"
	// Open keeps the n − k + 1 samples that depend on nothing outside the signal,
	// which NumPy calls "valid": y is a Window on a larger scene x.
	Open Mode = "open"
)

// Modes returns all the modes.
func Modes() []Mode { return []Mode{Full, Same, Causal, Circular, Open} }

// span returns how many samples the mode keeps of the full convolution of n
// samples with k taps, and how many it skips first.
func (mode Mode) span(n, k int, image bool) (kept, skipped int) {
	switch {
	case mode == Full:
		return n + k - 1, 0
	case mode == Same:
		return n, (k - 1) / 2
	case mode == Open:
		return n - k + 1, k - 1
	case mode == Circular && image:
		return n, k / 2
	}
	return n, 0
}

// filter describes the convolution of signals of shape x with taps of the given size.
func (mode Mode) filter(taps []float64, size, x Shape) (*ability.Filter, error) {
	if !slices.Contains(Modes(), mode) {
		return nil, fault.Inputf("unknown convolution mode %.40q; use full, same, causal, circular or open", mode)
	}
	f := &ability.Filter{Taps: taps, Size: size, X: x, Circular: mode == Circular}
	image := x.Rows > 1 || size.Rows > 1
	f.Y.Rows, f.Skip.Rows = mode.span(x.Rows, size.Rows, image)
	f.Y.Cols, f.Skip.Cols = mode.span(x.Cols, size.Cols, image)
	if f.Y.Rows < 1 || f.Y.Cols < 1 {
		return nil, fault.Inputf("a signal of size %v is smaller than the kernel, of size %v, so mode open measures nothing", x, size)
	}
	return f, nil
}

// filterAbilities returns those that convolutions in 1-D and 2-D share.
func filterAbilities(f *ability.Filter, mode Mode) ability.Set {
	can := ability.Set{
		Shape: f.X, Measured: f.Y,
		Filter: f,
		Bytes:  16 * int64(len(f.Taps)),
		Saved:  ability.Saved{Kind: ability.Convolution, Kernel: mat.NewDense(f.Size.Rows, f.Size.Cols, f.Taps), Mode: string(mode)},
	}
	if mode == Open {
		can.Corner = Shape{f.Size.Rows / 2, f.Size.Cols / 2}
	}
	if f.Circular {
		can.ColumnNorms = func() []float64 {
			// A kernel that is longer than the signal overlaps itself.
			folded := f.Wrapped(Shape{min(f.X.Rows, f.Size.Rows), min(f.X.Cols, f.Size.Cols)})
			return slices.Repeat([]float64{math.Sqrt(floats.Dot(folded, folded))}, Shape(f.X).Len())
		}
	}
	return can
}

func checkKernel(taps []float64) error {
	if len(taps) == 0 {
		return fault.Inputf("the kernel is empty; it needs at least one value")
	}
	if i := numeric.FirstNonFinite(taps); i >= 0 {
		return fault.Inputf("value %d of the kernel is %v; every value must be finite", i+1, taps[i])
	}
	return nil
}

func reversed(taps []float64) []float64 {
	taps = slices.Clone(taps)
	slices.Reverse(taps)
	return taps
}

// copyRepeated sets dst[i] = x[from+i] for an x that repeats.
func copyRepeated(dst, x []float64, from int) {
	done := copy(dst, x[ability.Wrap(from, len(x)):])
	for done < len(dst) {
		done += copy(dst[done:], x)
	}
}
