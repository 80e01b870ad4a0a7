package engine

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/linop"
)

// closingRho is the ρ of the step that ends a noiseless network, relative to the
// operator's greatest power. It only keeps the quotient defined.
const closingRho = 1e-6

// Filters shrinks the responses of learned filters, not the samples. With K
// filters W of J taps, each with its own φ and τ, a layer is
//
//	v = x + m·(x − previous x)
//	r = v + α·(HᵀH + ρI)⁻¹Hᵀ(y − Hv)
//	x = r − Wᵀ(c − τ·φ(c/τ))/J        where c = W·r
type Filters[T kernel.Float] struct {
	Layers []FilterLayer[T]

	frame   *Frame
	form    *blockop.Diagonal[T]
	canvas  kernel.Canvas // for the greatest dilation
	count   int
	grid    kernel.Grid
	closing T // ρ of an exact step after the last layer; 0 for none

	// The estimate starts at offset + y·gain, or without these at the operator's guess.
	gain   *kernel.Packed[T]
	offset []T
}

// FilterLayer holds one layer's parameters at unit scale. Its bank takes r to x − r.
type FilterLayer[T kernel.Float] struct {
	*kernel.Bank[T]
	Alpha, Rho, Momentum T
	dilation             int
}

// FilterSizes is what training leaves as it is in a Filters network.
type FilterSizes struct {
	Count     int // of the filters in a layer
	Window    kernel.Window
	Grid      kernel.Grid
	Dilations []int // for each layer
}

// CheckWindow refuses filters that the kernels do not take.
func CheckWindow(w kernel.Window, dilation int) error {
	if !(kernel.Canvas{Window: w, Dilation: dilation}).Fits() {
		return fault.Inputf("filters of %d×%d taps, %d apart, are not possible: they span at most 17 pixels, or %d samples of a 1-D signal",
			w.Rows, w.Cols, dilation, kernel.MaxWindowLength)
	}
	return nil
}

// Cosines returns the orthonormal DCT of a window, an atom a row. The constant
// one is the first.
func Cosines(w kernel.Window) *mat.Dense {
	var atoms mat.Dense
	atoms.Kronecker(linop.Materialize(linop.NewDCT(w.Rows)).T(), linop.Materialize(linop.NewDCT(w.Cols)).T())
	return &atoms
}

// NewFilters returns a network whose layers are yet to be set. If the
// measurements have no noise, its result agrees with them.
func NewFilters[T kernel.Float](f *Frame, sizes FilterSizes, noiseless bool) (*Filters[T], error) {
	form, err := blockop.Diagonalize[T](f.Operator, f.Gain())
	if err != nil {
		return nil, err
	}
	shape := linop.ShapeOf(f.Operator)
	n := &Filters[T]{
		Layers: make([]FilterLayer[T], len(sizes.Dilations)), frame: f, form: form, count: sizes.Count, grid: sizes.Grid,
		canvas: kernel.Canvas{Rows: shape.Rows, Cols: shape.Cols, Window: sizes.Window, Dilation: slices.Max(sizes.Dilations)},
	}
	for t, dilation := range sizes.Dilations {
		n.Layers[t] = FilterLayer[T]{Bank: kernel.NewBank[T](sizes.Count, sizes.Window, sizes.Grid), dilation: dilation}
	}
	if noiseless {
		n.closing = closingRho * slices.Max(form.Power())
	}
	return n, nil
}

// StartFrom makes the first estimate offset + gain·y, in the user's units.
func (n *Filters[T]) StartFrom(offset []float64, gain *mat.Dense) {
	n.gain, n.offset = kernel.Pack[T](gain.T(), 1/n.frame.Gain()), make([]T, len(offset))
	kernel.Convert(n.offset, offset, 1/n.frame.SignalUnit)
}

// SetStep sets the data step of layer t from parameters in the user's units.
func (n *Filters[T]) SetStep(t int, alpha, rho, momentum float64) {
	l, gain := &n.Layers[t], n.frame.Gain()
	l.Alpha, l.Rho, l.Momentum = T(alpha), T(rho*gain*gain), T(momentum)
}

