package lasso

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/splista/splista/data"
	"github.com/splista/splista/linop"
)

func TestTuningIsRepeatedOnlyForOtherPairs(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	h := linop.Gaussian(rng, 12, 16)
	pairs := data.Simulate(h, data.BernoulliGaussian{Sparsity: 0.2}, 0.05).Draw(rng, 8)
	tune := func() (lambda float64, tries int) {
		tuned, err := Tune(t.Context(), h, pairs, func() { tries++ })
		require.NoError(t, err)
		return tuned.Lambda, tries
	}
	first, tries := tune()
	assert.Positive(t, tries)
	again, tries := tune()
	assert.Equal(t, first, again)
	assert.Zero(t, tries)

	pairs.X.Scale(10, pairs.X)
	pairs.Y.Scale(10, pairs.Y)
	scaled, _ := tune()
	assert.InEpsilon(t, 10*first, scaled, 0.1)
}
