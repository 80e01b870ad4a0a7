package engine

import (
	"math"

	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/kernel"
)

// Limits on the mean slope b, which keep the division by 1 − b tame.
const minOnsager, maxOnsager = 1e-4, 0.95

// VAMP is unrolled vector approximate message passing. With H = U·diag(s)·Vᵀ, a
// layer turns an estimate p into r, which is the signal plus near-Gaussian noise
// of standard deviation w, and then denoises r. For complex signals w is that of
// each part.
type VAMP[T kernel.Float] struct {
	Layers []*Shrinkage[T]
	// Damping is the share of the previous p that the next one keeps.
	Damping float64

	n       int
	complex bool
	svd     *blockop.Singular[T]
	s, s2   []T
	noise   float64 // σ²
}

// NewVAMP returns a network without layers for noise of standard deviation
// sigma, in the user's units.
func NewVAMP[T kernel.Float](f *Frame, sigma float64) (*VAMP[T], error) {
	svd, err := blockop.NewSingular[T](f.Operator, f.Gain())
	if err != nil {
		return nil, err
	}
	_, n := f.Operator.Dims()
	net := &VAMP[T]{n: n, complex: f.Complex(), svd: svd, s: make([]T, len(svd.S)), s2: make([]T, len(svd.S))}
	kernel.Convert(net.s, svd.S, f.Gain())
	kernel.Times(net.s2, net.s, net.s)
	// Rounding is noise too, and counting it keeps every divisor positive.
	total := math.Hypot(sigma/f.NoiseUnit(), 4*Epsilon[T]())
	net.noise = total * total
	return net, nil
}

// NoiseFloor returns the noise in a coefficient if all the others were known, at
// unit scale. No layer's w is much lower.
func (n *VAMP[T]) NoiseFloor() float64 { return math.Sqrt(n.noise * float64(n.n) / kernel.Sum(n.s2)) }

// Depth returns the number of layers.
func (n *VAMP[T]) Depth() int { return len(n.Layers) }

// NewPass returns the working memory for up to rows signals.
func (n *VAMP[T]) NewPass(rows int) Pass[T] { return n.NewVAMPPass(rows) }

// VAMPPass is the state of a block of signals in a VAMP network.
type VAMPPass[T kernel.Float] struct {
	// R and W are the results of Linear.
	R kernel.Block[T]
	W []T
	// B is the mean slope of φ in Denoise.
	B []float64

	net         *VAMP[T]
	p, x        kernel.Block[T] // length N
	uty, rho, d kernel.Block[T] // length rank
	work        []T
}

// NewVAMPPass is NewPass for callers that run the halves of a layer apart.
func (n *VAMP[T]) NewVAMPPass(rows int) *VAMPPass[T] {
	long := func() kernel.Block[T] { return kernel.NewBlock[T](rows, n.n) }
	short := func() kernel.Block[T] { return kernel.NewBlock[T](rows, len(n.s)) }
	return &VAMPPass[T]{
		R: long(), W: make([]T, rows), B: make([]float64, rows), net: n, p: long(), x: long(),
		uty: short(), rho: short(), d: short(), work: make([]T, len(n.s)),
	}
}

// Start loads the measurements and sets p = 0.
func (p *VAMPPass[T]) Start(y kernel.Block[T]) {
	Resize(y.Rows, &p.R, &p.p, &p.x, &p.uty, &p.rho, &p.d)
	p.net.svd.Rotate(p.uty, y)
	clear(p.p.Data)
	for i := range y.Rows {
		p.net.filter(p.d.Row(i), 1)
	}
}

// Layer runs layer t and returns its estimate.
func (p *VAMPPass[T]) Layer(t int) kernel.Block[T] {
	p.Linear(t)
	return p.Denoise(t)
}

// Linear runs the first half of layer t: the Wiener estimate given p, less what
// p alone says.
func (p *VAMPPass[T]) Linear(t int) {
	n := p.net
	if t == 0 {
		copy(p.rho.Data, p.uty.Data)
	} else {
		n.svd.Residual(p.rho, p.p, p.uty)
	}
	for i := range p.rho.Rows {
		rho, d := p.rho.Row(i), p.d.Row(i)
		v := n.variance(rho, d, p.work)
		a, rest := n.filter(d, v)
		p.W[i] = T(math.Sqrt(v * rest / a))
		kernel.Times(rho, rho, d)
		kernel.Axpby(rho, T(1/a), rho, 0, rho)
	}
	n.svd.Correct(p.R, p.rho, p.p)
}

// variance estimates the mean squared error v of p from the residual ρ, whose
// elements have variance s²v + σ². Weighting them by the previous layer's filter
// d approximates maximum likelihood. Unweighted, the few largest singular values
// of an ill-conditioned H would decide alone.
func (n *VAMP[T]) variance(rho, d, work []T) float64 {
	kernel.Times(work, d, rho)
	energy := kernel.Dot(work, work)
	noise := n.noise * kernel.Dot(d, d)
	kernel.Times(work, d, n.s)
	return max(energy-noise, minExcess*noise) / kernel.Dot(work, work)
}

// minExcess keeps the estimate of v positive where noise hides the error of p.
const minExcess = 0.01

// filter sets d = s·v/(s²v + σ²) and returns a = Σ d·s/N and 1 − a. The latter
// is summed apart because a rounds to 1 when H has full column rank.
func (n *VAMP[T]) filter(d []T, v float64) (a, rest float64) {
	ratio := T(n.noise / v)
	kernel.Reciprocal(d, n.s2, ratio)
	rest = float64(ratio)*kernel.Sum(d) + float64(n.n-len(d))
	kernel.Times(d, d, n.s)
	return kernel.Dot(d, n.s) / float64(n.n), rest / float64(n.n)
}

// Denoise runs the second half of layer t: x = w·φ(r/w), and the next p, from
// which the Onsager term b·r removes what x shares with the noise in r.
func (p *VAMPPass[T]) Denoise(t int) kernel.Block[T] {
	n := p.net
	keep := n.Damping
	if t == 0 {
		keep = 0
	}
	for i := range p.x.Rows {
		x, r, next := p.x.Row(i), p.R.Row(i), p.p.Row(i)
		b := min(max(n.shrink(t, x, r, p.W[i])/float64(n.n), minOnsager), maxOnsager)
		p.B[i] = b
		gain := (1 - keep) / (1 - b)
		kernel.Axpby(next, T(keep), next, T(gain), x)
		kernel.Axpby(next, 1, next, T(-gain*b), r)
	}
	return p.x
}

// shrink sets x from r, and returns the sum of the slopes of its elements.
func (n *VAMP[T]) shrink(t int, x, r []T, w T) float64 {
	if n.complex {
		return n.Layers[t].EvalMagnitudesSlope(x, r, w)
	}
	return n.Layers[t].EvalSlope(x, r, w)
}
