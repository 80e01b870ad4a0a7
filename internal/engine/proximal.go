package engine

import (
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/kernel"
)

// Proximal is unrolled ISTA or FISTA. With S = I − γHᵀH and b = γHᵀy, a layer is
//
//	v = x + m·(x − previous x)      z = v + ρ·(Sv + b − v)      x = τ·φ(z/τ)
//
// so its step is ρ·γ, and one packed S serves every step size. In a Plain
// network m = 0 and ρ = 1, which leaves z = Sx + b.
type Proximal[T kernel.Float] struct {
	Plain   bool
	Complex bool
	Layers  []Layer[T]
	S       *blockop.Descent[T]
	frame   *Frame
	step    float64
	stepH   *blockop.Operator[T]
}

// Layer holds one layer's parameters at unit scale.
type Layer[T kernel.Float] struct {
	Phi                *Shrinkage[T]
	Tau, Rho, Momentum T
}

// NewProximal returns a network with the step γ, in the user's units, whose
// layers are yet to be set.
func NewProximal[T kernel.Float](f *Frame, plain bool, depth int, step float64) *Proximal[T] {
	return &Proximal[T]{
		Plain: plain, Complex: f.Complex(), Layers: make([]Layer[T], depth), frame: f, step: step,
		S:     blockop.NewDescent[T](f.Operator, f.Gain(), step/f.Gain()/f.Gain()),
		stepH: blockop.New[T](f.Operator, step/f.Gain()),
	}
}

// SetLayer sets layer t from parameters in the user's units.
func (n *Proximal[T]) SetLayer(t int, phi *Shrinkage[T], threshold, step, momentum float64) {
	n.Layers[t] = Layer[T]{phi, T(threshold / n.frame.SignalUnit), T(step / n.step), T(momentum)}
}

// Depth returns the number of layers.
func (n *Proximal[T]) Depth() int { return len(n.Layers) }

// NewPass returns a pass that keeps only the current layer's values.
func (n *Proximal[T]) NewPass(rows int) Pass[T] { return n.newPass(rows, 1) }

// NewTapedPass returns a pass that keeps what backpropagation needs.
func (n *Proximal[T]) NewTapedPass(rows int) *ProximalPass[T] { return n.newPass(rows, n.Depth()) }

// ProximalPass is the state of a block of signals in a Proximal network.
type ProximalPass[T kernel.Float] struct {
	// Tape has a record for each layer, or one that all layers overwrite.
	Tape []Record[T]
	// Scratch is the working space that products with S need.
	Scratch           kernel.Block[T]
	net               *Proximal[T]
	b, x, previous, v kernel.Block[T]
}

// Record holds a layer's intermediate values. A plain network keeps only Z.
type Record[T kernel.Float] struct {
	Z        kernel.Block[T]
	Velocity kernel.Block[T] // x − previous x
	Descent  kernel.Block[T] // Sv + b − v
}

func (n *Proximal[T]) newPass(rows, records int) *ProximalPass[T] {
	m, length := n.frame.Operator.Dims()
	block := func() kernel.Block[T] { return kernel.NewBlock[T](rows, length) }
	p := &ProximalPass[T]{
		Tape: make([]Record[T], records), Scratch: kernel.NewBlock[T](rows, m),
		net: n, b: block(), x: block(),
	}
	if !n.Plain {
		p.previous, p.v = block(), block()
	}
	for t := range p.Tape {
		p.Tape[t].Z = block()
		if !n.Plain {
			p.Tape[t].Velocity, p.Tape[t].Descent = block(), block()
		}
	}
	return p
}

// Start loads the measurements and sets x⁰ = 0.
func (p *ProximalPass[T]) Start(y kernel.Block[T]) {
	Resize(y.Rows, &p.Scratch, &p.b, &p.x, &p.previous, &p.v)
	p.net.stepH.Adjoint(p.b, y)
	clear(p.x.Data)
	clear(p.previous.Data)
}

// Layer runs layer t and returns its estimate.
func (p *ProximalPass[T]) Layer(t int) kernel.Block[T] {
	l, r := p.net.Layers[t], &p.Tape[t%len(p.Tape)]
	Resize(p.x.Rows, &r.Z, &r.Velocity, &r.Descent)
	if p.net.Plain {
		p.advance(t, r.Z, p.x)
	} else {
		Combine(r.Velocity, 1, p.x, -1, p.previous)
		Combine(p.v, 1, p.x, l.Momentum, r.Velocity)
		p.advance(t, r.Descent, p.v)
		Combine(r.Descent, 1, r.Descent, -1, p.v)
		Combine(r.Z, 1, p.v, l.Rho, r.Descent)
		p.x, p.previous = p.previous, p.x
	}
	for i := range p.x.Rows {
		if p.net.Complex {
			l.Phi.EvalMagnitudes(p.x.Row(i), r.Z.Row(i), l.Tau)
		} else {
			l.Phi.Eval(p.x.Row(i), r.Z.Row(i), l.Tau)
		}
	}
	return p.x
}

// advance sets dst = Sv + b. In the first layer v is zero.
func (p *ProximalPass[T]) advance(t int, dst, v kernel.Block[T]) {
	if t == 0 {
		copy(dst.Data, p.b.Data)
		return
	}
	p.net.S.MulAdd(dst, v, p.b, p.Scratch)
}
