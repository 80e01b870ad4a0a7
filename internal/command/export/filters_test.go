package export

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/testnet"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

func TestEveryFormatHasEachFilterWithItsTable(t *testing.T) {
	n := testnet.Filters(t, linop.NewIdentity(linop.Shape{Rows: 5, Cols: 6}), 2)
	path, summary := write(t, "t.csv", n, usual)
	assert.Equal(t, []string{"z", "phi", "dphi", "layer", "filter", "threshold", "step", "momentum", "rho", "dilation", "sigma"}, summary.Columns)
	columns, taps := readColumns(t, path), readColumns(t, TapsPath(path, n))
	path, _ = write(t, "t.npy", n, usual)
	array, err := arrayfile.Read(TapsPath(path, n), nil)
	require.NoError(t, err)

	d, row := readJSON(t, n), 0
	assert.Equal(t, []int{3, 3}, d.FilterShape)
	require.Len(t, d.Tables, 6)
	for i, table := range d.Tables {
		l, k := n.Layers[i/3], i%3
		filter, tau := l.Bank.Filters.RawRowView(k), l.Bank.Thresholds[k]
		want := []float64{float64(i/3 + 1), float64(k + 1), tau, l.Step, l.Momentum, l.Bank.Rho, float64(l.Bank.Dilation), n.Sigma}
		assert.Equal(t, want, []float64{float64(table.Layer), float64(table.Filter), *table.Threshold, *table.Step, *table.Momentum, *table.Rho, float64(table.Dilation), *d.Sigma})
		for c, name := range summary.Columns[3:] {
			assert.Equal(t, want[c], columns[name][row], name)
		}
		assert.Equal(t, table.Phi, columns["phi"][row:row+len(table.Z)])
		for at, z := range table.Z {
			require.InDelta(t, tau*l.Bank.Splines[k].Value(z/tau), table.Phi[at], 1e-12)
		}
		assert.Equal(t, filter, table.Taps)
		assert.Equal(t, slices.Concat(want[:2], filter), array.Dense().RawRowView(i))
		assert.Equal(t, filter[5], taps["tap_2_3"][i])
		row += len(table.Z)
	}

	path, _ = write(t, "t.csv", n, Options{Layer: 2, Tolerance: 1e-3})
	assert.Equal(t, []float64{2, 2, 2}, readColumns(t, TapsPath(path, n))["layer"])
	assert.Empty(t, TapsPath(path, testnet.New(t, unroll.ISTA, testnet.Rising)))
}

func TestRecipeInTheHeaderReproducesAFiltersNetwork(t *testing.T) {
	n := testnet.Filters(t, linop.NewIdentity(linop.Shape{Rows: 1, Cols: 5}), 3)
	model, err := unroll.New(n)
	require.NoError(t, err)
	want, err := model.Apply(t.Context(), mat.NewDense(1, 5, []float64{0.3, -0.2, 0.9, 1, 0.1}))
	require.NoError(t, err)

	path, _ := write(t, "my-net.h", n, usual)
	out := runC(t, path, `
		enum { N = 5, J = MY_NET_COLS };
		double y[N] = {0.3, -0.2, 0.9, 1, 0.1}, x[N], x_before[N], r[N];
		for (int i = 0; i < N; i++) x[i] = x_before[i] = y[i];
		for (int t = 0; t < MY_NET_LAYERS; t++) {
			for (int i = 0; i < N; i++) {
				double v = x[i] + my_net_momentum[t] * (x[i] - x_before[i]);
				x_before[i] = x[i];
				x[i] = r[i] = v + my_net_step[t] * (y[i] - v) / (1 + my_net_rho[t]);
			}
			for (int f = t * MY_NET_FILTERS; f < (t + 1) * MY_NET_FILTERS; f++)
				for (int i = 0; i < N; i++) {
					int at[J];
					double c = 0;
					for (int j = 0; j < J; j++) {
						int D = (int)my_net_dilation[t], p = i + D * j - D * (J - 1) / 2;
						at[j] = p < 0 ? -1 - p : p >= N ? 2 * N - 1 - p : p;
						c += my_net_taps[f * J + j] * r[at[j]];
					}
					for (int j = 0; j < J; j++) x[at[j]] -= my_net_taps[f * J + j] * (c - my_net_shrink(f, c)) / J;
				}
		}
		for (int i = 0; i < N; i++) printf("%.17g\n", x[i]);`)
	for _, x := range want.RawRowView(0) {
		var got float64
		_, err = fmt.Fscan(out, &got)
		require.NoError(t, err)
		assert.InDelta(t, x, got, 1e-10)
	}
}
