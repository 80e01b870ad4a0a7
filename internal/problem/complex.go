package problem

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/linop"
)

// sides returns where the problem is complex. Files decide what the config leaves
// open. Either set may be nil.
func (p *Problem) sides(sets ...*signalSet) (c ability.Complex) {
	o := p.Config.Operator
	c.Y = isTrue(o.Complex) || p.imaginary != nil || p.loaded != nil && ability.Of(p.loaded).Complex.Y
	for _, s := range sets {
		if s != nil {
			c.X, c.Y = c.X || s.x.Imag != nil, c.Y || s.y.Imag != nil
		}
	}
	if asked := p.Config.Signals.Complex; asked != nil {
		c.X, c.Y = *asked, c.Y || c.X
	} else if o.Inverse || p.Alone() {
		c.X = c.X || c.Y || o.Inverse // nothing says that unseen signals are real
	}
	c.Y = c.Y || c.X
	return c
}

func isTrue(flag *bool) bool { return flag != nil && *flag }

// wantsComplex reports whether the signals are known to be complex before any is read.
func (p *Problem) wantsComplex() bool {
	if p.op != nil {
		return ability.Of(p.op).Complex.X
	}
	return p.sides().X
}

// withSides returns the operator that was built, as complex as the problem is.
func (p *Problem) withSides(op linop.Operator, own *signalSet) (linop.Operator, error) {
	switch {
	case p.complex.X && own != nil && own.wholes != nil:
		return nil, fault.Inputf("complex signals must be the rows or columns of one array, not images or recordings that are cut into windows")
	case ability.Of(op).Frequencies != nil: // whose y holds the two parts of each sample in turn
		return op, nil
	}
	return blockop.WithSides(op, p.complex)
}

// drawsComplex reports whether a random matrix has complex entries.
func (p *Problem) drawsComplex() bool {
	if asked := p.Config.Operator.Complex; asked != nil {
		return *asked
	}
	return p.complex.X
}

// complexMatrix returns (re + i·im)/√2, whose entries have the power of theirs.
func complexMatrix(re, im *linop.Dense) (linop.Operator, error) {
	var a, b mat.Dense
	a.Scale(1/math.Sqrt2, re.Matrix())
	b.Scale(1/math.Sqrt2, im.Matrix())
	return fromParts(&a, &b)
}

// withPhases turns each column of h by a random phase, which keeps its singular values.
func withPhases(rng *rand.Rand, h *linop.Dense) (linop.Operator, error) {
	_, n := h.Dims()
	sin, cos := make([]float64, n), make([]float64, n)
	for j := range n {
		sin[j], cos[j] = math.Sincos(2 * math.Pi * rng.Float64())
	}
	var a, b mat.Dense
	a.Apply(func(_, j int, v float64) float64 { return v * cos[j] }, h.Matrix())
	b.Apply(func(_, j int, v float64) float64 { return v * sin[j] }, h.Matrix())
	return fromParts(&a, &b)
}

func fromParts(a, b *mat.Dense) (linop.Operator, error) {
	re, err := linop.NewDense(a)
	if err != nil {
		return nil, err
	}
	im, err := linop.NewDense(b)
	if err != nil {
		return nil, err
	}
	return linop.NewRealToComplex(re, im)
}

// randomFourier keeps exactly the share operator.rate of the DFT.
func (p *Problem) randomFourier(shape linop.Shape) (linop.Operator, error) {
	n := shape.Len()
	keep := make([]bool, n)
	for _, i := range stream(p.Config.Seed, "operator").Perm(n)[:int(math.Round(p.Config.Operator.Rate*float64(n)))] {
		keep[i] = true
	}
	if !slices.Contains(keep, true) {
		return nil, fault.Inputf("operator.rate %g leaves no measurement of a signal of length %d: raise it", p.Config.Operator.Rate, n)
	}
	return p.partOfDFT(shape, keep)
}

func (p *Problem) partOfDFT(shape linop.Shape, keep []bool) (linop.Operator, error) {
	switch inverse := p.Config.Operator.Inverse; {
	case !p.complex.X && inverse:
		return nil, fault.Inputf("with operator.inverse the signals are spectra, which are complex: leave out signals.complex")
	case !p.complex.X:
		return linop.NewFourier(shape, keep)
	case shape.Rows > 1:
		return nil, fault.Inputf("a fourier operator takes complex signals only if they are 1-D, and these are %v", shape)
	default:
		return linop.NewComplexFourier(keep, inverse)
	}
}

// withShape gives the shape to the parts of a complex operator, which is how it is saved.
func withShape(op linop.Operator, shape linop.Shape) (linop.Operator, error) {
	switch can := ability.Of(op); {
	case can.DFT != nil:
		return op, nil
	case can.Parts == nil || shape == linop.ShapeOf(op):
		return linop.WithShape(op, shape)
	default:
		re, err := linop.WithShape(can.Parts.Re, shape)
		if err != nil {
			return nil, err
		}
		return linop.NewRealToComplex(re, can.Parts.Im)
	}
}
