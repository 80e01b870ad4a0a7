package fft

import (
	"math/bits"
	"math/cmplx"
)

// chirp is Bluestein's algorithm: a DFT of any length as a convolution of a
// length that factors well.
type chirp struct {
	padded   *line
	phases   []complex128 // exp(−πik²/n)
	response []complex128 // DFT of the conjugate phases, over its length
	work     []lanes
}

func newChirp(n int) *chirp {
	size := 1 << bits.Len(uint(2*n-2))
	for _, eighths := range []int{5, 6} {
		if shorter := size / 8 * eighths; shorter >= 2*n-1 {
			size = shorter
			break
		}
	}
	c := &chirp{padded: newLine(size), work: make([]lanes, size)}
	for k := range n {
		phase := root(k*k%(2*n), 2*n)
		c.phases = append(c.phases, phase)
		c.work[k][0] = cmplx.Conj(phase)
		c.work[(size-k)%size][0] = cmplx.Conj(phase)
	}
	c.padded.transform(c.work)
	for k := range c.work {
		c.response = append(c.response, scale(c.work[k][0], 1/float64(size)))
	}
	return c
}

func (c *chirp) transform(x []lanes) {
	for k, phase := range c.phases {
		for i := range width {
			c.work[k][i] = x[k][i] * phase
		}
	}
	clear(c.work[len(x):])
	c.padded.transform(c.work)
	for k, gain := range c.response {
		for i := range width {
			c.work[k][i] = cmplx.Conj(c.work[k][i] * gain)
		}
	}
	c.padded.transform(c.work)
	for k, phase := range c.phases {
		for i := range width {
			x[k][i] = cmplx.Conj(c.work[k][i]) * phase
		}
	}
}
