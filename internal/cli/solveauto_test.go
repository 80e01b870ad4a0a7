package cli

import (
	"encoding/json"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/linop"
)

func TestSolveLeavesOutMissingSamples(t *testing.T) {
	const flags = "--kernel h.csv --y gap.csv --lambda 1e-4 --out x.csv --plot check.svg"
	refused := solveIn(t, flags)
	assert.Equal(t, exitWrongInput, refused.code)
	assert.Contains(t, refused.stderr, "--missing")

	got := solveIn(t, flags+" --missing")
	require.Equal(t, exitDone, got.code, got.stderr)
	assert.Equal(t, "missing samples: left out 2 of 7\n", got.stderr)
	x, err := arrayfile.ReadVector("x.csv", nil)
	require.NoError(t, err)
	assert.InDeltaSlice(t, []float64{2, 0, 0, 0}, x, 0.01)
}

func TestSolveNormalizesColumnsUnlessLambdaIsGiven(t *testing.T) {
	for flags, c := range map[string]struct {
		want    []float64
		message string
	}{
		"--sigma 0.1":                      {[]float64{0.27, -2}, "--columns keep turns this off"},
		"--sigma 0.1 --columns keep":       {[]float64{0.27, 0}, ""},
		"--lambda 0.3":                     {[]float64{0.297, 0}, "see --columns normalize"},
		"--lambda 0.3 --columns normalize": {[]float64{0.27, -2}, ""},
	} {
		got := solveIn(t, "--matrix uneven.csv --y y.csv --out x.csv --plot check.svg "+flags)
		x, err := arrayfile.ReadVector("x.csv", nil)
		require.NoError(t, err, got.stderr)
		assert.InDeltaSlice(t, c.want, x, 1e-3, flags)
		assert.Contains(t, got.stderr, c.message, flags)
		assert.Equal(t, c.message == "", got.stderr == "", flags)
	}
}

func TestSolveFitsAnOffsetUnlessLambdaIsGiven(t *testing.T) {
	t.Chdir(t.TempDir())
	rng := rand.New(rand.NewPCG(1, 2))
	h := linop.Gaussian(rng, 50, 80)
	y := data.Simulate(h, data.BernoulliGaussian{Sparsity: 0.06}, 0.01).Draw(rng, 4).Y
	floats.AddConst(0.5, y.RawMatrix().Data)
	require.NoError(t, data.WriteMatrix("H.npy", h.Matrix()))
	require.NoError(t, data.WriteMatrix("Y.npy", y))
	for flags, c := range map[string]struct {
		terms   int
		message string
	}{
		"":                                {1, "found a constant offset in y"},
		"--sigma 0.01":                    {1, "--offset none turns this off"},
		"--offset none":                   {0, ""},
		"--offset drift":                  {2, "degree 1"},
		"--lambda 0.02":                   {0, "--offset constant fits it"},
		"--lambda 0.02 --offset constant": {1, ""},
	} {
		got := splista(t, strings.Fields("solve --matrix H.npy --y Y.npy --out X.npy --json "+flags)...)
		var report solveReport
		require.NoError(t, json.Unmarshal([]byte(got.stdout), &report), got.stderr)
		assert.Equal(t, c.terms, report.BaselineTerms, flags)
		assert.Contains(t, got.stderr, c.message, flags)
	}
}
