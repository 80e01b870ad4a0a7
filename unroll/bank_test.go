package unroll_test

import (
	"math"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/testnet"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

// reflect is the index into n samples that numpy.pad's "symmetric" mode reads at i.
func reflect(i, n int) int {
	for i < 0 || i >= n {
		if i < 0 {
			i = -1 - i
		} else {
			i = 2*n - 1 - i
		}
	}
	return i
}

// plainFilters follows the documented layer with dense linear algebra. The
// network must have a linear start.
func plainFilters(t *testing.T, n unroll.Network, measured []float64) []float64 {
	t.Helper()
	h, shape := linop.Materialize(n.Operator), linop.ShapeOf(n.Operator)
	y, x := mat.NewVecDense(len(measured), measured), mat.NewVecDense(shape.Len(), nil)
	x.MulVec(n.Linear.Gain, y)
	x.AddVec(x, mat.NewVecDense(shape.Len(), n.Linear.Offset))
	previous := mat.VecDenseCopyOf(x)
	for _, l := range n.Layers {
		var r, residual, d mat.VecDense
		var normal mat.Dense
		r.SubVec(x, previous)
		r.AddScaledVec(x, l.Momentum, &r)
		residual.MulVec(h, &r)
		residual.SubVec(y, &residual)
		d.MulVec(h.T(), &residual)
		normal.Mul(h.T(), h)
		normal.Add(&normal, mat.NewDiagDense(shape.Len(), slices.Repeat([]float64{l.Bank.Rho}, shape.Len())))
		require.NoError(t, d.SolveVec(&normal, &d))
		r.AddScaledVec(&r, l.Step, &d)
		previous, x = x, mat.NewVecDense(shape.Len(), shrinkResponses(l.Bank, shape, r.RawVector().Data))
	}
	return x.RawVector().Data
}

func shrinkResponses(b *unroll.Bank, shape linop.Shape, r []float64) []float64 {
	x := slices.Clone(r)
	along := func(at, tap, side, n int) int { return reflect(at+tap*b.Dilation-(side-1)*b.Dilation/2, n) }
	for k, phi := range b.Splines {
		for i := range r {
			under := func(j int) int {
				return along(i/shape.Cols, j/b.Size.Cols, b.Size.Rows, shape.Rows)*shape.Cols + along(i%shape.Cols, j%b.Size.Cols, b.Size.Cols, shape.Cols)
			}
			var c float64
			for j, w := range b.Filters.RawRowView(k) {
				c += w * r[under(j)]
			}
			removed := c - b.Thresholds[k]*phi.Value(c/b.Thresholds[k])
			for j, w := range b.Filters.RawRowView(k) {
				x[under(j)] -= w * removed / float64(b.Size.Len())
			}
		}
	}
	return x
}

func mustOperator(t *testing.T) func(linop.Operator, error) linop.Operator {
	return func(op linop.Operator, err error) linop.Operator {
		t.Helper()
		require.NoError(t, err)
		return op
	}
}

func withLinearStart(n unroll.Network) unroll.Network {
	m, length := n.Operator.Dims()
	n.Linear = &unroll.Linear{Offset: gaussian(1, length).Matrix().RawRowView(0), Gain: gaussian(length, m).Matrix()}
	return n
}

func TestFiltersFollowTheirFormula(t *testing.T) {
	must := mustOperator(t)
	for _, shape := range []linop.Shape{{Rows: 1, Cols: 19}, {Rows: 1, Cols: 2}, {Rows: 5, Cols: 6}, {Rows: 2, Cols: 9}} {
		keep := make([]bool, shape.Len())
		for i := range keep {
			keep[i] = i%3 != 1
		}
		for name, op := range map[string]linop.Operator{
			"identity": linop.NewIdentity(shape),
			"mask":     must(linop.NewMask(shape, keep)),
			"Fourier":  must(linop.NewFourier(shape, keep)),
			"circular": must(linop.NewConvolution2D(mat.NewDense(1, 2, []float64{0.7, 0.2}), shape, linop.Circular)),
			"matrix":   must(linop.WithShape(gaussian(7, shape.Len()), shape)),
		} {
			n, y := withLinearStart(testnet.Filters(t, op, 3)), examples(op, 2).Y
			want := plainFilters(t, n, y.RawRowView(1))
			assert.InDeltaSlice(t, want, apply(t, newModel(t, n), y).RawRowView(1), 1e-9, name, shape)
			n.Precision = unroll.Float32
			assert.InDeltaSlice(t, want, apply(t, newModel(t, n), y).RawRowView(1), 1e-4, name, shape)
		}
	}
}

// With filters of zero and a start of zero, a layer is its data step alone.
func TestIterativeDataStepsApproachTheExactOne(t *testing.T) {
	must, shape := mustOperator(t), linop.Shape{Rows: 9, Cols: 10}
	blur := mat.NewDense(2, 3, []float64{0.1, 0.3, 0.1, 0.2, 0.2, 0.1})
	operators := map[string]linop.Operator{"own": must(linop.WithShape(ownOperator{gaussian(200, shape.Len())}, shape))}
	for _, mode := range linop.Modes() {
		operators[string(mode)] = must(linop.NewConvolution2D(blur, shape, mode))
	}
	for name, op := range operators {
		n, y := withLinearStart(testnet.Filters(t, op, 1)), examples(op, 1).Y
		n.Layers[0].Bank.Filters.Zero()
		n.Linear.Gain.Zero()
		clear(n.Linear.Offset)
		want, got := plainFilters(t, n, y.RawRowView(0)), apply(t, newModel(t, n), y).RawRowView(0)
		assert.Less(t, floats.Distance(want, got, 2), 0.15*floats.Norm(want, 2), name)
	}
}

func TestNoiselessFiltersAgreeWithTheMeasurements(t *testing.T) {
	op := gaussian(8, 20)
	n, y := testnet.Filters(t, op, 2), examples(op, 3).Y
	n.Sigma = 0
	again := data.Measure(op, apply(t, newModel(t, n), y), 0, nil)
	assert.InDeltaSlice(t, y.RawMatrix().Data, again.RawMatrix().Data, 1e-4)
}

func TestOneLargeSignalGivesTheSameBytesOnAnyCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	must, picture := mustOperator(t), linop.Shape{Rows: 190, Cols: 181}
	for _, op := range []linop.Operator{
		linop.NewIdentity(linop.Shape{Rows: 1, Cols: 40_000}),
		must(linop.NewRandomMask(picture, 0.5, 1)),
		must(linop.NewConvolution2D(mat.NewDense(2, 2, []float64{0.4, 0.3, 0.2, 0.1}), picture, linop.Open)),
	} {
		n, y := testnet.Filters(t, op, 2), examples(op, 1).Y
		n.Precision = unroll.Float32
		runtime.GOMAXPROCS(1)
		want := apply(t, newModel(t, n), y)
		runtime.GOMAXPROCS(3)
		assert.True(t, mat.Equal(want, apply(t, newModel(t, n), y)))
	}
}

