package unroll

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/bspline"
	"github.com/splista/splista/internal/cubic"
	"github.com/splista/splista/internal/engine"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/linop"
)

// Bank holds the filters of one layer of a Filters network. With c = W∗r, their
// responses to a signal r that is reflected at its edges, the layer's result is
//
//	r − Wᵀ∗(c − Shrink(c))/J
//
// where J is the number of taps.
type Bank struct {
	// Size is the shape of a filter: one row for a 1-D signal.
	Size linop.Shape
	// Dilation is the distance between neighbouring taps, at least 1. A layer
	// with a larger one sees a coarser scale at the same cost.
	Dilation int
	// Filters is W. Each of its rows holds the taps of a filter, row by row, in
	// the order of the samples that they multiply.
	Filters *mat.Dense
	// Splines and Thresholds hold an odd φ and a τ for each filter.
	Splines    []*bspline.Spline
	Thresholds []float64
	// Rho is the ρ of the layer's step, in the units of HᵀH.
	Rho float64
}

// Linear is the estimate Offset + Gain·y. Networks share it, so it must not be changed.
type Linear struct {
	Offset []float64
	Gain   *mat.Dense // N×M
}

// maxFilters is far above real use.
const maxFilters = 1024

func (b *Bank) clone() *Bank {
	if b == nil {
		return nil
	}
	return &Bank{b.Size, b.Dilation, mat.DenseCopyOf(b.Filters), slices.Clone(b.Splines), slices.Clone(b.Thresholds), b.Rho}
}

func buildFilters[T kernel.Float](n Network, frame *engine.Frame) (engine.Network[T], error) {
	first := n.Layers[0].Bank
	knots := first.Splines[0].Knots()
	sizes := engine.FilterSizes{Count: len(first.Splines), Window: kernel.Window(first.Size), Grid: kernel.Grid(knots)}
	for _, l := range n.Layers {
		sizes.Dilations = append(sizes.Dilations, l.Bank.Dilation)
	}
	net, err := engine.NewFilters[T](frame, sizes, n.Sigma == 0)
	if err != nil {
		return nil, err
	}
	if n.Linear != nil {
		net.StartFrom(n.Linear.Offset, n.Linear.Gain)
	}
	basis, sites := cubic.New(sizes.Grid), knots.Sites()
	exact, cubics, taps := make([]float64, 4*basis.Cells()), make([]T, 4*basis.Cells()), make([]T, first.Size.Len())
	for t, l := range n.Layers {
		net.SetStep(t, l.Step, l.Bank.Rho, l.Momentum)
		for k, phi := range l.Bank.Splines {
			remainder := phi.Coefficients()
			basis.Cubics(exact, floats.SubTo(remainder, sites, remainder))
			kernel.Convert(cubics, exact, 1)
			net.Layers[t].SetCubics(k, cubics)
			kernel.Convert(taps, l.Bank.Filters.RawRowView(k), 1)
			analysis, synthesis := net.Scales(l.Bank.Thresholds[k])
			net.Layers[t].SetFilter(k, taps, analysis, synthesis)
		}
	}
	return net, nil
}

// bankLayers is the form of layers that have a Bank.
type bankLayers struct{}

func (bankLayers) validate(n Network) error {
	if n.Weights != nil || n.Basis != "" && n.Basis != Identity {
		return fault.Inputf("a %s network learns its own basis, and takes no other and no weights", n.Kind)
	}
	first := n.Layers[0].Bank
	for t, l := range n.Layers {
		if l.Bank == nil || l.Spline != nil {
			return fault.Inputf("layer %d must have a bank of filters, and no spline of its own", t+1)
		}
		if err := l.Bank.validate(first); err != nil {
			return fault.Inputf("layer %d: %w", t+1, err)
		}
	}
	return cmp.Or(
		engine.CheckKnots(len(n.Layers)*len(first.Splines), first.Splines[0].Knots().Count),
		n.Linear.validate(n.Operator),
	)
}

// validate checks a bank, which must have the sizes and knots of the first.
func (b *Bank) validate(first *Bank) error {
	count := len(first.Splines)
	if b.Filters == nil || count < 1 || count > maxFilters {
		return fmt.Errorf("there must be from 1 to %d filters", maxFilters)
	}
	rows, taps := b.Filters.Dims()
	switch {
	case b.Size != first.Size || rows != count || taps != b.Size.Len() || len(b.Splines) != count || len(b.Thresholds) != count:
		return fmt.Errorf("the filters, splines and thresholds must be %d each, of size %v", count, first.Size)
	case !positive(b.Rho):
		return fmt.Errorf("ρ must be positive, not %g", b.Rho)
	}
	for k, phi := range b.Splines {
		switch {
		case phi == nil || !phi.Odd() || phi.Knots() != first.Splines[0].Knots():
			return fmt.Errorf("filter %d needs an odd spline on the same knots as the others", k+1)
		case !positive(b.Thresholds[k]):
			return fmt.Errorf("the threshold of filter %d must be positive, not %g", k+1, b.Thresholds[k])
		case numeric.FirstNonFinite(b.Filters.RawRowView(k)) >= 0:
			return fmt.Errorf("filter %d is not finite", k+1)
		}
	}
	return engine.CheckWindow(kernel.Window(b.Size), b.Dilation)
}

func (l *Linear) validate(op linop.Operator) error {
	if l == nil {
		return nil
	}
	m, n := op.Dims()
	if l.Gain == nil || l.Gain.RawMatrix().Rows != n || l.Gain.RawMatrix().Cols != m || len(l.Offset) != n {
		return fault.Inputf("the linear start must take %d measurements to %d samples", m, n)
	}
	if numeric.FirstNonFinite(l.Offset) >= 0 || !numeric.Finite(mat.Sum(l.Gain)) {
		return fault.Inputf("the linear start is not finite")
	}
	return nil
}
