package experiment

import (
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/compare"
	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/internal/problem"
	"github.com/splista/splista/internal/rundir"
	"github.com/splista/splista/linop"
)

// compared trains and compares a small, quick experiment, without a folder.
func compared(t *testing.T, assignments ...string) *rundir.Metrics {
	t.Helper()
	doc, err := config.Load("bayes-limit")
	require.NoError(t, err)
	require.NoError(t, doc.Set(append([]string{"network.layers=6", "evaluation.trials="}, assignments...)...))
	c, err := doc.Config()
	require.NoError(t, err)
	r := &Runner{Note: func(string) {}, Progress: func(string, int, int, string) {}}
	p, err := problem.Load(t.Context(), *c, nil, r.Note)
	require.NoError(t, err)
	result, err := r.learn(t.Context(), p, nil, nil)
	require.NoError(t, err)
	metrics, _, err := r.assess(t.Context(), "", p, result.Model, nil)
	require.NoError(t, err)
	return metrics
}

func scoreOf(m *rundir.Metrics, name string) compare.Score {
	if i := slices.IndexFunc(m.Methods, func(s compare.Score) bool { return s.Name == name }); i >= 0 {
		return m.Methods[i]
	}
	return compare.Score{}
}

func save(t *testing.T, name string, x mat.Matrix) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, arrayfile.Write(path, arrayfile.Matrix(x)))
	return path
}

func TestMethodsRankAsTheoryHasItInAnyBasis(t *testing.T) {
	for _, basis := range []string{"identity", "dct"} {
		c := compared(t, "operator.n=96", "signals.sparsity=0.1", "evaluation.trials=40", "operator.basis="+basis, "evaluation.baselines=gamp,genie,garrote")
		ranking := []string{"genie", "gamp", "garrote", "lasso", "linear"}
		for i, name := range ranking[1:] {
			assert.Greater(t, scoreOf(c, ranking[i]).SNR, scoreOf(c, name).SNR, "%s in %s", name, basis)
		}
		learned, lasso := scoreOf(c, "learned"), scoreOf(c, "lasso")
		assert.InDelta(t, float64(learned.SNR-lasso.SNR), float64(learned.Gain), 1e-9)
		assert.Greater(t, learned.Gain, compare.Figure(2))
		assert.Zero(t, scoreOf(c, "vamp"), "not asked for")
	}
}

func TestDenseSignalsOfUnequalScale(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	x := mat.NewDense(200, 32, nil)
	x.Apply(func(_, j int, _ float64) float64 { return rng.NormFloat64() * math.Pow(0.8, float64(j)) }, x)
	assignments := []string{"signals.file=" + save(t, "X.npy", x), "operator.rate=0.4"}

	plain, scaled := compared(t, assignments...), compared(t, append(assignments, "network.scaling=true")...)
	assert.Contains(t, plain.Notes, "GAMP and VAMP left out: the true prior of signals from a file is not known.")
	assert.Contains(t, plain.Notes, "Genie left out: it is a yardstick that is told which coefficients are zero, and 100% are not.")
	assert.Contains(t, strings.Join(plain.Notes, "\n"), "Linear (Wiener) beats the learned network by")
	assert.Contains(t, scaled.Notes, "LASSO has the network's scaling too, which is better for it on validation.")
	assert.Greater(t, scoreOf(scaled, "lasso").SNR, scoreOf(plain, "lasso").SNR+3)
}

func TestABeatenGenieAndExactRecoveryAreExplained(t *testing.T) {
	spikes := strings.Join(compared(t, "operator.n=64", "signals.kind=spikes", "evaluation.trials=30").Notes, " ")
	gaussian := strings.Join(compared(t, "operator.n=64", "evaluation.trials=30").Notes, " ")
	for _, remark := range []string{"genie is no bound", "VAMP recovered signals exactly"} {
		assert.Contains(t, spikes, remark)
		assert.NotContains(t, gaussian, remark)
	}
}

func TestLASSOGetsTheDCTBesideLearnedFilters(t *testing.T) {
	rng, dct := rand.New(rand.NewPCG(3, 4)), linop.NewDCT(32)
	x := data.Simulate(dct, data.BernoulliGaussian{Sparsity: 0.1}, 0).Draw(rng, 100).Y
	m := compared(t, append([]string{"signals.file=" + save(t, "X.npy", x)}, tinyFilters...)...)
	lasso := scoreOf(m, "lasso")
	assert.Greater(t, lasso.SNR, scoreOf(m, "linear").SNR+10)
	assert.True(t, lasso.Rival)
}
