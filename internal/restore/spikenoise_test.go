package restore

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/testnet"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

// measuredSpikes returns measurements of signals with spikes at a tenth of their samples.
func measuredSpikes(op linop.Operator, count int, sigma float64) (signals []arrayfile.Signal) {
	rng, shape := rand.New(rand.NewPCG(3, 4)), measuredShape(op)
	for range count {
		x, y := make([]float64, linop.ShapeOf(op).Len()), make([]float64, shape.Len())
		for j := range x {
			if rng.Float64() < 0.1 {
				x[j] = rng.NormFloat64()
			}
		}
		op.Apply(y, x)
		for j := range y {
			y[j] += sigma * rng.NormFloat64()
		}
		signals = append(signals, arrayfile.Signal{Rows: shape.Rows, Cols: shape.Cols, Channels: [][]float64{y}})
	}
	return signals
}

func TestSpikesAreNotTakenForNoise(t *testing.T) {
	const sigma = 0.02
	blur := mat.NewDense(1, 3, []float64{0.5, 1, -0.7})
	for _, mode := range linop.Modes() {
		for shape, count := range map[linop.Shape]int{{Rows: 1, Cols: 200}: 8, {Rows: 1, Cols: 9000}: 1, {Rows: 20, Cols: 150}: 1} {
			op := must(linop.NewConvolution2D(blur, shape, mode))
			fista, filters := testnet.New(t, unroll.FISTA, testnet.Rising), testnet.Filters(t, op, 1)
			fista.Operator, filters.Sparse = op, true
			for _, n := range []unroll.Network{fista, filters} {
				found, ok := New(must(unroll.New(n))).EstimateNoise(t.Context(), measuredSpikes(op, count, sigma))
				require.True(t, ok)
				assert.InEpsilon(t, sigma, found, 0.2, "%s, %s, %v", n.Kind, mode, shape)
			}
		}
	}
}
