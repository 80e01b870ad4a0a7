package fft

import (
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/memo"
)

// Partial is chosen samples of the orthonormal DFT of a complex signal, made from
// the transforms of its two real parts. Vectors hold their real parts and then
// their imaginary parts. It is safe for concurrent use.
type Partial[T kernel.Float] struct {
	terms   []partialTerm[T]
	inverse bool
	scratch *memo.Pool[partialWork[T]]
}

// A partialTerm is a term of a Sampling, scaled.
type partialTerm[T kernel.Float] struct {
	sample, bin int32
	re, im      T
}

type partialWork[T kernel.Float] struct {
	*Work[T]

	u, v []T // the coefficients of the real and of the imaginary part
}

// NewPartial returns scale times the samples that keep marks, of the DFT or of its inverse.
func NewPartial[T kernel.Float](keep []bool, inverse bool, scale float64) *Partial[T] {
	plan := NewPlan[T](1, len(keep))
	p := &Partial[T]{inverse: inverse, scratch: memo.NewPool(func() *partialWork[T] {
		return &partialWork[T]{plan.NewWork(false), zeros[T](plan.Len()), zeros[T](plan.Len())}
	})}
	for _, t := range NewSampling(1, len(keep), keep).terms {
		p.terms = append(p.terms, partialTerm[T]{t.sample, t.bin, T(scale * t.re), T(scale * t.im)})
	}
	return p
}

// parts swaps the two for the inverse, which is the DFT between such swaps.
func (p *Partial[T]) parts(z []T) (re, im []T) {
	if p.inverse {
		return z[len(z)/2:], z[:len(z)/2]
	}
	return z[:len(z)/2], z[len(z)/2:]
}

// Apply sets y to the samples of the transform of x.
func (p *Partial[T]) Apply(y, x []T) {
	w := p.scratch.Get()
	defer p.scratch.Put(w)
	re, im := p.parts(x)
	w.Forward(w.u, re)
	w.Forward(w.v, im)
	clear(y)
	re, im = p.parts(y)
	u, v, half := w.u, w.v, int32(len(w.u)/2)
	for _, t := range p.terms {
		re[t.sample] += t.re*u[t.bin] - t.im*v[half+t.bin]
		im[t.sample] += t.re*v[t.bin] + t.im*u[half+t.bin]
	}
}

// Adjoint is the transpose of Apply.
func (p *Partial[T]) Adjoint(x, y []T) {
	w := p.scratch.Get()
	defer p.scratch.Put(w)
	u, v, half := w.u, w.v, int32(len(w.u)/2)
	clear(u)
	clear(v)
	re, im := p.parts(y)
	for _, t := range p.terms {
		a, b := re[t.sample], im[t.sample]
		u[t.bin] += t.re * a
		u[half+t.bin] += t.im * b
		v[t.bin] += t.re * b
		v[half+t.bin] -= t.im * a
	}
	re, im = p.parts(x)
	w.Inverse(re, u)
	w.Inverse(im, v)
}
