package fft

import (
	"math"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/splista/splista/internal/kernel"
)

// longChirp is the method for a signal whose length folds into no good grid.
// The bins are the frequencies 0 to n/2, in order.
type longChirp[T kernel.Float] struct {
	n      int
	chirp  *chirp[T]
	padded *Plan[T]
	re, im []T // the responses of the two parts of the chirp's taps
}

func longChirpSize(n int) int { return lanes * GoodSize((2*n+lanes-1)/lanes) }

func newLongChirp[T kernel.Float](n int) *longChirp[T] {
	size := longChirpSize(n)
	c, taps := newChirp[T](n, size, 1)
	p, part := NewPlan[T](1, size), make([]float64, size)
	return &longChirp[T]{n, c, p, p.Response(cmplxs.Real(part, taps)), p.Response(cmplxs.Imag(part, taps))}
}

func (l *longChirp[T]) binCount() int { return l.n/2 + 1 }

func (l *longChirp[T]) bins(yield func(int, Bin) bool) {
	for k := range l.binCount() {
		if !yield(k, Bin{k, paired(k, l.n)}) {
			return
		}
	}
}

type longChirpWork[T kernel.Float] struct {
	*longChirp[T]
	work      *Work[T]
	z         []T // the padded signal: real parts, then imaginary parts
	a, b      []T // the coefficients of each
	sum, term []T
}

func (l *longChirp[T]) newTransformer(wide bool) transformer[T] {
	n := l.padded.Len()
	return &longChirpWork[T]{
		longChirp: l, work: l.padded.NewWork(wide), z: zeros[T](2 * l.chirp.size),
		a: zeros[T](n), b: zeros[T](n), sum: zeros[T](n), term: zeros[T](n),
	}
}

func (w *longChirpWork[T]) forward(c, x []T) {
	clear(w.z)
	copy(w.z, x)
	w.transform()
	w.weigh(c, w.z, 1)
	w.weigh(c[len(c)/2:], w.z[len(w.z)/2:], 1)
}

// inverse is the real part of the DFT of the conjugate.
func (w *longChirpWork[T]) inverse(x, c []T) {
	clear(w.z)
	w.weigh(w.z, c, 1)
	w.weigh(w.z[len(w.z)/2:], c[len(c)/2:], -1)
	w.transform()
	copy(x, w.z)
}

// weigh copies one part of every bin, with the scale that keeps inner products.
func (w *longChirpWork[T]) weigh(dst, src []T, sign float64) {
	scale, last := sign/math.Sqrt(float64(w.n)), w.n/2
	kernel.Convert(dst[:last+1], src[:last+1], math.Sqrt2*scale)
	dst[0] = T(scale) * src[0]
	if !paired(last, w.n) {
		dst[last] = T(scale) * src[last]
	}
}

func (w *longChirpWork[T]) transform() {
	z := planar(w.z)
	w.chirp.transform(z, z, z, w.convolve)
}

// convolve makes the complex convolution of z from four real ones.
func (w *longChirpWork[T]) convolve() kernel.Strip[T] {
	re, im := w.z[:len(w.z)/2], w.z[len(w.z)/2:]
	w.work.Forward(w.a, re)
	w.work.Forward(w.b, im)
	w.combine(re, w.re, -1, w.im)
	w.combine(im, w.im, 1, w.re)
	return planar(w.z)
}

// combine sets x to the signal with the coefficients a·g + sign·b·h.
func (w *longChirpWork[T]) combine(x, g []T, sign T, h []T) {
	Multiply(w.sum, w.a, g)
	Multiply(w.term, w.b, h)
	kernel.Axpby(w.sum, 1, w.sum, sign, w.term)
	w.work.Inverse(x, w.sum)
}
