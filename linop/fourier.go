package linop

import (
	"math"
	"math/bits"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"

	"github.com/splista/splista/internal/memo"
)

// A realFFT is a transform with its buffers, for one goroutine at a time.
type realFFT struct {
	fft      *fourier.FFT
	samples  []float64
	spectrum []complex128
}

func newRealFFT(n int) *realFFT {
	return &realFFT{fft: fourier.NewFFT(n), samples: make([]float64, n), spectrum: make([]complex128, n/2+1)}
}

func (f *realFFT) forward() { f.fft.Coefficients(f.spectrum, f.samples) }

// backward undoes forward, up to a factor of the length.
func (f *realFFT) backward() { f.fft.Sequence(f.samples, f.spectrum) }

// response returns the spectrum of taps padded to n samples.
func response(taps []float64, n int) []complex128 {
	f := newRealFFT(n)
	copy(f.samples, taps)
	f.forward()
	return f.spectrum
}

// powerOfTwo returns the least power of two that is at least n.
func powerOfTwo(n int) int { return 1 << bits.Len(uint(n-1)) }

// A fourierFilter correlates by overlap-save, so its time is linear in the
// length of the signal and its memory depends only on the number of taps.
type fourierFilter struct {
	lag      int
	hop      int // outputs from each transform
	response []complex128
	scratch  *memo.Pool[realFFT]
}

func newFourierFilter(taps []float64, lag, outputs int) *fourierFilter {
	size := powerOfTwo(min(4*len(taps), outputs+len(taps)-1))
	f := &fourierFilter{lag: lag, hop: size - len(taps) + 1, response: response(taps, size),
		scratch: memo.NewPool(func() *realFFT { return newRealFFT(size) })}
	for i, v := range f.response {
		f.response[i] = cmplx.Conj(v) / complex(float64(size), 0)
	}
	return f
}

func (f *fourierFilter) apply(dst, x []float64) {
	w := f.scratch.Get()
	defer f.scratch.Put(w)
	for from := 0; from < len(dst); from += f.hop {
		start := from - f.lag
		clear(w.samples)
		copy(w.samples[max(0, -start):], x[min(max(0, start), len(x)):])
		w.forward()
		cmplxs.Mul(w.spectrum, f.response)
		w.backward()
		copy(dst[from:], w.samples[:f.hop])
	}
}

// peakPower returns an upper bound on the squared frequency response of taps.
func peakPower(taps []float64) float64 {
	size := powerOfTwo(max(16*len(taps), min(1024*len(taps), 1<<16)))
	sampled := 0.0
	for _, v := range response(taps, size) {
		sampled = max(sampled, cmplx.Abs(v))
	}
	// Beside its peak, a trigonometric polynomial of degree d falls no faster
	// than cos(dω), and a sample lies within π/size of the peak.
	between := math.Cos(math.Pi * float64(len(taps)-1) / float64(size))
	sum := floats.Norm(taps, 1)
	return min(sampled*sampled/between, sum*sum)
}
