package compare

import (
	"context"
	"encoding/json"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/solve"
	"github.com/splista/splista/unroll"
)

// untested is a comparison on count sparse signals in which no method has run.
func untested(count int) *Comparison {
	rng := rand.New(rand.NewPCG(1, 2))
	h := linop.Gaussian(rng, 20, 32)
	test := data.Simulate(h, data.BernoulliGaussian{Sparsity: 0.3}, 0.01).Draw(rng, count)
	return &Comparison{task: newTask(Problem{Operator: h, Test: []Batch{OfRows(h, test)}}, unroll.Network{}), progress: func(string, int, int, string) {}}
}

func TestWinnersAreFoundByPairedDifferences(t *testing.T) {
	method := func(name string, snrs ...float64) *result {
		return &result{Score: Score{Name: name, Label: name}, snrs: snrs, baseline: baselineNamed(name)}
	}
	assert.Equal(t, []string{
		"steady beats the learned network by 0.20 ± 0.06 dB.",
		"erratic is ahead of the learned network by 1.00 ± 2.31 dB, which may be chance.",
	}, winners(method(learnedName, 10, 20, 30), []*result{
		method("steady", 10.1, 20.2, 30.3),
		method("erratic", 15, 21, 27),
		method("worse", 9, 19, 29),
		method("genie", 40, 40, 40),
		{Score: Score{Diverged: true}},
	}))
}

func TestDivergenceIsNoFigure(t *testing.T) {
	c := untested(3)
	x := mat.DenseCopyOf(c.Test[0].X)
	x.Set(1, 1, math.NaN())
	a := &attempt{}
	require.NoError(t, c.extend(t.Context(), a, func(context.Context, Batch) (*solve.Estimate, error) { return &solve.Estimate{X: x}, nil }, c.Test[0]))
	score := c.enter(Score{}, a).Score
	assert.True(t, score.Diverged)

	text, err := json.Marshal(score)
	require.NoError(t, err)
	assert.Contains(t, string(text), `"snr_db":null`)
	var read Score
	require.NoError(t, json.Unmarshal(text, &read))
	assert.False(t, read.SNR.known())
}

func TestPlainDivergenceEndsAtThePilot(t *testing.T) {
	c := untested(100)
	for failEvery, want := range map[int]attempt{1: {blocks: 8, failures: 8}, 5: {blocks: 100, failures: 20}, 50: {blocks: 100, failures: 2}} {
		got, err := c.try(t.Context(), "", func(_ context.Context, test Batch) (*solve.Estimate, error) {
			estimate := &solve.Estimate{X: test.X, Status: make([]solve.Status, rows(test.X))}
			for i := 0; i < len(estimate.Status); i += failEvery {
				estimate.Status[i] = solve.Diverged
			}
			return estimate, nil
		})
		require.NoError(t, err)
		assert.Equal(t, []int{want.blocks, want.failures}, []int{got.blocks, got.failures})
		assert.Equal(t, failEvery < 10, got.diverged())
	}
}
