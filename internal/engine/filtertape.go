package engine

import "github.com/splista/splista/internal/kernel"

// filterTape keeps what backpropagation needs of a FilterPass.
type filterTape[T kernel.Float] struct {
	records []filterRecord[T] // one for each layer, and one for the closing step
}

type filterRecord[T kernel.Float] struct {
	velocity kernel.Block[T] // x − previous x
	step     *stepRecord[T]
	r        []canvas[T] // for each signal
}

// record returns that of layer t, or an empty one if there is no tape.
func (tape *filterTape[T]) record(t int) filterRecord[T] {
	if tape == nil {
		return filterRecord[T]{}
	}
	return tape.records[t]
}

// NewTapedPass returns a pass whose parts can be run backward, by the methods
// below. Each takes g, the derivative of a loss by the result of its part, and
// turns that into the derivative by the part's input.
func (n *Filters[T]) NewTapedPass(rows int) *FilterPass[T] {
	p := n.newPass(rows, false)
	p.tape = &filterTape[T]{}
	for _, l := range n.Layers {
		record := filterRecord[T]{velocity: kernel.NewBlock[T](rows, p.x.Cols), step: p.step.newRecord()}
		for range rows {
			record.r = append(record.r, newCanvas[T](n.canvas).dilated(l.dilation))
		}
		p.tape.records = append(p.tape.records, record)
	}
	if n.closing > 0 {
		p.tape.records = append(p.tape.records, filterRecord[T]{step: p.step.newRecord()})
	}
	return p
}

// ThroughClosing goes back through the step that ends a noiseless network.
func (p *FilterPass[T]) ThroughClosing(g kernel.Block[T]) {
	if p.net.closing > 0 {
		p.step.backward(g, 1, p.net.closing, p.tape.records[p.net.Depth()].step)
	}
}

// ThroughFilters goes back from x to r in layer t, and adds to the bank's gradient.
func (p *FilterPass[T]) ThroughFilters(t int, g kernel.Block[T], bank *kernel.BankGradient[T]) {
	l := p.net.Layers[t]
	in, out := p.in.dilated(l.dilation), p.out.dilated(l.dilation)
	for i := range g.Rows {
		in.fill(p.wide, g.Row(i))
		p.sweeps[0].On(in.Canvas).Backward(l.Bank, out.data, in.data, p.tape.records[t].r[i].data, bank)
		out.drain(p.wide, g.Row(i))
	}
}

// ThroughStep goes back from r to v in layer t, and returns the derivatives by
// α and by ρ, summed over the signals.
func (p *FilterPass[T]) ThroughStep(t int, g kernel.Block[T]) (byAlpha, byRho float64) {
	l := p.net.Layers[t]
	return p.step.backward(g, l.Alpha, l.Rho, p.tape.records[t].step)
}

// Velocity returns x − previous x of a signal, as layer t found it.
func (p *FilterPass[T]) Velocity(t, signal int) []T { return p.tape.records[t].velocity.Row(signal) }
