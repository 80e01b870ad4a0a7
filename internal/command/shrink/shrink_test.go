package shrink_test

import (
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/command/export"
	shrinkcmd "github.com/splista/splista/internal/command/shrink"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/layerview"
	"github.com/splista/splista/internal/testnet"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/shrink"
	"github.com/splista/splista/unroll"
)

func noFolders(source string) (string, error) { return source, nil }

func load(t *testing.T, o shrinkcmd.Options, sources ...string) []shrinkcmd.Curve {
	t.Helper()
	o.FindModel, o.Note = noFolders, func(string) {}
	all, err := shrinkcmd.Load(sources, o)
	require.NoError(t, err)
	return all
}

// tabulate writes the curves to a new file, and returns it and its numbers.
func tabulate(t *testing.T, name string, all []shrinkcmd.Curve, g shrinkcmd.Grid) (string, *mat.Dense) {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	_, err := shrinkcmd.Tabulate(path, all, g)
	require.NoError(t, err)
	array, err := arrayfile.Read(path, nil)
	require.NoError(t, err)
	return path, array.Dense()
}

func TestOwnTablesReadBack(t *testing.T) {
	for _, name := range shrink.Names() {
		for _, file := range []string{"t.csv", "t.npz"} {
			named := load(t, shrinkcmd.Options{Lambda: 2}, name)
			path, want := tabulate(t, file, named, shrinkcmd.Grid{Points: 1001})
			back := load(t, shrinkcmd.Options{}, path)
			assert.InDelta(t, 2, back[0].Conditions.Upper, 0.05, name)
			got := back[0].Conditions
			got.Lower, got.Upper = -2, 2
			assert.Equal(t, named[0].Conditions, got, name)

			_, table := tabulate(t, file, back, shrinkcmd.Grid{Points: 2})
			assert.InEpsilon(t, want.At(0, 3), table.At(0, 3), 1e-3, "%s: P at the end of the table", name)
		}
	}
}

func TestAFilterIsChosenFromAModelOrItsExport(t *testing.T) {
	n, dir := testnet.Filters(t, linop.NewIdentity(linop.Shape{Rows: 1, Cols: 8}), 2), t.TempDir()
	model, err := unroll.New(n)
	require.NoError(t, err)
	require.NoError(t, model.Save(filepath.Join(dir, "m.npz")))
	view, err := layerview.Of(n)
	require.NoError(t, err)
	want, err := view.At(1)[1].Penalty()
	require.NoError(t, err)
	for _, file := range []string{"m.npz", "t.csv", "t.npy", "t.json"} {
		path := filepath.Join(dir, file)
		if file != "m.npz" {
			_, err := export.Write(t.Context(), path, n, export.Options{Tolerance: 1e-4})
			require.NoError(t, err)
		}
		assert.Equal(t, path+", layer 2, filter 1", load(t, shrinkcmd.Options{}, path)[0].Label)
		chosen := load(t, shrinkcmd.Options{Layer: 1, Filter: 2}, path)
		assert.Equal(t, 1.0, chosen[0].Step)
		_, table := tabulate(t, "back.npy", chosen, shrinkcmd.Grid{Reach: 0.3, Points: 3})
		assert.InEpsilon(t, want.Value(table.At(0, 0)), table.At(0, 3), 1e-3, file)
	}
}

func TestExportsReadBackWithTheirStep(t *testing.T) {
	for _, kind := range []unroll.Kind{unroll.ISTA, unroll.FISTA, unroll.VAMP} {
		for _, first := range []func(float64) float64{testnet.Rising, testnet.Dipping} {
			if kind == unroll.ISTA {
				first = testnet.Rising
			}
			network := testnet.New(t, kind, first, testnet.Rising)
			view, err := layerview.Of(network)
			require.NoError(t, err)
			last := view.At(2)[0]
			want, err := last.Penalty()
			require.NoError(t, err)
			for _, file := range []string{"t.csv", "t.npy", "t.json"} {
				path := filepath.Join(t.TempDir(), file)
				_, err := export.Write(t.Context(), path, network, export.Options{Tolerance: 1e-4})
				require.NoError(t, err)
				all := load(t, shrinkcmd.Options{}, path)
				assert.Equal(t, last.Step, all[0].Step, "%s %s", kind, file)
				_, table := tabulate(t, "back.npy", all, shrinkcmd.Grid{Reach: 3 * last.Threshold, Points: 3})
				assert.InEpsilon(t, want.Value(table.At(0, 0)), table.At(0, 3), 1e-3, "%s %s", kind, file)
			}
		}
	}
}

func TestAFallingTableIsExplained(t *testing.T) {
	path := filepath.Join(t.TempDir(), "dip.csv")
	require.NoError(t, os.WriteFile(path, []byte("z,s\n0,0\n0.5,-0.2\n2.5,2.1\n"), 0o666))
	_, err := shrinkcmd.Load([]string{path}, shrinkcmd.Options{FindModel: noFolders})
	require.ErrorContains(t, err, "network.monotone: true")
	assert.True(t, fault.IsInput(err))

	beside := load(t, shrinkcmd.Options{}, path, "soft")
	require.ErrorIs(t, beside[0].NoPenalty, shrink.ErrNotMonotone)
	names, err := shrinkcmd.Tabulate(filepath.Join(t.TempDir(), "t.csv"), beside, shrinkcmd.Grid{Points: 5})
	require.NoError(t, err)
	assert.Equal(t, []string{"z", "phi_table", "dphi_table", "phi_soft", "dphi_soft", "penalty_soft", "dpenalty_soft"}, names)
}

func TestNamedPenaltyAtAnotherStep(t *testing.T) {
	_, table := tabulate(t, "t.npy", load(t, shrinkcmd.Options{Step: 0.5}, "firm"), shrinkcmd.Grid{Reach: 2, Points: 3})
	// With a = 3, the prox is (|z| − ½)·3/(3 − ½).
	assert.InDeltaSlice(t, []float64{-2, -1.8, 1.2, 2 - 4.0/6, -1.0 / 3}, table.RawRowView(0), 1e-8)
	assert.InDelta(t, 0.5, math.Abs(table.At(1, 0)), 1e-15)
}

func TestOptionsThatNothingHeedsAreRefused(t *testing.T) {
	for want, o := range map[string]shrinkcmd.Options{
		"none of soft, log": {Shape: shrink.Shape{P: new(0.5)}},
		"apply to files":    {Layer: 1},
	} {
		_, err := shrinkcmd.Load([]string{"soft", "log"}, o)
		require.ErrorContains(t, err, want)
	}
	assert.Contains(t, load(t, shrinkcmd.Options{Shape: shrink.Shape{P: new(0.3)}}, "soft", "lp")[1].Label, "p = 0.3")
}

func TestAnInfinitePenaltyColumnIsNoObstacle(t *testing.T) {
	path := filepath.Join(t.TempDir(), "positive.csv")
	require.NoError(t, os.WriteFile(path, []byte("z,phi,penalty\n-2.5,0,Inf\n1,0,1\n2.5,1.5,2.5\n"), 0o666))
	for range 2 {
		all := load(t, shrinkcmd.Options{}, path)
		assert.False(t, all[0].Conditions.Odd)
		assert.InDelta(t, 1, all[0].Conditions.Upper, 1e-12)
		_, err := shrinkcmd.Tabulate(path, all, shrinkcmd.Grid{Points: 11})
		require.NoError(t, err)
	}
}
