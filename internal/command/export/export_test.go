package export

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/interp"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/testnet"
	"github.com/splista/splista/unroll"
)

var usual = Options{Tolerance: 1e-3}

func write(t *testing.T, name string, n unroll.Network, o Options) (string, Summary) {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	summary, err := Write(t.Context(), path, n, o)
	require.NoError(t, err)
	return path, summary
}

func readColumns(t *testing.T, path string) map[string][]float64 {
	t.Helper()
	content, err := os.ReadFile(path)
	require.NoError(t, err)
	records, err := csv.NewReader(bytes.NewReader(content)).ReadAll()
	require.NoError(t, err)
	columns := map[string][]float64{}
	for _, record := range records[1:] {
		for i, name := range records[0] {
			v, err := strconv.ParseFloat(record[i], 64)
			require.NoError(t, err)
			columns[name] = append(columns[name], v)
		}
	}
	return columns
}

func TestStatedErrorIsTheOneFoundByBruteForce(t *testing.T) {
	n := testnet.New(t, unroll.ISTA, testnet.Dipping)
	l := n.Layers[0]
	for _, tolerance := range []float64{1, 1e-2, 1e-5} {
		path, summary := write(t, "t.csv", n, Options{Tolerance: tolerance})
		columns := readColumns(t, path)
		z := columns["z"]
		var line interp.PiecewiseLinear
		require.NoError(t, line.Fit(z, columns["phi"]))
		worst := 0.0
		for i := range len(z) - 1 {
			for _, v := range floats.Span(make([]float64, 200), z[i], z[i+1]) {
				worst = max(worst, math.Abs(line.Predict(v)-l.Shrink(v)))
			}
			assert.InDelta(t, (l.Shrink(z[i]+1e-8)-l.Shrink(z[i]-1e-8))/2e-8, columns["dphi"][i], 1e-6)
		}
		assert.InEpsilon(t, worst, summary.MaxError, 1e-3)
		assert.LessOrEqual(t, worst, tolerance*l.Threshold)
		assert.Contains(t, z, 0.0)
	}
}

func TestPenaltyColumnHasTheShrinkageAsItsProx(t *testing.T) {
	path, summary := write(t, "t.csv", testnet.New(t, unroll.ISTA, testnet.Rising), Options{Tolerance: 1e-5})
	assert.Empty(t, summary.Notes)
	c := readColumns(t, path)
	x, cost := c["z"], make([]float64, len(c["z"]))
	for i := 1; i < len(x)-1; i += 7 {
		for k := range x {
			cost[k] = (x[i]-x[k])*(x[i]-x[k])/2 + c["step"][k]*c["penalty"][k]
		}
		best := floats.MinIdx(cost)
		assert.True(t, x[best-1] <= c["phi"][i] && c["phi"][i] <= x[best+1], "z = %g", x[i])
	}
}

func TestFormatsAgreeAndCarryEachLayersNumbers(t *testing.T) {
	n := testnet.New(t, unroll.FISTA, testnet.Rising, testnet.Dipping, testnet.Rising)
	path, summary := write(t, "t.csv", n, usual)
	columns := readColumns(t, path)
	assert.Equal(t, []string{"z", "phi", "dphi", "layer", "threshold", "step", "momentum"}, summary.Columns)
	assert.Contains(t, summary.Notes[0], "layer 2 falls")

	path, _ = write(t, "t.NPY", n, usual)
	array, err := arrayfile.Read(path, nil)
	require.NoError(t, err)
	for i, name := range summary.Columns {
		assert.Equal(t, columns[name], mat.Col(nil, i, array.Dense()), name)
	}

	d := readJSON(t, n)
	require.Len(t, d.Tables, 3)
	for i, table := range d.Tables {
		l, row := n.Layers[i], slices.Index(columns["layer"], float64(i+1))
		want := []float64{l.Threshold, l.Step, l.Momentum}
		assert.Equal(t, want, []float64{*table.Threshold, *table.Step, *table.Momentum})
		assert.Equal(t, want, []float64{columns["threshold"][row], columns["step"][row], columns["momentum"][row]})
		assert.Equal(t, columns["phi"][row:row+len(table.Z)], table.Phi)
		assert.Equal(t, i != 1, table.Penalty != nil)
	}

	_, summary = write(t, "t.csv", n, Options{Layer: 3, Tolerance: 1e-3})
	assert.Contains(t, summary.Columns, "penalty")
	assert.Equal(t, len(d.Tables[2].Z), summary.Points)
}

func readJSON(t *testing.T, n unroll.Network) (d document) {
	t.Helper()
	path, _ := write(t, "t.json", n, usual)
	content, err := os.ReadFile(path)
	require.NoError(t, err)
	require.NoError(t, json.Unmarshal(content, &d))
	return d
}

func TestVAMPCarriesNoiseAndDampingAndAnInfinitePenalty(t *testing.T) {
	// A shrinkage that is always 0 has an infinite penalty everywhere else.
	n := testnet.New(t, unroll.VAMP, func(float64) float64 { return 0 })
	path, _ := write(t, "t.csv", n, usual)
	columns := readColumns(t, path)
	assert.Equal(t, []float64{n.Sigma, n.Damping, math.Inf(1)},
		[]float64{columns["sigma"][0], columns["damping"][0], columns["penalty"][0]})
	d := readJSON(t, n)
	assert.Equal(t, []float64{n.Sigma, n.Damping}, []float64{*d.Sigma, *d.Damping})
	assert.Nil(t, d.Tables[0].Penalty[0])
}

func TestWrongOptionsAndCancellationWriteNothing(t *testing.T) {
	n, dir := testnet.New(t, unroll.ISTA, testnet.Rising, testnet.Rising), t.TempDir()
	for _, c := range []struct {
		name, want string
		Options
	}{
		{"t.xlsx", ".csv, .npy, .json or .h", usual},
		{"t.csv", "layers 1 to 2", Options{Layer: 3, Tolerance: 1e-3}},
		{"t.csv", "--tolerance is NaN", Options{Tolerance: math.NaN()}},
	} {
		_, err := Write(t.Context(), filepath.Join(dir, c.name), n, c.Options)
		assert.ErrorContains(t, err, c.want)
		assert.True(t, fault.IsInput(err))
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := Write(ctx, filepath.Join(dir, "t.csv"), n, usual)
	assert.ErrorIs(t, err, context.Canceled)
	left, err := os.ReadDir(dir)
	require.NoError(t, err)
	assert.Empty(t, left)
}
