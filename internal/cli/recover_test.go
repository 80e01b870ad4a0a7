package cli

import (
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/linop"
)

func putArray(t *testing.T, path string, a *mat.Dense) {
	t.Helper()
	require.NoError(t, arrayfile.Write(path, arrayfile.Matrix(a)))
}

// measuredIn saves H.npy and Y.npy in a new working directory, and returns their source and signals.
func measuredIn(t *testing.T, density, sigma float64) (data.Source, *mat.Dense) {
	t.Helper()
	t.Chdir(t.TempDir())
	rng := rand.New(rand.NewPCG(5, 6))
	h := linop.Gaussian(rng, 60, 100)
	source := data.Simulate(h, data.BernoulliGaussian{Sparsity: density}, sigma)
	pairs := source.Draw(rng, 20)
	putArray(t, "H.npy", linop.Materialize(h))
	putArray(t, "Y.npy", pairs.Y)
	return source, pairs.X
}

func TestRecoverNeedsOnlyTheMatrixAndTheMeasurements(t *testing.T) {
	_, truth := measuredIn(t, 0.1, 0.01)
	got := succeed(t, strings.Fields("recover --y Y.npy --matrix H.npy --out X.npy --save run")...)
	assert.Contains(t, got.stderr, "Learning from the measurements alone.")
	assert.Contains(t, got.stderr, "(estimated)")
	assert.NotContains(t, got.stderr, "warning")
	snr, _ := data.SNR(truth, surely(arrayfile.Read("X.npy", nil)).Dense())
	assert.Greater(t, snr, 28.0)

	succeed(t, strings.Fields("apply run --y Y.npy --out again.npy")...)
	assert.Equal(t, contentOf(t, "X.npy"), contentOf(t, "again.npy"))
	assert.Contains(t, string(contentOf(t, "run/report.html")), "these figures are estimates")
	assert.Contains(t, succeed(t, "eval", "run").stdout, "Prediction error (est.)")
}

func TestEstimatesStandBesideTrueFigures(t *testing.T) {
	source, _ := measuredIn(t, 0.1, 0.01)
	putArray(t, "test.npy", source.Draw(rand.New(rand.NewPCG(7, 8)), 40).X)
	config := "{operator: {file: H.npy}, signals: {measurements: Y.npy}, evaluation: {signals: test.npy}}"
	require.NoError(t, os.WriteFile("alone.yaml", []byte(config), 0o600))
	m := metricsOf(t, succeed(t, "train", "alone.yaml", "--json"))
	assert.True(t, m.Problem.SigmaEstimated)
	assert.InEpsilon(t, 0.01, m.Problem.Sigma, 0.1)
	learned, lasso := m.Methods[0], m.Methods[1]
	assert.Greater(t, learned.SNR, lasso.SNR+3)
	assert.Less(t, learned.Estimate.Error, lasso.Estimate.Error)
	assert.InDelta(t, float64(lasso.SNR), float64(lasso.Estimate.SNR), 2.5)
}

func TestRecoverWarnsWhereItsAssumptionsFail(t *testing.T) {
	for want, c := range map[string]struct{ density, sigma float64 }{
		"look like noise alone": {0.1, 100},
		"do not look sparse":    {1, 0.01},
	} {
		t.Run(want, func(t *testing.T) {
			measuredIn(t, c.density, c.sigma)
			assert.Contains(t, succeed(t, strings.Fields("-q recover --y Y.npy --matrix H.npy --out X.npy")...).stderr, want)
		})
	}
}

func TestRecoverRefusesBeforeItTrains(t *testing.T) {
	measuredIn(t, 0.1, 0.01)
	putArray(t, "mask.npy", mat.NewDense(1, 4, []float64{1, 0, 1, 1}))
	for want, args := range map[string]string{
		"H.npy":               "--matrix H.npy --out H.npy",
		"--sigma is -1":       "--matrix H.npy --out X.npy --sigma=-1",
		"with --kernel":       "--matrix H.npy --out X.npy --mode same",
		"signals with --like": "--mask mask.npy --out X.npy",
	} {
		got := splista(t, strings.Fields("recover --y Y.npy "+args)...)
		assert.Equal(t, exitWrongInput, got.code)
		assert.Contains(t, got.stderr, want)
		assert.NotContains(t, got.stderr, "Learning")
	}
}
