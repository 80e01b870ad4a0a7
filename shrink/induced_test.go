package shrink_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/shrink"
)

func mustInduce(t *testing.T, s func(float64) float64, reach, step float64) *shrink.Induced {
	t.Helper()
	p, err := shrink.Induce(s, reach, step)
	require.NoError(t, err)
	return p
}

func TestInducedPenaltyMatchesTheClosedForm(t *testing.T) {
	for _, name := range []string{"soft", "log", "garrote", "rational", "p-shrink", "smooth-hard", "firm", "scad"} {
		for _, lambda := range []float64{1e-6, 0.7, 1e6} {
			p := mustNew(t, name, lambda, shrink.Shape{})
			induced := mustInduce(t, p.Shrink, 10*lambda, 1)
			for _, v := range []float64{1e-9, 1e-3, -0.3, 1, 2.71, -8, 50, -300} {
				x := v * lambda
				assert.InEpsilon(t, p.Value(x), induced.Value(x), 1e-8, "%v at %v", p, x)
				assert.InDelta(t, p.Derivative(x), induced.Derivative(x), 1e-10*lambda, "%v at %v", p, x)
			}
			assert.Zero(t, induced.Value(0))
			assert.Zero(t, induced.Derivative(0))
		}
	}
}

func TestAProxInducesItsPenaltyAtItsStep(t *testing.T) {
	p := mustNew(t, "log", 1, shrink.Shape{})
	induced := mustInduce(t, func(z float64) float64 { return p.Prox(z, 0.3) }, 10, 0.3)
	assert.InEpsilon(t, p.Value(2), induced.Value(2), 1e-10)
	assert.InEpsilon(t, p.Derivative(2), induced.Derivative(2), 1e-10)
}

func TestAnyMonotoneFunctionIsTheProxOfItsPenalty(t *testing.T) {
	for name, s := range map[string]func(float64) float64{
		"hard":         mustNew(t, "hard", 1, shrink.Shape{}).Shrink,
		"lp":           mustNew(t, "lp", 1, shrink.Shape{}).Shrink,
		"no dead zone": func(z float64) float64 { return z - 0.9*math.Tanh(z) },
		"non-negative": func(z float64) float64 { return max(z-1, 0) },
		"shifted":      func(z float64) float64 { return z/2 + 0.3 },
		"never zero":   func(z float64) float64 { return 2 + math.Tanh(z) },
		"staircase":    math.Floor,
	} {
		const step = 0.4
		p := mustInduce(t, s, 6, step)
		var values [401]float64
		for i := range values {
			values[i] = p.Value(float64(i-200) / 25)
		}
		rng := rand.New(rand.NewPCG(5, 6))
		for range 100 {
			z := 10*rng.Float64() - 5
			cost := (z-s(z))*(z-s(z))/2 + step*p.Value(s(z))
			require.False(t, math.IsInf(cost, 0), name)
			for i, value := range values {
				x := float64(i-200) / 25
				require.LessOrEqual(t, cost, (z-x)*(z-x)/2+step*value+1e-9, "%s: z %v, x %v", name, z, x)
			}
		}
	}
}

func TestPenaltyAcrossAJumpAndBeyondTheRange(t *testing.T) {
	hard := mustInduce(t, mustNew(t, "hard", 2, shrink.Shape{}).Shrink, 9, 1)
	assert.InDelta(t, 1.5, hard.Value(1), 1e-10)
	assert.InDelta(t, 2, hard.Value(-5), 1e-10)

	positive := mustInduce(t, func(z float64) float64 { return max(z-1, 0) }, 9, 1)
	assert.True(t, math.IsInf(positive.Value(-0.1), 1))
	assert.True(t, math.IsInf(positive.Derivative(-0.1), -1))
}

func TestConditions(t *testing.T) {
	named := func(name string) func(float64) float64 { return mustNew(t, name, 1, shrink.Shape{}).Shrink }
	for name, c := range map[string]struct {
		s     func(float64) float64
		fails []string
	}{
		"soft":         {named("soft"), nil},
		"garrote":      {named("garrote"), []string{"convex"}},
		"smooth-hard":  {named("smooth-hard"), []string{"concave", "convex"}},
		"hard":         {named("hard"), []string{"continuous", "convex"}},
		"steepest log": {mustNew(t, "log", 1, shrink.Shape{A: new(1.0)}).Shrink, []string{"convex"}},
		"ridge":        {func(z float64) float64 { return z / 2 }, []string{"dead zone", "concave"}},
		"expanding":    {func(z float64) float64 { return 2 * z }, []string{"dead zone", "shrinks", "convex"}},
		"non-negative": {func(z float64) float64 { return max(z-1, 0) }, []string{"odd"}},
		"clipped":      {func(z float64) float64 { return max(-2, min(2, named("soft")(z))) }, []string{"increasing", "concave"}},
	} {
		got := mustInduce(t, c.s, 10, 1).Conditions()
		var fails []string
		for condition, holds := range map[string]bool{
			"odd": got.Odd, "continuous": got.Continuous, "dead zone": got.DeadZone, "increasing": got.Increasing,
			"shrinks": got.Shrinks, "concave": got.Concave, "convex": got.Convex,
		} {
			if !holds {
				fails = append(fails, condition)
			}
		}
		assert.ElementsMatch(t, c.fails, fails, name)
		if got.DeadZone {
			assert.InDelta(t, 1, got.Upper, 0.02, name)
		}
	}
}

func TestAFallingFunctionHasNoPenalty(t *testing.T) {
	_, err := shrink.Induce(func(z float64) float64 { return z - 1.1*math.Tanh(z) }, 100, 1)
	require.ErrorIs(t, err, shrink.ErrNotMonotone)
	require.ErrorContains(t, err, "network.monotone: true")
	assert.True(t, fault.IsInput(err))
}

func TestInduceRefusesBadInput(t *testing.T) {
	_, err := shrink.Induce(math.Sqrt, 1, 1)
	require.ErrorContains(t, err, "must be finite")
	_, err = shrink.Induce(math.Tanh, 0, 1)
	require.ErrorContains(t, err, "reach")
	_, err = shrink.Induce(math.Tanh, 1, 0)
	require.ErrorContains(t, err, "step")
	_, err = shrink.NewTable([]float64{1, 1}, []float64{0, 1})
	require.ErrorContains(t, err, "two rows")
	_, err = shrink.NewTable([]float64{1, 2}, []float64{0, math.NaN()})
	require.ErrorContains(t, err, "row 2")
}

func TestTables(t *testing.T) {
	soft, err := shrink.NewTable([]float64{3, 1}, []float64{2, 0})
	require.NoError(t, err)
	assert.Equal(t, -9.0, soft.Shrink(-10))
	assert.Zero(t, soft.Slope(-1))
	p, err := soft.Induce(0.5)
	require.NoError(t, err)
	assert.InDelta(t, 14, p.Value(-7), 1e-10)
	assert.Contains(t, p.Conditions().String(), "Theorem 1 holds")

	hard, err := shrink.NewTable([]float64{0, 2, 2, 5}, []float64{0, 0, 2, 5})
	require.NoError(t, err)
	assert.Zero(t, hard.Shrink(-2))
	p, err = hard.Induce(1)
	require.NoError(t, err)
	assert.InDelta(t, 2, p.Value(4), 1e-10)
	assert.False(t, p.Conditions().Continuous)
	assert.True(t, p.Conditions().Odd)
}
