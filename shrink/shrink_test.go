package shrink_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/shrink"
)

func mustNew(tb testing.TB, name string, lambda float64, shape shrink.Shape) shrink.Penalty {
	tb.Helper()
	p, err := shrink.New(name, lambda, shape)
	require.NoError(tb, err)
	return p
}

// forEachPair runs a subtest on every default and on shapes that jump or sit
// near a limit, all with λ = 2.
func forEachPair(t *testing.T, test func(t *testing.T, p shrink.Penalty)) {
	t.Helper()
	shapes := map[string][]shrink.Shape{
		"log":         {{A: new(3.0)}, {A: new(0.5)}, {Slope: new(1.0)}, {Slope: new(20.0)}},
		"lp":          {{P: new(0.05)}, {P: new(0.95)}, {P: new(0.7), A: new(2.0)}},
		"rational":    {{B: new(0.5)}, {A: new(3.0)}, {A: new(30.0)}, {A: new(1.0), B: new(0.2)}, {A: new(1.0), B: new(2.0)}},
		"p-shrink":    {{P: new(-0.5)}, {P: new(-20.0)}, {P: new(0.99)}, {P: new(1e-9)}},
		"smooth-hard": {{Alpha: new(1.0)}, {Alpha: new(1e-4)}, {Alpha: new(50.0)}, {B: new(1.0)}, {B: new(20.0)}},
		"firm":        {{A: new(1.1)}},
		"scad":        {{A: new(2.1)}},
	}
	for _, name := range shrink.Names() {
		for _, shape := range append(shapes[name], shrink.Shape{}) {
			p := mustNew(t, name, 2, shape)
			t.Run(fmt.Sprint(p), func(t *testing.T) { test(t, p) })
		}
	}
}

func TestProxIsTheBruteForceMinimizer(t *testing.T) {
	forEachPair(t, func(t *testing.T, p shrink.Penalty) {
		const points, reach = 4000, 16.0
		grid, values := make([]float64, points), make([]float64, points)
		for i := range grid {
			grid[i] = reach * math.Pow(float64(i)/points, 2)
			values[i] = p.Value(grid[i])
		}
		rng := rand.New(rand.NewPCG(1, 2))
		for trial := range 900 {
			y, step := reach*math.Pow(rng.Float64(), 2), math.Exp(1.5*rng.NormFloat64())
			x := p.Prox(y, step)
			if trial%3 == 0 {
				x, step = p.Shrink(y), 1
			}
			best := math.Inf(1)
			for i, g := range grid {
				best = min(best, (y-g)*(y-g)/2+step*values[i])
			}
			require.LessOrEqual(t, (y-x)*(y-x)/2+step*p.Value(x), best+1e-11, "y %v, step %v, x %v", y, step, x)
			if x > 1e-300 {
				require.InDelta(t, y, x+step*p.Derivative(x), 1e-9*(1+step), "y %v, step %v", y, step)
			}
			require.Equal(t, -x, p.Prox(-y, step))
		}
	})
}

func TestDerivativesMatchDifferences(t *testing.T) {
	forEachPair(t, func(t *testing.T, p shrink.Penalty) {
		const h = 1e-6
		rng := rand.New(rand.NewPCG(3, 4))
		for range 200 {
			v := 5 * rng.NormFloat64()
			assert.InDelta(t, (p.Value(v+h)-p.Value(v-h))/(2*h), p.Derivative(v), 1e-6, "P′(%v)", v)
			assert.InDelta(t, (p.Shrink(v+h)-p.Shrink(v-h))/(2*h), p.Slope(v), 1e-6*(1+p.Slope(v)), "s′(%v)", v)
			assert.Equal(t, math.Abs(v/p.Derivative(v)), p.Weight(v))
		}
		assert.Zero(t, p.Weight(0))
		assert.Zero(t, p.Derivative(0))
	})
}

