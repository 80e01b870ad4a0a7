package restore

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/testnet"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func randomRows(rows, cols int) *mat.Dense {
	rng, x := rand.New(rand.NewPCG(1, 2)), mat.NewDense(rows, cols, nil)
	x.Apply(func(_, _ int, _ float64) float64 { return rng.NormFloat64() }, x)
	return x
}

func TestTilesExplainTheirMeasurementsAndCoverTheSignal(t *testing.T) {
	for _, mode := range linop.Modes() {
		for _, size := range [][2]int{{1, 513}, {4, 640}, {5, 641}, {64, 1000}} {
			op := must(linop.NewConvolution(randomRows(1, size[0]).RawRowView(0), size[1], mode))
			m, n := op.Dims()
			f, x, covered := filterOf(op), randomRows(1, n), 0
			y := blockop.Apply(op, x)
			for _, tile := range cutTiles(f, m, n) {
				require.Equal(t, covered, tile.from, mode)
				require.True(t, tile.x <= tile.from && tile.from < tile.to && tile.to <= tile.x+tile.width, tile)
				covered = tile.to
				part, got := make([]float64, tile.width), make([]float64, tileLength(f))
				for j := range part {
					part[j] = x.At(0, (tile.x+j+n)%n)
				}
				must(tile.operator(f)).Apply(got, part)
				for i, v := range got {
					require.InDelta(t, y.At(0, (tile.y+i+m)%m), v, 1e-12)
				}
			}
			assert.Equal(t, n, covered)
		}
	}
}

// With a mild filter and little noise, the signal itself is the answer.
func TestVAMPInvertsALongSignal(t *testing.T) {
	taps := []float64{1, 0.4, -0.1}
	network := testnet.New(t, unroll.VAMP, testnet.Rising, testnet.Rising)
	network.Operator, network.Sigma = must(linop.NewConvolution(taps, 80, linop.Circular)), 1e-5
	x := randomRows(2, 900)
	y := blockop.Apply(must(linop.NewConvolution(taps, 900, linop.Circular)), x)
	got, shape, err := New(must(unroll.New(network))).Rows(t.Context(), y, linop.Shape{Rows: 1, Cols: 900}, 0)
	require.NoError(t, err)
	assert.Equal(t, 900, shape.Cols)
	assert.InDeltaSlice(t, x.RawMatrix().Data, got.RawMatrix().Data, 0.1)
	assert.InDeltaSlice(t, x.RawRowView(1)[20:880], got.RawRowView(1)[20:880], 1e-3, "away from the seam")
}