// Scales returns the factors on a filter's taps in the bank's two products,
// given its threshold in the user's units. The bank's cubics are u − φ(u).
func (n *Filters[T]) Scales(threshold float64) (analysis, synthesis T) {
	tau := threshold / n.frame.SignalUnit
	return T(1 / (tau * n.grid.Step)), T(-tau / float64(n.canvas.Window.Taps()))
}

// Depth returns the number of layers.
func (n *Filters[T]) Depth() int { return len(n.Layers) }

// NewPass returns a pass that keeps only the current layer's values.
func (n *Filters[T]) NewPass(rows int) Pass[T] { return n.newPass(rows, false) }

// NewWidePass returns a pass that spreads one signal over all cores.
func (n *Filters[T]) NewWidePass() Pass[T] { return n.newPass(1, true) }

// FilterPass is the state of a block of signals in a Filters network.
type FilterPass[T kernel.Float] struct {
	net         *Filters[T]
	wide        spread
	step        *dataStep[T]
	x, previous kernel.Block[T]
	in, out     canvas[T]
	sweeps      []*kernel.Sweep[T] // for each worker
	tape        *filterTape[T]     // nil unless the pass can run backward
}

func (n *Filters[T]) newPass(rows int, wide spread) *FilterPass[T] {
	length := n.canvas.Rows * n.canvas.Cols
	p := &FilterPass[T]{
		net: n, wide: wide, step: newDataStep(n.form, rows, length, wide),
		x: kernel.NewBlock[T](rows, length), previous: kernel.NewBlock[T](rows, length),
		in: newCanvas[T](n.canvas), out: newCanvas[T](n.canvas),
	}
	for range wide.workers() {
		p.sweeps = append(p.sweeps, kernel.NewSweep[T](n.count))
	}
	return p
}

// Start loads the measurements and makes the first estimate.
func (p *FilterPass[T]) Start(y kernel.Block[T]) {
	Resize(y.Rows, &p.x, &p.previous)
	p.step.start(y)
	if p.net.gain == nil {
		p.step.work.Guess(p.x, y)
		return
	}
	kernel.Mul(p.x, y, p.net.gain)
	for i := range p.x.Rows {
		kernel.Axpby(p.x.Row(i), 1, p.x.Row(i), 1, p.net.offset)
	}
}

// Layer runs layer t and returns its estimate.
func (p *FilterPass[T]) Layer(t int) kernel.Block[T] {
	l, record := p.net.Layers[t], p.tape.record(t)
	// v takes the place of the previous x, and then becomes r and the new x.
	v := p.previous
	for i := range v.Rows {
		if t == 0 {
			axpby(p.wide, v.Row(i), 1, p.x.Row(i), 0, p.x.Row(i))
			continue
		}
		if p.tape != nil {
			kernel.Axpby(record.velocity.Row(i), 1, p.x.Row(i), -1, v.Row(i))
		}
		axpby(p.wide, v.Row(i), 1+l.Momentum, p.x.Row(i), -l.Momentum, v.Row(i))
	}
	p.step.forward(v, l.Alpha, l.Rho, record.step)
	for i := range v.Rows {
		in, out := p.in.dilated(l.dilation), p.out.dilated(l.dilation)
		if p.tape != nil {
			in = record.r[i]
		}
		in.fill(p.wide, v.Row(i))
		p.sweep(l.Bank, out, in)
		out.drain(p.wide, v.Row(i))
	}
	if t == p.net.Depth()-1 && p.net.closing > 0 {
		p.step.forward(v, 1, p.net.closing, p.tape.record(t+1).step)
	}
	p.x, p.previous = v, p.x
	return p.x
}

// sweep takes the even bands and then the odd ones. Neighbours add to the same
// samples, so that keeps cores apart and fixes the order of the sums.
func (p *FilterPass[T]) sweep(bank *kernel.Bank[T], out, in canvas[T]) {
	band, end := in.Band(), in.Positions()
	for _, first := range [2]int{0, band} {
		p.wide.each(end-first, 2*band, func(worker, from, _ int) {
			p.sweeps[worker].On(in.Canvas).Forward(bank, out.data, in.data, first+from, min(first+from+band, end))
		})
	}
}
