package linop

import (
	"math"
	"math/cmplx"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/fft"
	"github.com/splista/splista/internal/memo"
)

// DCT is the orthonormal cosine basis. Adjoint takes samples to coefficients, as
// scipy.fft.dct(x, norm="ortho") and MATLAB's dct do, and Apply takes them back.
// Both take O(n log n) time at every n.
type DCT struct {
	holder //nolint:unused // package ability finds it

	n       int
	bins    []cosineBin
	scratch *memo.Pool[realFFT]
}

// A cosineBin turns a bin of the FFT into coefficients. Coefficient k is the
// real part of twiddle times the bin. If the bin is paired, coefficient n − k
// is minus the imaginary part.
type cosineBin struct {
	fft.Bin
	twiddle complex128
}

// NewDCT returns the basis for signals of length n. It panics unless n is positive.
func NewDCT(n int) *DCT {
	if n < 1 {
		panic("linop: the length of a DCT must be at least 1")
	}
	d := &DCT{n: n, scratch: newRealFFTs(n)}
	for _, bin := range fft.NewPlan[float64](1, n).Bins() {
		length := math.Sqrt2 / bin.Weight()
		if bin.Frequency == 0 {
			length = 1
		}
		d.bins = append(d.bins, cosineBin{bin, cmplx.Rect(length, -math.Pi*float64(bin.Frequency)/float64(2*n))})
	}
	return ability.Declare(d, ability.Set{
		SquaredNorm: one,
		ColumnNorms: func() []float64 { return ones(n) },
		Orthonormal: true,
		ByFFT:       true,
		Bytes:       32 * int64(n),
	})
}

// Dims returns the length of a signal, twice.
func (d *DCT) Dims() (m, n int) { return d.n, d.n }

// Apply sets dst to the samples that have the coefficients x.
func (d *DCT) Apply(dst, x []float64) {
	checkLengths(d, x, dst)
	f := d.scratch.Get()
	defer d.scratch.Put(f)
	// This is the transpose of Adjoint, step by step.
	re, im := f.coefficients, f.coefficients[len(f.coefficients)/2:]
	for i, bin := range d.bins {
		v := complex(x[bin.Frequency], 0)
		if bin.Paired {
			v = complex(real(v), -x[d.n-bin.Frequency])
		}
		v *= cmplx.Conj(bin.twiddle)
		re[i], im[i] = real(v), imag(v)
	}
	f.backward()
	for i := range dst {
		dst[i] = f.samples[d.fold(i)]
	}
}

// Adjoint sets dst to the coefficients of the samples y.
func (d *DCT) Adjoint(dst, y []float64) {
	checkLengths(d, dst, y)
	f := d.scratch.Get()
	defer d.scratch.Put(f)
	for i, v := range y {
		f.samples[d.fold(i)] = v
	}
	f.forward()
	re, im := f.coefficients, f.coefficients[len(f.coefficients)/2:]
	for i, bin := range d.bins {
		v := bin.twiddle * complex(re[i], im[i])
		dst[bin.Frequency] = real(v)
		if bin.Paired {
			dst[d.n-bin.Frequency] = -imag(v)
		}
	}
}

// fold puts the even samples first and the odd ones after them in reverse,
// which turns the cosine transform into a DFT of the same length.
func (d *DCT) fold(i int) int {
	if i%2 == 0 {
		return i / 2
	}
	return d.n - 1 - i/2
}