func TestThresholdEndsTheDeadZone(t *testing.T) {
	forEachPair(t, func(t *testing.T, p shrink.Penalty) {
		assert.Zero(t, p.Shrink(p.Threshold()))
		assert.Positive(t, p.Shrink(1.5*p.Threshold()))
		assert.GreaterOrEqual(t, p.Kink(), p.Threshold())
		assert.InEpsilon(t, p.Threshold(), shrink.DeadZone(p, 1), 0.3) // smooth-hard underflows past λ
		assert.Equal(t, 0.3, p.Prox(0.3, 0))
	})
	assert.Equal(t, 1.0, shrink.DeadZone(mustNew(t, "hard", 2, shrink.Shape{}), 0.25))
	assert.Equal(t, 0.5, shrink.DeadZone(mustNew(t, "l1", 2, shrink.Shape{}), 0.25))
}

func TestDefaultsScaleWithLambda(t *testing.T) {
	for _, name := range shrink.Names() {
		unit := mustNew(t, name, 1, shrink.Shape{})
		for _, c := range []float64{1e-120, 1e-6, 1e6, 1e120} {
			p := mustNew(t, name, c, shrink.Shape{})
			assert.Equal(t, c, p.Threshold(), name)
			for _, v := range []float64{0.2, 0.9, 1.1, 2.5, 40} {
				assert.InDelta(t, unit.Value(v), p.Value(c*v)/c/c, 1e-11, name)
				for _, step := range []float64{0.1, 1, 5} {
					assert.InDelta(t, unit.Prox(v, step), p.Prox(c*v, step)/c, 1e-11, name)
				}
			}
		}
	}
}

func TestExtremeArguments(t *testing.T) {
	forEachPair(t, func(t *testing.T, p shrink.Penalty) {
		for _, huge := range []float64{1e20, 1e200, 1e300} {
			for _, step := range []float64{1e-300, 0.5, 1, 30} {
				assert.InEpsilon(t, huge, p.Prox(huge, step), 1e-15)
			}
			assert.InDelta(t, 1, p.Slope(huge), 1e-15)
			assert.GreaterOrEqual(t, p.Value(huge), p.Value(100))
			assert.False(t, math.IsInf(p.Value(huge), 0))
			assert.LessOrEqual(t, p.Derivative(huge), p.Derivative(100))
		}
		if kink := p.Kink(); !math.IsInf(kink, 0) {
			assert.InEpsilon(t, p.Derivative(1e-200), p.Value(1e-200)/1e-200, 1e-3)
			assert.InEpsilon(t, kink, p.Derivative(1e-200), 0.3)
		}
		assert.InEpsilon(t, 1e-100, p.Prox(1e-100, 1e-300), 1e-9)
		assert.True(t, math.IsNaN(p.Prox(math.NaN(), 0.5)))
		assert.True(t, math.IsInf(p.Shrink(math.Inf(-1)), -1))
	})
}

func TestNoDigitsAreLostToCancellation(t *testing.T) {
	const past = 0x1p-40
	for name, slope := range map[string]float64{"log": 2, "garrote": 2, "p-shrink": 1.5, "firm": 1.5} {
		p := mustNew(t, name, 1, shrink.Shape{})
		assert.InEpsilon(t, slope*past, p.Shrink(1+past), 1e-10, name)
		assert.InEpsilon(t, 1e-30, p.Value(1e-30), 1e-14, name)
	}
	assert.InEpsilon(t, 4e-15, mustNew(t, "garrote", 2, shrink.Shape{}).Derivative(1e15), 1e-14)
	assert.InEpsilon(t, 1e-10, mustNew(t, "p-shrink", 1, shrink.Shape{}).Derivative(1e20), 1e-14)
}

