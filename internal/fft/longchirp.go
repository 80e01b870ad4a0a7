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
	g, h   []T // the responses of the real and imaginary parts of the chirp's taps
}

func longChirpSize(n int) int { return pointSize * GoodSize((n+lanes-1)/lanes) }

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
	work *Work[T]
	z    []T // the padded signal's real and imaginary parts, each with room for its coefficients
	a, b []T // the coefficients of the two
}

func (l *longChirp[T]) newTransformer(wide bool) transformer[T] {
	n := l.padded.Len()
	return &longChirpWork[T]{l, l.padded.NewWork(wide), zeros[T](2 * n), zeros[T](n), zeros[T](n)}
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
	z := planar(&w.z)
	w.chirp.transform(z, z, z, w.convolve)
}

// convolve makes the complex convolution of z from four real ones:
// (a + ib)(g + ih) = (ag − bh) + i(ah + bg).
func (w *longChirpWork[T]) convolve() kernel.Strip[T] {
	re, im, size := w.z[:len(w.z)/2], w.z[len(w.z)/2:], w.chirp.size
	w.work.Forward(w.a, re[:size])
	w.work.Forward(w.b, im[:size])
	Multiply(re, w.a, w.g)
	Multiply(im, w.b, w.h)
	kernel.Axpby(re, 1, re, -1, im)
	Multiply(w.a, w.a, w.h)
	Multiply(w.b, w.b, w.g)
	kernel.Axpby(im, 1, w.a, 1, w.b)
	w.work.Inverse(re[:size], re)
	w.work.Inverse(im[:size], im)
	return planar(&w.z)
}