func TestAtNoiseScalesTheProblem(t *testing.T) {
	op := gaussian(14, 20)
	networks := []unroll.Network{withLinearStart(testnet.Filters(t, op, 2))}
	for _, kind := range kinds {
		networks = append(networks, network(t, kind, op))
	}
	for _, n := range networks {
		model, y := newModel(t, n), examples(op, 2).Y
		want := apply(t, model, y)
		louder, err := model.AtNoise(3 * n.Sigma)
		require.NoError(t, err)
		want.Scale(3, want)
		y.Scale(3, y)
		assert.InDeltaSlice(t, want.RawMatrix().Data, apply(t, louder, y).RawMatrix().Data, 1e-4, n.Kind)
		_, err = model.AtNoise(0)
		assert.ErrorContains(t, err, "must be positive")
	}
}

// Far from the edges, a larger picture around the same one changes nothing.
func TestFiltersTakeAnySizeUnlessTheyStartLinearly(t *testing.T) {
	small, large := linop.NewIdentity(linop.Shape{Rows: 16, Cols: 20}), linop.NewIdentity(linop.Shape{Rows: 30, Cols: 20})
	n, y := testnet.Filters(t, small, 2), examples(large, 1).Y
	resized, err := newModel(t, n).WithOperator(large)
	require.NoError(t, err)
	top := apply(t, newModel(t, n), y.Slice(0, 1, 0, 16*20).(*mat.Dense))
	assert.InDeltaSlice(t, top.RawRowView(0)[:10*20], apply(t, resized, y).RawRowView(0)[:10*20], 1e-12)

	_, err = newModel(t, withLinearStart(n)).WithOperator(large)
	assert.ErrorContains(t, err, "cannot take the size")
}

func TestFiltersSurviveTheirFile(t *testing.T) {
	op := mustOperator(t)(linop.WithShape(gaussian(9, 20), linop.Shape{Rows: 4, Cols: 5}))
	n, y := withLinearStart(testnet.Filters(t, op, 3)), examples(op, 2).Y
	n.SigmaRange = [2]float64{0.01, 0.1}
	sparse := n
	sparse.Sparse, sparse.Misfit = true, 0.25
	loaded, err := unroll.Load(save(t, sparse))
	require.NoError(t, err)
	assert.True(t, loaded.Network().Sparse)
	assert.InDelta(t, 0.25, loaded.Network().Misfit, 0)
	loaded, err = unroll.Load(save(t, n))
	require.NoError(t, err)
	assert.False(t, loaded.Network().Sparse)
	assert.Equal(t, n.SigmaRange, loaded.Network().SigmaRange)
	assert.Equal(t, apply(t, newModel(t, n), y), apply(t, loaded, y))
}

func TestUnsoundBanksAreRefused(t *testing.T) {
	for want, spoil := range map[string]func(*unroll.Network, *unroll.Bank){
		"must have a bank":    func(n *unroll.Network, _ *unroll.Bank) { n.Layers[1].Bank = nil },
		"learns its own":      func(n *unroll.Network, _ *unroll.Bank) { n.Basis = unroll.DCT },
		"cannot have filters": func(n *unroll.Network, _ *unroll.Bank) { n.Kind = unroll.FISTA },
		"linear start":        func(n *unroll.Network, _ *unroll.Bank) { n.Linear = &unroll.Linear{} },
		"must be 3 each":      func(_ *unroll.Network, b *unroll.Bank) { b.Thresholds = b.Thresholds[1:] },
		"ρ must be positive":  func(_ *unroll.Network, b *unroll.Bank) { b.Rho = 0 },
		"0 apart":             func(_ *unroll.Network, b *unroll.Bank) { b.Dilation = 0 },
		"needs an odd spline": func(_ *unroll.Network, b *unroll.Bank) { b.Splines[2] = nil },
		"is not finite":       func(_ *unroll.Network, b *unroll.Bank) { b.Filters.Set(1, 1, math.NaN()) },
	} {
		n := testnet.Filters(t, gaussian(6, 9), 2)
		spoil(&n, n.Layers[1].Bank)
		assert.ErrorContains(t, n.Validate(), want)
	}
}
