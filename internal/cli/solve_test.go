package cli

import (
	"encoding/json"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/splista/splista/internal/arrayfile"
)

// solveIn runs the solve command in a new folder that holds a few small inputs.
func solveIn(t *testing.T, flags string) outcome {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{
		"eye.csv":     "1,0\n0,1\n",
		"y.csv":       "3\n-0.5\n",
		"many.csv":    "3,-0.5\n0,-4\n1.5,1.5\n",
		"ten.csv":     "10 0\n0 10\n",
		"w.csv":       "1\n0\n",
		"ones.csv":    strings.Repeat("1\n", 12),
		"gap.csv":     "0.5\n0.5\n\n0.5\n0\nNaN\n0\n",
		"uneven.csv":  "10,0\n0,0.1\n",
		"h.csv":       "0.25\n0.25\n0.25\n0.25\n",
		"blurred.csv": "0.01\n-0.02\n0.5\n0.51\n0.48\n0.5\n0.02\n0\n-0.01\n0.01\n0.02\n-0.01\n",
	} {
		require.NoError(t, os.WriteFile(name, []byte(text), 0o600))
	}
	return splista(t, append([]string{"solve"}, strings.Fields(flags)...)...)
}

func TestSolveWritesTheMinimizer(t *testing.T) {
	spike := []float64{0, 0, 1.99, 0, 0, 0, 0, 0, 0}
	for flags, want := range map[string][]float64{
		"--matrix eye.csv --y y.csv --lambda 1":                                     {2, 0},
		"--matrix eye.csv --y y.csv --lambda 1 --weights w.csv --solver mm":         {2, -0.5},
		"--matrix eye.csv --y y.csv --lambda 1 --solver iht":                        {3, 0},
		"--matrix eye.csv --y y.csv --sigma 0.1 --non-negative --solver admm":       {2.7, 0},
		"--kernel h.csv --y blurred.csv --sigma 0.02 --penalty garrote --solver mm": spike,
		"--kernel h.csv --y blurred.csv --penalty garrote":                          spike,
	} {
		t.Run(flags, func(t *testing.T) {
			got := solveIn(t, flags+" --out x.npy --plot check.svg")
			require.Equal(t, exitDone, got.code, got.stderr)
			assert.Regexp(t, `converged +yes`, got.stdout)
			assert.FileExists(t, "check.svg")
			x, err := arrayfile.ReadVector("x.npy", nil)
			require.NoError(t, err)
			assert.InDeltaSlice(t, want, x, 0.01)
		})
	}
}

func TestSolveFindsTheSpikeInEveryMode(t *testing.T) {
	for mode, position := range map[string]int{"same": 3, "causal": 2, "circular": 2, "open": 3} {
		t.Run(mode, func(t *testing.T) {
			got := solveIn(t, "--kernel h.csv --y blurred.csv --sigma 0.02 --penalty garrote --weights ones.csv --out x.npy --mode "+mode)
			require.Equal(t, exitDone, got.code, got.stderr)
			x, err := arrayfile.ReadVector("x.npy", nil)
			require.NoError(t, err)
			want := make([]float64, 12)
			want[position] = 1.99
			require.Len(t, x, len(want))
			assert.InDeltaSlice(t, want, x, 0.01)
		})
	}
}

func TestSolveReportsEachSignalAsJSON(t *testing.T) {
	got := solveIn(t, "--matrix eye.csv --y many.csv --lambda 1 --out x.csv --json")
	var report solveReport
	require.NoError(t, json.Unmarshal([]byte(got.stdout), &report), got.stderr)
	require.Len(t, report.Signals, 3)
	for i, cost := range []float64{2.625, 3.5, 2} {
		assert.InDelta(t, cost, report.Signals[i].Cost, 1e-9)
	}
	assert.True(t, report.Converged)
	assert.Equal(t, 4, report.NonZeros)
	assert.InDelta(t, 0, *report.Gap, 1e-9)
}

func TestSolveSaysWhenItFallsShort(t *testing.T) {
	for flags, message := range map[string]string{
		"--lambda 0.001 --tol 1e-30":        "machine precision",
		"--lambda 0.001 --max-iterations 2": "did not converge in 2 iterations",
		"--lambda 5":                        "every coefficient is zero",
	} {
		got := solveIn(t, "--kernel h.csv --y blurred.csv --out x.csv "+flags)
		assert.Equal(t, exitDone, got.code)
		assert.Contains(t, got.stderr, message)
	}
}

func TestSolveWarnsWhereTheThreeSigmaRuleMisleads(t *testing.T) {
	for flags, warns := range map[string]bool{
		"--matrix ten.csv --sigma 0.1 --penalty hard":  true,
		"--matrix ten.csv --lambda 0.3 --penalty hard": false,
		"--matrix ten.csv --sigma 0.1":                 false,
		"--matrix eye.csv --sigma 0.1 --penalty hard":  false,
	} {
		got := solveIn(t, flags+" --y y.csv --out x.csv")
		require.Equal(t, exitDone, got.code, got.stderr)
		assert.Equal(t, warns, strings.Contains(got.stderr, "Divide H, y and σ by 10,"), flags)
	}
}

func TestSolveNeedsNoLambdaForAFixedFormula(t *testing.T) {
	const flags = "--matrix eye.csv --y y.csv --out x.csv --penalty lp --a 1"
	got := solveIn(t, flags)
	assert.Contains(t, got.stdout, "lp (a = 1)")
	assert.Empty(t, got.stderr)
	withLambda := solveIn(t, flags+" --lambda 0")
	assert.Equal(t, got.stdout, withLambda.stdout)
	assert.Contains(t, withLambda.stderr, "no effect")
}

func TestSolveRefusesWrongInput(t *testing.T) {
	const base = "--matrix eye.csv --y y.csv --out x.csv "
	for flags, message := range map[string]string{
		"--y y.csv --out x.csv":                        "--kernel",
		"--matrix eye.csv --y blurred.csv --out x.csv": "eye.csv",
		"--kernel h.csv --y y.csv --out x.csv":         "fewer than the 4",
		"--matrix eye.csv --y y.csv --out y.csv":       "y.csv",
		base + "--lambda 1 --sigma 1":                  "--sigma",
		base + "--lambda -1":                           "at least 0",
		base + "--sigma NaN":                           "--sigma is NaN",
		base + "--tol 0":                               "--tol is 0",
		base + "--penalty l2":                          "unknown penalty",
		base + "--solver iht --penalty l1":             "hard penalty",
		base + "--weights h.csv":                       "h.csv holds 4 weights",
		base + "--weights y.csv":                       "weight 2 is -0.5",
		base + "--plot check.gif":                      "check.gif",
		base + "--signal 2 --plot check.svg":           "--signal is 2",
		base + "--signal 2":                            "with --plot",
		base + "--penalty lp --p 2":                    "p is 2",
	} {
		got := solveIn(t, flags)
		assert.Equal(t, exitWrongInput, got.code, flags)
		assert.Contains(t, got.stderr, message, flags)
		assert.NotContains(t, got.stderr, "cross-validation", "found before any work")
		assert.NoFileExists(t, "x.csv")
	}
}
