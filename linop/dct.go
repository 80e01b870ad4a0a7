package linop

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/splista/splista/internal/memo"
)

// DCT is the orthonormal cosine basis. Adjoint takes samples to coefficients, as
// scipy.fft.dct(x, norm="ortho") and MATLAB's dct do, and Apply takes them back.
// Both take O(n log n) time at every n.
type DCT struct {
	cache //nolint:unused // memo.Get finds it

	n       int
	twiddle []complex128 // coefficient k is the real part of twiddle[k] times bin k
	scratch *memo.Pool[dft]
}

// NewDCT returns the basis for signals of length n. It panics unless n is positive.
func NewDCT(n int) *DCT {
	if n < 1 {
		panic("linop: the length of a DCT must be at least 1")
	}
	d := &DCT{n: n, twiddle: make([]complex128, n), scratch: memo.NewPool(func() *dft { return newDFT(n) })}
	for k := range d.twiddle {
		d.twiddle[k] = cmplx.Rect(math.Sqrt(2/float64(n)), -math.Pi*float64(k)/float64(2*n))
	}
	d.twiddle[0] /= math.Sqrt2
	return d
}

// Dims returns the length of a signal, twice.
func (d *DCT) Dims() (m, n int) { return d.n, d.n }

// Apply sets dst to the samples that have the coefficients x.
func (d *DCT) Apply(dst, x []float64) {
	checkLengths(d, x, dst)
	f := d.scratch.Get()
	defer d.scratch.Put(f)
	// The DFT matrix is symmetric, so this is Adjoint with its steps reversed.
	for k, v := range x {
		f.data[k] = d.twiddle[k] * complex(v, 0)
	}
	f.transform()
	for i := range dst {
		dst[i] = real(f.data[d.fold(i)])
	}
}

// Adjoint sets dst to the coefficients of the samples y.
func (d *DCT) Adjoint(dst, y []float64) {
	checkLengths(d, dst, y)
	f := d.scratch.Get()
	defer d.scratch.Put(f)
	for i, v := range y {
		f.data[d.fold(i)] = complex(v, 0)
	}
	f.transform()
	for k := range dst {
		dst[k] = real(d.twiddle[k] * f.data[k])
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

// A dft transforms data in place. The FFT is slow at lengths with a large prime
// factor, so those become a convolution with a chirp (Bluestein's algorithm).
type dft struct {
	data                    []complex128
	fft                     *fourier.CmplxFFT
	chirp, response, padded []complex128 // nil if the FFT is used directly
}

func newDFT(n int) *dft {
	if smooth(n) {
		return &dft{data: make([]complex128, n), fft: fourier.NewCmplxFFT(n)}
	}
	size := powerOfTwo(2*n - 1)
	f := &dft{fft: fourier.NewCmplxFFT(size), chirp: make([]complex128, n),
		response: make([]complex128, size), padded: make([]complex128, size)}
	f.data = f.padded[:n]
	for k := range f.chirp {
		turns := int64(k) * int64(k) % int64(2*n)
		f.chirp[k] = cmplx.Rect(1, -math.Pi*float64(turns)/float64(n))
		f.response[k] = cmplx.Conj(f.chirp[k]) / complex(float64(size), 0)
		f.response[(size-k)%size] = f.response[k]
	}
	f.fft.Coefficients(f.response, f.response)
	return f
}

func (f *dft) transform() {
	if f.chirp == nil {
		f.fft.Coefficients(f.data, f.data)
		return
	}
	cmplxs.Mul(f.data, f.chirp)
	clear(f.padded[len(f.data):])
	f.fft.Coefficients(f.padded, f.padded)
	cmplxs.Mul(f.padded, f.response)
	f.fft.Sequence(f.padded, f.padded)
	cmplxs.Mul(f.data, f.chirp)
}

// smooth reports whether n has only small prime factors.
func smooth(n int) bool {
	for _, p := range []int{2, 3, 5, 7, 11, 13} {
		for n%p == 0 {
			n /= p
		}
	}
	return n == 1
}
