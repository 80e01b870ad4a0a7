package layerview_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/splista/splista/internal/engine"
	"github.com/splista/splista/internal/layerview"
	"github.com/splista/splista/internal/testnet"
	"github.com/splista/splista/unroll"
)

func viewOf(t *testing.T, n unroll.Network) layerview.View {
	t.Helper()
	v, err := layerview.Of(n)
	require.NoError(t, err)
	return v
}

func TestEveryKindCanBeShownAndNoOther(t *testing.T) {
	for _, kind := range engine.KindNames() {
		v := viewOf(t, unroll.Network{Kind: unroll.Kind(kind)})
		assert.NotEmpty(t, v.Scalars, kind)
		assert.NotContains(t, []string{v.TrainingAxis, v.Objective, v.Recipe}, "", kind)
	}
	_, err := layerview.Of(unroll.Network{Kind: "lista"})
	assert.ErrorContains(t, err, `unknown network kind "lista"`)
}

func TestPenaltyOfALinearShrinkageIsQuadratic(t *testing.T) {
	// φ(z) = z/2 is the prox of γP with P(x) = x²/(2γ).
	half := func(z float64) float64 { return z / 2 }
	for kind, step := range map[unroll.Kind]float64{unroll.ISTA: 0.2, unroll.VAMP: 1} {
		p, err := viewOf(t, testnet.New(t, kind, half)).At(1)[0].Penalty()
		require.NoError(t, err)
		assert.InDelta(t, 0.3*0.3/(2*step), p.Value(0.3), 1e-9, kind)
	}
}

func TestNoPenaltyNamesTheLayersAndTheRemedy(t *testing.T) {
	up, dip := testnet.Rising, testnet.Dipping
	for want, n := range map[string]unroll.Network{
		"The learned shrinkage falls": testnet.New(t, unroll.ISTA, dip, dip),
		"of every layer falls":        testnet.New(t, unroll.VAMP, dip, dip),
		"of layer 2 falls":            testnet.New(t, unroll.FISTA, up, dip),
		"of layers 1–3, 5 falls":      testnet.New(t, unroll.FISTA, dip, dip, dip, up, dip),
	} {
		why := layerview.NoPenalty(viewOf(t, n).Shrinkages())
		assert.Contains(t, why, want)
		assert.Contains(t, why, "network.monotone")
	}
	assert.Empty(t, layerview.NoPenalty(viewOf(t, testnet.New(t, unroll.FISTA, up, up)).Shrinkages()))
}
