package backprop

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/bspline"
	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/cubic"
	"github.com/splista/splista/internal/engine"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/parallel"
	"github.com/splista/splista/unroll"
)

// filters is the core of a Filters network. Its splines are so many that θ and
// the gradient reach the kernels' tables by matrix products, a layer at a time.
type filters[T kernel.Float] struct {
	*Workspace
	frame *engine.Frame
	net   *engine.Filters[T]

	cosines *mat.Dense // an atom a row
	sites   []float64  // of the coefficients right of zero
	// taps takes coordinates to taps, and cubics an odd spline's coefficients to
	// its table.
	taps, cubics linearMap[T]
	scratch      bankBlocks[T]
	// scales holds the factors of engine.Filters.Scales, by layer and filter.
	scales  [][][2]T
	workers []*filterWorker[T]
}

type linearMap[T kernel.Float] struct{ forward, transpose *kernel.Packed[T] }

func newLinearMap[T kernel.Float](m *mat.Dense) linearMap[T] {
	return linearMap[T]{kernel.Pack[T](m, 1), kernel.Pack[T](m.T(), 1)}
}

// bankBlocks have a row for each filter, on both sides of the two linear maps.
type bankBlocks[T kernel.Float] struct{ coordinates, taps, coefficients, cubics kernel.Block[T] }

func (f *filters[T]) newBlocks() bankBlocks[T] {
	block := func(cols int) kernel.Block[T] { return kernel.NewBlock[T](f.at.thresholds, cols) }
	taps, _ := f.cosines.Dims()
	coefficients, cubics := f.cubics.forward.Dims()
	return bankBlocks[T]{block(taps), block(taps), block(coefficients), block(cubics)}
}

func newFilters[T kernel.Float](w *Workspace) (core, error) {
	n := w.network
	bank := n.Layers[0].Bank
	knots := bank.Splines[0].Knots()
	sizes := engine.FilterSizes{Count: len(bank.Splines), Window: kernel.Window(bank.Size), Grid: kernel.Grid(knots)}
	for _, l := range n.Layers {
		sizes.Dilations = append(sizes.Dilations, l.Bank.Dilation)
	}
	f := &filters[T]{Workspace: w, frame: w.frame(), cosines: engine.Cosines(sizes.Window), sites: knots.Sites()[knots.Count+2:]}
	var err error
	if f.net, err = engine.NewFilters[T](f.frame, sizes, n.Sigma == 0); err != nil {
		return nil, err
	}
	if n.Linear != nil {
		f.net.StartFrom(n.Linear.Offset, n.Linear.Gain)
	}
	w.runner = engine.NewRunner(f.frame, f.net)
	f.taps, f.cubics = newLinearMap[T](f.cosines), newLinearMap[T](cubic.New(sizes.Grid).OddCubics())
	f.scratch = f.newBlocks()
	for range n.Layers {
		f.scales = append(f.scales, make([][2]T, sizes.Count))
	}
	return f, nil
}

// group is enough short signals to pay for collecting their gradient, and for
// reading the operator if it is a matrix.
func (f *filters[T]) group() int {
	const samples, cachedEntries = 1024, 1 << 16
	m, n := f.frame.Operator.Dims()
	if ability.Of(f.frame.Operator).Entries != nil && m*n > cachedEntries {
		return max(8, samples/n)
	}
	return max(1, samples/n)
}

func (f *filters[T]) shrinkages(p Layer, l unroll.Layer) {
	mat.NewDense(f.at.thresholds, l.Bank.Size.Len(), p.Filters).Copy(kernel.Product(l.Bank.Filters, f.cosines.T()))
	for k, phi := range l.Bank.Splines {
		copy(p.Coefficients[k*len(f.sites):], phi.Coefficients()[len(f.sites)+1:])
	}
}

func (f *filters[T]) withShrinkages(l unroll.Layer, p Layer) (unroll.Layer, error) {
	from := l.Bank
	l.Bank = &unroll.Bank{
		Size: from.Size, Dilation: from.Dilation, Rho: from.Rho * math.Exp(p.LogRho[0]),
		Filters: kernel.Product(mat.NewDense(f.at.thresholds, from.Size.Len(), p.Filters), f.cosines),
	}
	for k, phi := range from.Splines {
		phi, err := bspline.New(phi.Knots(), cubic.Odd(p.Coefficients[k*len(f.sites):][:len(f.sites)]))
		if err != nil {
			return l, err
		}
		l.Bank.Splines = append(l.Bank.Splines, phi)
		l.Bank.Thresholds = append(l.Bank.Thresholds, from.Thresholds[k]*math.Exp(p.LogThreshold[k]))
	}
	return l, nil
}

func (f *filters[T]) set(theta []float64) {
	s := f.scratch
	for t, p := range f.Layers(theta) {
		l := f.schedule(theta, t)
		f.net.SetStep(t, l.Step, l.Bank.Rho*math.Exp(p.LogRho[0]), l.Momentum)
		for k := range s.taps.Rows {
			kernel.Convert(s.coordinates.Row(k), p.Filters[k*s.taps.Cols:][:s.taps.Cols], 1)
			remainder := s.coefficients.Row(k)
			for i, c := range p.Coefficients[k*len(f.sites):][:len(f.sites)] {
				remainder[i] = T(f.sites[i] - c)
			}
		}
		kernel.Mul(s.taps, s.coordinates, f.taps.forward)
		kernel.Mul(s.cubics, s.coefficients, f.cubics.forward)
		for k, tau := range l.Bank.Thresholds {
			analysis, synthesis := f.net.Scales(tau * math.Exp(p.LogThreshold[k]))
			f.scales[t][k] = [2]T{analysis, synthesis}
			f.net.Layers[t].SetFilter(k, s.taps.Row(k), analysis, synthesis)
			f.net.Layers[t].SetCubics(k, s.cubics.Row(k))
		}
	}
}

func (f *filters[T]) gradient(ctx context.Context, examples data.Pairs) error {
	split := engine.Split{Count: len(f.result.Loss), Rows: f.group()}
	if len(f.workers) < parallel.Workers() {
		f.workers = make([]*filterWorker[T], parallel.Workers())
	}
	return parallel.For(ctx, split.Blocks(), func(id, group int) {
		if f.workers[id] == nil {
			f.workers[id] = f.newWorker(split.Rows)
		}
		first, end := split.Range(group)
		f.workers[id].differentiate(f.result.Gradient.RawRowView(group), examples, first, end)
	})
}
