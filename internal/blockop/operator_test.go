package blockop_test

import (
	"maps"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/linop"
)

func newRand() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

func randomMatrix(rng *rand.Rand, rows, cols int) *mat.Dense {
	return linop.Gaussian(rng, rows, cols).Matrix()
}

// operators has one operator for each way of applying one.
func operators(t *testing.T) map[string]linop.Operator {
	t.Helper()
	all := fullRankOperators(t)
	maps.Copy(all, shapedOperators())
	return all
}

func fullRankOperators(t *testing.T) map[string]linop.Operator {
	t.Helper()
	rng := newRand()
	convolution := func(taps int, mode linop.Mode) linop.Operator {
		c, err := linop.NewConvolution(randomMatrix(rng, taps, 1).RawMatrix().Data, 70, mode)
		require.NoError(t, err)
		return c
	}
	return map[string]linop.Operator{
		"wide":      linop.Gaussian(rng, 50, 70),
		"very wide": linop.Gaussian(rng, 20, 70),
		"tall":      linop.Gaussian(rng, 70, 33),
		"full":      convolution(4, linop.Full),
		"same even": convolution(4, linop.Same),
		"same odd":  convolution(7, linop.Same),
		"long":      convolution(300, linop.Full),
		"dct":       linop.NewDCT(40),
		"composed":  linop.Compose(convolution(3, linop.Full), linop.NewDCT(70)),
	}
}

func toBlock[T kernel.Float](m *mat.Dense) kernel.Block[T] {
	b := kernel.NewBlock[T](m.Dims())
	for i := range b.Rows {
		kernel.Convert(b.Row(i), m.RawRowView(i), 1)
	}
	return b
}

func assertBlock[T kernel.Float](t *testing.T, want mat.Matrix, got kernel.Block[T], delta float64, name string) {
	t.Helper()
	for i := range got.Rows {
		assert.InDeltaSlice(t, mat.Row(nil, i, want), got.Row(i), delta, name)
	}
}

func times(a, b mat.Matrix) *mat.Dense {
	var product mat.Dense
	product.Mul(a, b)
	return &product
}

func TestBlocksMatchTheMatrix(t *testing.T) {
	t.Run("float32", func(t *testing.T) { testBlocks[float32](t, 1e-5) })
	t.Run("float64", func(t *testing.T) { testBlocks[float64](t, 1e-13) })
}

func testBlocks[T kernel.Float](t *testing.T, delta float64) {
	const rows, scale, step = 5, 0.7, 0.3
	rng := newRand()
	for name, op := range operators(t) {
		m, n := op.Dims()
		a := linop.Materialize(op)
		a.Scale(scale, a)
		x, y, b := randomMatrix(rng, rows, n), randomMatrix(rng, rows, m), randomMatrix(rng, rows, n)
		signals, measurements := kernel.NewBlock[T](rows, n), kernel.NewBlock[T](rows, m)

		scaled := blockop.New[T](op, scale)
		scaled.Apply(measurements, toBlock[T](x))
		assertBlock(t, times(x, a.T()), measurements, delta, name)
		scaled.Adjoint(signals, toBlock[T](y))
		assertBlock(t, times(y, a), signals, delta, name)

		want := times(times(x, a.T()), a)
		want.Scale(-step, want)
		want.Add(want, x)
		descent := blockop.NewDescent[T](op, scale, step)
		descent.Mul(signals, toBlock[T](x), measurements)
		assertBlock(t, want, signals, delta, name)
		want.Add(want, b)
		descent.MulAdd(signals, toBlock[T](x), toBlock[T](b), measurements)
		assertBlock(t, want, signals, delta, name)
	}
}

func TestMatricesOfManyRows(t *testing.T) {
	rng := newRand()
	for name, op := range operators(t) {
		m, n := op.Dims()
		h, x, y := linop.Materialize(op), randomMatrix(rng, 101, n), randomMatrix(rng, 101, m)
		assert.True(t, mat.EqualApprox(times(x, h.T()), blockop.Apply(op, x), 1e-13), name)
		assert.True(t, mat.EqualApprox(times(y, h), blockop.Adjoint(op, y), 1e-13), name)
	}
}

// The rest borrow from a sync.Pool, which drops items under the race detector.
func TestDescentDoesNotAllocate(t *testing.T) {
	for _, name := range []string{"wide", "very wide", "full"} {
		op := operators(t)[name]
		m, n := op.Dims()
		descent := blockop.NewDescent[float32](op, 1, 1)
		dst, x, scratch := kernel.NewBlock[float32](3, n), kernel.NewBlock[float32](3, n), kernel.NewBlock[float32](3, m)
		assert.Zero(t, testing.AllocsPerRun(3, func() { descent.MulAdd(dst, x, x, scratch) }), name)
	}
}
