package fft

import (
	"math"
	"math/cmplx"

	"github.com/splista/splista/internal/kernel"
)

// chirp is Bluestein's algorithm: a DFT of any length n as a circular
// convolution of a size that factors well. With wₖ = exp(−πik²/n),
//
//	Xₖ = wₖ Σⱼ (wⱼxⱼ) w̄ₖ₋ⱼ
type chirp[T kernel.Float] struct {
	size                 int
	phases               kernel.Strip[T] // w
	points, paddedPoints int             // that n and size samples take
}

// chirpSize leaves room for the lags 1 − n to n − 1, of which the two ends have
// the same tap.
func chirpSize(n int) int { return GoodSize(2*n - 2) }

// newChirp also returns the taps of the convolution. Each sample takes repeat
// lanes: all of them for transforms side by side, and one for a lone transform.
func newChirp[T kernel.Float](n, size, repeat int) (*chirp[T], []complex128) {
	phases, taps := make([]complex128, n), make([]complex128, size)
	for k := range phases {
		phases[k] = root(int64(k)*int64(k), 2*n)
		taps[k], taps[(size-k)%size] = cmplx.Conj(phases[k]), cmplx.Conj(phases[k])
	}
	return &chirp[T]{size, spread[T](phases, repeat, 1), (n*repeat + lanes - 1) / lanes, size * repeat / lanes}, taps
}

// transform sets dst to the DFT of src, by way of padded, which convolve
// takes to the strip it returns.
func (c *chirp[T]) transform(dst, src, padded kernel.Strip[T], convolve func() kernel.Strip[T]) {
	kernel.MultiplyStrips(padded, src, c.phases, c.points)
	for i := c.points; i < c.paddedPoints; i++ {
		re, im := padded.Point(i)
		*re, *im = [lanes]T{}, [lanes]T{}
	}
	kernel.MultiplyStrips(dst, convolve(), c.phases, c.points)
}

func newChirpLine[T kernel.Float](n int) *line[T] {
	size := chirpSize(n)
	c, taps := newChirp[T](n, size, lanes)
	response := spread[T](Complex(taps, 1, size), lanes, 1/float64(size))
	return &line[T]{n: n, stages: newLine[T](size).stages, chirp: c, response: response}
}

func (l *line[T]) forwardByChirp(dst, src kernel.Strip[T], b *buffers[T]) {
	padded, _ := l.input(b)
	l.chirp.transform(dst, src, padded, func() kernel.Strip[T] {
		l.runStages(b.out, padded, b)
		kernel.MultiplyStrips(padded, b.out, l.response, l.chirp.size)
		l.runStages(b.out.Swapped(), padded.Swapped(), b)
		return b.out
	})
}

// spread returns a strip that holds scale times each value in repeat lanes.
func spread[T kernel.Float](values []complex128, repeat int, scale float64) kernel.Strip[T] {
	s := newStrip[T]((len(values)*repeat + lanes - 1) / lanes)
	for i := range len(values) * repeat {
		re, im := s.Point(i / lanes)
		re[i%lanes], im[i%lanes] = T(scale*real(values[i/repeat])), T(scale*imag(values[i/repeat]))
	}
	return s
}

// root returns exp(−2πik/n).
func root(k int64, n int) complex128 {
	sin, cos := math.Sincos(-2 * math.Pi * float64(k%int64(n)) / float64(n))
	return complex(cos, sin)
}
