package linop

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/splista/splista/internal/fft"
	"github.com/splista/splista/internal/memo"
)

// A realFFT is a transform with its buffers, for one goroutine at a time.
type realFFT struct {
	work                  *fft.Work[float64]
	samples, coefficients []float64
}

func newRealFFTs(n int) *memo.Pool[realFFT] {
	plan := fft.NewPlan[float64](1, n)
	return memo.NewPool(func() *realFFT {
		return &realFFT{plan.NewWork(false), make([]float64, n), make([]float64, plan.Len())}
	})
}

func (f *realFFT) forward() { f.work.Forward(f.coefficients, f.samples) }

func (f *realFFT) backward() { f.work.Inverse(f.samples, f.coefficients) }

// response returns the frequency response of taps padded to n samples.
func response(taps []float64, n int) []float64 {
	padded := make([]float64, n)
	copy(padded, taps)
	return fft.NewPlan[float64](1, n).Response(padded)
}

// powerOfTwo returns the least power of two that is at least n.
func powerOfTwo(n int) int { return 1 << bits.Len(uint(n-1)) }

// A fourierFilter correlates by overlap-save, so its time is linear in the
// length of the signal and its memory depends only on the number of taps.
type fourierFilter struct {
	lag      int
	hop      int // outputs from each transform
	response []float64
	scratch  *memo.Pool[realFFT]
}

func newFourierFilter(taps []float64, lag, outputs int) *fourierFilter {
	size := powerOfTwo(min(4*len(taps), outputs+len(taps)-1))
	return &fourierFilter{lag: lag, hop: size - len(taps) + 1, response: response(taps, size), scratch: newRealFFTs(size)}
}

func (f *fourierFilter) apply(dst, x []float64) {
	w := f.scratch.Get()
	defer f.scratch.Put(w)
	for from := 0; from < len(dst); from += f.hop {
		start := from - f.lag
		clear(w.samples)
		copy(w.samples[max(0, -start):], x[min(max(0, start), len(x)):])
		w.forward()
		fft.MultiplyConj(w.coefficients, w.coefficients, f.response)
		w.backward()
		copy(dst[from:], w.samples[:f.hop])
	}
}

// peakPower returns an upper bound on the squared frequency response of taps.
func peakPower(taps []float64) float64 {
	size := powerOfTwo(max(16*len(taps), min(1024*len(taps), 1<<16)))
	sampled := slices.Max(fft.Power(response(taps, size)))
	// Beside its peak, a trigonometric polynomial of degree d falls no faster
	// than cos(dω), and a sample lies within π/size of the peak.
	between := math.Cos(math.Pi * float64(len(taps)-1) / float64(size))
	sum := floats.Norm(taps, 1)
	return min(sampled/between, sum*sum)
}
