package cli

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/testnet"
	"github.com/splista/splista/unroll"
)

// modelToApply saves a 6×8 model in a new working directory, and returns it with
// count measurements of the given RMS.
func modelToApply(t *testing.T, count int, rms float64) (*unroll.Model, *mat.Dense) {
	t.Helper()
	t.Chdir(t.TempDir())
	model, err := unroll.New(testnet.New(t, unroll.FISTA, testnet.Rising, testnet.Dipping))
	require.NoError(t, err)
	require.NoError(t, model.Save("model.npz"))
	rng, y := rand.New(rand.NewPCG(3, 4)), mat.NewDense(count, 6, nil)
	y.Apply(func(_, _ int, _ float64) float64 { return rms * rng.NormFloat64() }, y)
	return model, y
}

func TestApplyFollowsTheLayoutOfItsInput(t *testing.T) {
	for _, c := range []struct {
		in, out string
		count   int
		columns bool
		flag    string
		note    string
	}{
		{"y.npy", "x.npy", 70_000, false, "auto", ""}, // more than one block
		{"y.npy", "x.mat:X", 70_000, true, "auto", ""},
		{"y.csv", "x.tsv", 9, true, "auto", ""},
		{"y.mat:Y", "x.npz", 1, false, "rows", ""},
		{"y.txt", "x.csv", 6, false, "auto", "--layout"},
		{"y.npz", "x.npy", 6, true, "columns", ""},
	} {
		model, y := modelToApply(t, c.count, 1)
		r, err := model.Recover(t.Context(), y, unroll.Handling{NoRescue: true})
		require.NoError(t, err)
		stored, want := mat.Matrix(y), mat.Matrix(r.X)
		if c.columns {
			stored, want = y.T(), r.X.T()
		}
		require.NoError(t, data.WriteMatrix(c.in, stored))

		got := splista(t, "apply", ".", "--y", c.in, "--out", c.out, "--layout", c.flag, "--no-rescue")
		require.Equal(t, exitDone, got.code, got.stderr)
		assert.Contains(t, got.stderr, c.note)
		assert.NotContains(t, got.stderr, "warning")
		written, err := data.ReadMatrix(c.out, nil)
		require.NoError(t, err)
		assert.True(t, mat.Equal(want, written), c)
	}
}

func TestApplyWarnsOfAnotherScaleEvenWhenQuiet(t *testing.T) {
	for rms, warnings := range map[float64]int{0: 0, 0.01: 1, 0.5: 0, 2: 0, 100: 1} {
		_, y := modelToApply(t, 10, rms)
		require.NoError(t, data.WriteMatrix("y.npy", y.Grow(200, 0))) // with rows of zeros
		got := splista(t, "apply", "model.npz", "--y", "y.npy", "--out", "x.npy", "--quiet")
		require.Equal(t, exitDone, got.code, got.stderr)
		assert.Equal(t, warnings, strings.Count(got.stderr, "warning: the scale of y.npy"), rms)
	}
}

func TestApplyWarnsWhenTheNetworkDiverges(t *testing.T) {
	model, y := modelToApply(t, 10, 1)
	unstable := model.Network()
	for i := range unstable.Layers {
		unstable.Layers[i].Step *= 100
	}
	model, err := unroll.New(unstable)
	require.NoError(t, err)
	require.NoError(t, model.Save("model.npz"))
	clear(y.RawRowView(0))
	require.NoError(t, data.WriteMatrix("y.npy", y))
	got := splista(t, "apply", "model.npz", "--y", "y.npy", "--out", "x.npy", "--quiet", "--no-rescue")
	require.Equal(t, exitDone, got.code, got.stderr)
	assert.Contains(t, got.stderr, "diverged on 9 of 10 signals, first on signal 2")

	got = splista(t, "apply", "model.npz", "--y", "y.npy", "--out", "x.npy", "--quiet")
	require.Equal(t, exitDone, got.code, got.stderr)
	assert.Contains(t, got.stderr, "rescued 9 of 10 signals")
	x, err := data.ReadMatrix("x.npy", nil)
	require.NoError(t, err)
	assert.Less(t, x.Norm(2), 10*y.Norm(2))
}

func TestApplyTakesMissingSamplesWhenTold(t *testing.T) {
	model, y := modelToApply(t, 3, 1)
	whole, err := model.Apply(t.Context(), y)
	require.NoError(t, err)
	y.Set(1, 2, math.NaN())
	var text []byte
	for i := range 3 {
		text = fmt.Appendln(text, strings.Trim(fmt.Sprint(y.RawRowView(i)), "[]"))
	}
	require.NoError(t, os.WriteFile("y.txt", text, 0o600))
	assert.Contains(t, splista(t, "apply", "model.npz", "--y", "y.txt", "--out", "x.npy").stderr, "give --missing")

	got := splista(t, "apply", "model.npz", "--y", "y.txt", "--out", "x.npy", "--missing")
	require.Equal(t, exitDone, got.code, got.stderr)
	x, err := data.ReadMatrix("x.npy", nil)
	require.NoError(t, err)
	assert.Equal(t, whole.RawRowView(2), x.RawRowView(2))
}

func TestApplyRefusesWithoutTouchingAFile(t *testing.T) {
	_, y := modelToApply(t, 70_000, 1)
	require.NoError(t, data.WriteMatrix("y.npz", y.Slice(0, 2, 0, 6)))
	require.NoError(t, data.WriteMatrix("short.npy", y.Slice(0, 2, 0, 5)))
	y.Set(69_999, 2, math.NaN())
	require.NoError(t, data.WriteMatrix("nan.npy", y))
	require.NoError(t, os.WriteFile("x.csv", []byte("old"), 0o600))
	before, err := filepath.Glob("*")
	require.NoError(t, err)

	for want, args := range map[string][3]string{
		"short.npy (2×5) does not fit the operator of model.npz (6×8)": {".", "short.npy", "x.csv"},
		"nan.npy: row 70000, column 3":                                 {".", "nan.npy", "x.npy"},
		"would overwrite the input y.npz":                              {".", "y.npz:x", "./y.npz"},
		"would overwrite the input model.npz":                          {".", "y.npz", "model.npz"},
		"does not exist":                                               {".", "y.npz", "absent/x.npy"},
		"absent.npy: no such file":                                     {".", "absent.npy", "x.csv"},
		"y.npz: not a splista model":                                   {"y.npz", "y.npz", "x.csv"},
	} {
		got := splista(t, "apply", args[0], "--y", args[1], "--out", args[2])
		assert.Equal(t, exitWrongInput, got.code, want)
		assert.Contains(t, got.stderr, want)
	}
	after, err := filepath.Glob("*")
	require.NoError(t, err)
	assert.Equal(t, before, after)
	old, err := os.ReadFile("x.csv")
	require.NoError(t, err)
	assert.Equal(t, "old", string(old))
}
