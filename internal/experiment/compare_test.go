package experiment

import (
	"context"
	"encoding/json"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/solve"
)

// compared trains and compares, without a folder.
func compared(t *testing.T, assignments ...string) *comparison {
	t.Helper()
	p, _, err := loadProblem(t, assignments...)
	require.NoError(t, err)
	r, _ := recorder()
	result, err := r.learn(t.Context(), p, nil, nil)
	require.NoError(t, err)
	c, err := r.compare(t.Context(), p, result.Model)
	require.NoError(t, err)
	return c
}

func TestMethodsRankAsTheoryHasItInAnyBasis(t *testing.T) {
	for _, basis := range []string{"identity", "dct"} {
		c := compared(t, "operator.n=96", "signals.sparsity=0.1", "evaluation.trials=40", "operator.basis="+basis, "evaluation.baselines=gamp,genie,garrote")
		ranking := []string{config.Genie, config.GAMP, "garrote", config.LASSO, config.Linear}
		for i, name := range ranking[1:] {
			assert.Greater(t, c.find(ranking[i]).SNR, c.find(name).SNR, "%s in %s", name, basis)
		}
		learned, lasso := c.find(learnedName), c.find(config.LASSO)
		assert.InDelta(t, float64(learned.SNR-lasso.SNR), float64(learned.Gain), 1e-9)
		assert.Greater(t, learned.Gain, Figure(2))
		assert.Nil(t, c.find(config.VAMP), "not asked for")
	}
}

func TestDenseSignalsOfUnequalScale(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	x := mat.NewDense(200, 32, nil)
	x.Apply(func(_, j int, _ float64) float64 { return rng.NormFloat64() * math.Pow(0.8, float64(j)) }, x)
	assignments := []string{"signals.file=" + save(t, "X.npy", x), "operator.rate=0.4"}

	plain, scaled := compared(t, assignments...), compared(t, append(assignments, "network.scaling=true")...)
	assert.Contains(t, plain.remarks(), "GAMP and VAMP left out: the true prior of signals from a file is not known.")
	assert.Contains(t, plain.remarks(), "Genie left out: 100% of the coefficients are not zero, so there is no support to know.")
	assert.Contains(t, strings.Join(plain.remarks(), "\n"), "Linear (Wiener) beats the learned network by")
	assert.Contains(t, scaled.remarks(), "LASSO has the network's scaling too, which is better for it on validation.")
	assert.Greater(t, scaled.find(config.LASSO).SNR, plain.find(config.LASSO).SNR+3)
}

func TestVerdictsUsePairedDifferences(t *testing.T) {
	method := func(name string, snrs ...float64) *entrant {
		return &entrant{Score: Score{Name: name, Label: name}, snrs: snrs}
	}
	assert.Equal(t, []string{
		"steady beats the learned network by 0.20 ± 0.06 dB.",
		"erratic is ahead of the learned network by 1.00 ± 2.31 dB, which may be chance.",
	}, verdicts(method(learnedName, 10, 20, 30), []*entrant{
		method("steady", 10.1, 20.2, 30.3),
		method("erratic", 15, 21, 27),
		method("worse", 9, 19, 29),
		method(config.Genie, 40, 40, 40),
		{Score: Score{Diverged: true}},
	}))
}

func TestDivergenceIsNoFigure(t *testing.T) {
	p, _, err := loadProblem(t, "operator.n=32", "evaluation.trials=3")
	require.NoError(t, err)
	x := mat.DenseCopyOf(p.test.X)
	x.Set(1, 1, math.NaN())
	score := (&comparison{bench: newBench(p, nil)}).enter(Score{}, x).Score
	assert.True(t, score.Diverged)

	text, err := json.Marshal(score)
	require.NoError(t, err)
	assert.Contains(t, string(text), `"snr_db":null`)
	var read Score
	require.NoError(t, json.Unmarshal(text, &read))
	assert.False(t, read.SNR.known())
}

func TestSweepValuesKeepTheirType(t *testing.T) {
	text, err := json.Marshal([]Value{"-1e-05", "spikes", "007"})
	require.NoError(t, err)
	assert.JSONEq(t, `[-0.00001, "spikes", "007"]`, string(text))
	assert.Equal(t, "-5", Value("-5").cell())
	assert.Equal(t, "'=1+1.npy", Value("=1+1.npy").cell())
}

func TestPlainDivergenceEndsAtThePilot(t *testing.T) {
	p, _, err := loadProblem(t, "operator.n=32", "evaluation.trials=100")
	require.NoError(t, err)
	r, _ := recorder()
	c := &comparison{bench: newBench(p, nil), progress: r.Progress}
	for failEvery, want := range map[int]trial{1: {signals: 8, failures: 8}, 5: {signals: 100, failures: 20}, 50: {signals: 100, failures: 2}} {
		got, err := c.try(t.Context(), "", func(_ context.Context, test data.Pairs) (*solve.Estimate, error) {
			estimate := &solve.Estimate{X: test.X, Status: make([]solve.Status, rows(test.X))}
			for i := 0; i < len(estimate.Status); i += failEvery {
				estimate.Status[i] = solve.Diverged
			}
			return estimate, nil
		})
		require.NoError(t, err)
		assert.Equal(t, []int{want.signals, want.failures}, []int{got.signals, got.failures})
		assert.Equal(t, failEvery < 10, got.diverged())
	}
}

func TestABeatenGenieAndExactRecoveryAreExplained(t *testing.T) {
	spikes := strings.Join(compared(t, "operator.n=64", "signals.kind=spikes", "evaluation.trials=30").remarks(), " ")
	gaussian := strings.Join(compared(t, "operator.n=64", "evaluation.trials=30").remarks(), " ")
	for _, remark := range []string{"genie is no bound", "VAMP recovered signals exactly"} {
		assert.Contains(t, spikes, remark)
		assert.NotContains(t, gaussian, remark)
	}
}