func TestParametersMeanWhatThePapersSay(t *testing.T) {
	bySlope := mustNew(t, "log", 2, shrink.Shape{Slope: new(2.0)})
	assert.InDelta(t, 2/0.25*math.Log(1+0.25*3), bySlope.Value(3), 1e-14)
	assert.InDelta(t, 2, bySlope.Slope(2+1e-12), 1e-9)

	jumping := mustNew(t, "log", 2, shrink.Shape{A: new(3.0)})
	assert.Less(t, jumping.Threshold(), 2.0)
	assert.Greater(t, jumping.Shrink(jumping.Threshold()+1e-9), 0.5)

	assert.InDelta(t, 2*math.Pow(3, 0.7), mustNew(t, "lp", 1, shrink.Shape{P: new(0.7), A: new(2.0)}).Value(3), 1e-14)
	assert.InDelta(t, 5*3/(3+4.0), mustNew(t, "rational", 1, shrink.Shape{A: new(5.0), B: new(4.0)}).Value(3), 1e-14)
	published := mustNew(t, "smooth-hard", 0.1, shrink.Shape{B: new(1.0)})
	assert.InDelta(t, 0.3*math.Exp(-0.01/math.Pow(math.Exp(0.2)-1, 2)), published.Shrink(0.3), 1e-14)
}

func TestZeroLambdaStillHeedsTheShape(t *testing.T) {
	_, err := shrink.New("lp", 0, shrink.Shape{P: new(2.0)})
	require.ErrorContains(t, err, "p is 2")
	assert.InDelta(t, 3*2.0, mustNew(t, "lp", 0, shrink.Shape{A: new(3.0)}).Value(4), 1e-12)
	assert.InDelta(t, 3*4.0/5, mustNew(t, "rational", 0, shrink.Shape{A: new(3.0), B: new(1.0)}).Value(4), 1e-12)
	for _, name := range shrink.Names() {
		assert.Zero(t, mustNew(t, name, 0, shrink.Shape{B: new(1.0)}.For(name)).Value(4), name)
	}
}

func TestIsL1(t *testing.T) {
	for _, name := range shrink.Names() {
		assert.Equal(t, name == "l1", shrink.IsL1(mustNew(t, name, 1, shrink.Shape{})))
		assert.Equal(t, 3.0, mustNew(t, name, 0, shrink.Shape{}).Prox(3, 2))
	}
	assert.True(t, shrink.IsL1(mustNew(t, "soft", 1, shrink.Shape{})))
	assert.True(t, shrink.IsL1(mustNew(t, "p-shrink", 1, shrink.Shape{P: new(1.0)})))
}

func TestNewRefusesBadParameters(t *testing.T) {
	for _, c := range []struct {
		name   string
		lambda float64
		shape  shrink.Shape
		want   string
	}{
		{"lasso", 1, shrink.Shape{}, "choose one of l1, hard"},
		{"l1", -1, shrink.Shape{}, "lambda is -1"},
		{"l1", math.NaN(), shrink.Shape{}, "lambda is NaN"},
		{"l1", 1, shrink.Shape{P: new(0.5)}, "leave out p"},
		{"log", 1, shrink.Shape{B: new(1.0)}, "only a and slope"},
		{"log", 1, shrink.Shape{A: new(1.0), Slope: new(2.0)}, "only one"},
		{"log", 1, shrink.Shape{Slope: new(0.5)}, "at least 1"},
		{"lp", 1, shrink.Shape{P: new(1.0)}, "between 0 and 1"},
		{"rational", 2, shrink.Shape{A: new(1.0)}, "above λ²/2 = 2"},
		{"p-shrink", 1, shrink.Shape{P: new(math.Inf(-1))}, "finite"},
		{"smooth-hard", 1, shrink.Shape{Alpha: new(0.0)}, "alpha is 0"},
		{"firm", 1, shrink.Shape{A: new(1.0)}, "above 1"},
		{"scad", 1, shrink.Shape{A: new(2.0)}, "above 2"},
	} {
		_, err := shrink.New(c.name, c.lambda, c.shape)
		require.ErrorContains(t, err, c.want)
		assert.True(t, fault.IsInput(err))
	}
}

func BenchmarkProx(b *testing.B) {
	for _, name := range shrink.Names() {
		p := mustNew(b, name, 1, shrink.Shape{})
		b.Run(name, func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				p.Prox(0.3+float64(i&1023)/100, 0.3)
			}
		})
	}
}
