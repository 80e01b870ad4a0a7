package learn_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/learn"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

var rare = data.BernoulliGaussian{Sparsity: 0.1}

// mapped is a source whose pairs are changed after they are drawn.
type mapped struct {
	data.Source
	change func(rng *rand.Rand, x, y []float64)
}

func (m mapped) Draw(rng *rand.Rand, count int) data.Pairs {
	p := m.Source.Draw(rng, count)
	for i := range count {
		m.change(rng, p.X.RawRowView(i), p.Y.RawRowView(i))
	}
	return p
}

func from(op linop.Operator, source data.Source) learn.Problem {
	return learn.Problem{Operator: op, Sigma: sigma, Training: source, Validation: source.Draw(newRand(2), 48)}
}

func TestUnequalColumnsCostNothing(t *testing.T) {
	skipIfShort(t)
	rng, lengths := newRand(4), make([]float64, 64)
	for j := range lengths {
		lengths[j] = math.Pow(10, 2*rng.Float64()-1)
	}
	p := problem(linop.Compose(gaussian(32, 64), linop.NewDiagonal(lengths)), rare, sigma)
	lengths = linop.ColumnNorms(p.Operator)
	byHand := from(blockop.DivideColumns(p.Operator, lengths), mapped{p.Training, func(_ *rand.Rand, x, _ []float64) { floats.Mul(x, lengths) }})
	test := heldOut(p)
	for _, name := range []string{"vamp", "fista"} {
		s := quick[name]
		s.Layers, s.Steps, s.Batch = 0, 0, 0 // the defaults, since a brief descent is mostly chance
		x, err := train(t, byHand, s).Model.Apply(t.Context(), test.Y)
		require.NoError(t, err)
		x.Apply(func(_, j int, v float64) float64 { return v / lengths[j] }, x)
		right, _ := data.SNR(test.X, x)
		result := train(t, p, s)
		t.Logf("%s: %.2f dB, and %.2f by hand", name, snr(t, result.Model, test), right)
		assert.Greater(t, snr(t, result.Model, test), right-1, name)
		assert.Contains(t, strings.Join(result.Notes, ""), "network.equalize", name)
		assert.False(t, result.Settings.Scaling)
	}
	s := quick["vamp"]
	s.NoEqualizing = true
	assert.Nil(t, train(t, p, s).Model.Network().Weights)
	assert.Nil(t, train(t, problem(gaussian(32, 64), rare, sigma), quick["vamp"]).Model.Network().Weights)
}

// scenes have a bright mean, and sparse cosines that fade.
type scenes struct{}

func (scenes) Sample(rng *rand.Rand, x []float64) {
	c := make([]float64, len(x))
	rare.Sample(rng, c)
	for j := range c {
		c[j] /= 1 + float64(j)/10
	}
	c[0] = 5 + rng.Float64()
	linop.NewDCT(len(x)).Apply(x, c)
}

func TestScalingDoesNotHurtASinglePixelCamera(t *testing.T) {
	patterns := mat.DenseCopyOf(gaussian(30, 64).Matrix())
	patterns.Apply(func(_, _ int, v float64) float64 { return 0.5 + math.Copysign(0.5, v) }, patterns)
	op, err := linop.NewDense(patterns)
	require.NoError(t, err)
	p, s := problem(op, scenes{}, 0.02), quick["vamp"]
	p.Basis = unroll.DCT
	right := snr(t, train(t, p, s).Model, heldOut(p))
	s.Scaling = true
	assert.Greater(t, snr(t, train(t, p, s).Model, heldOut(p)), right-1)
	assert.Greater(t, right, 40.0)
}

func TestRecordedPairsTeachTheirNoise(t *testing.T) {
	const m, n = 40, 64
	op := gaussian(m, n)
	clean := problem(op, rare, sigma)
	white := snr(t, train(t, clean, quick["vamp"]).Model, heldOut(clean))
	for _, c := range []struct {
		name string
		add  func(rng *rand.Rand, y []float64)
		note string
		cost float64 // in dB, of the measurements that are lost
	}{
		{"nothing", func(*rand.Rand, []float64) {}, "", 0},
		{"offset", func(_ *rand.Rand, y []float64) { floats.AddConst(0.2, y) }, "an offset of 0.2", 0},
		{"pattern", func(_ *rand.Rand, y []float64) { y[3], y[20] = y[3]+1, y[20]-0.5 }, "each channel", 0},
		{"drift", func(rng *rand.Rand, y []float64) {
			floats.Add(y, floats.Span(make([]float64, m), rng.NormFloat64(), rng.NormFloat64()))
		}, "a drift", 0.5},
		{"noisy channels", func(rng *rand.Rand, y []float64) {
			for j := range 4 {
				y[j] += 0.3 * rng.NormFloat64()
			}
		}, "as noisy as", 1},
		{"hum", func(rng *rand.Rand, y []float64) {
			phase := 2 * math.Pi * rng.Float64()
			for j := range y {
				y[j] += 0.3 * math.Sin(float64(j)+phase)
			}
		}, "correlated", 0.5},
	} {
		t.Run(c.name, func(t *testing.T) {
			p := from(op, mapped{clean.Training, func(rng *rand.Rand, _, y []float64) { c.add(rng, y) }})
			test, recorded := heldOut(p), p.Training.Draw(newRand(5), 400)
			p.Training, p.Sigma = recorded, data.EstimateNoise(op, recorded)
			result := train(t, p, quick["vamp"])
			assert.Greater(t, snr(t, result.Model, test), white-c.cost-1)
			assert.Contains(t, strings.Join(result.Notes, ""), c.note)
			assert.Equal(t, c.note == "", len(result.Notes) == 0)

			p.Offset, p.White = learn.NoOffset, true
			assert.Zero(t, train(t, p, learn.Settings{Kind: unroll.VAMP, Layers: 1}).Model.Network().Noise)
		})
	}
}

func TestAnOffsetThatIsAskedForIsNotSeen(t *testing.T) {
	filter, err := linop.NewConvolution([]float64{1, 0.6, 0.3, 0.1}, 64, linop.Causal)
	require.NoError(t, err)
	for _, op := range []linop.Operator{gaussian(40, 64), filter} {
		p := problem(op, rare, sigma)
		test := heldOut(p)
		right := snr(t, train(t, p, quick["vamp"]).Model, test)
		test.Y.Apply(func(i, j int, v float64) float64 { return v + float64(i%5) - float64(j)/30 }, test.Y)
		p.Offset = learn.Drift
		assert.Greater(t, snr(t, train(t, p, quick["vamp"]).Model, test), right-1.5)
	}
	p := problem(linop.NewIdentity(linop.Shape{Rows: 8, Cols: 8}), rare, sigma)
	p.Offset = learn.Constant
	_, err = learn.Train(t.Context(), p, learn.Settings{})
	assert.ErrorContains(t, err, "looks like brightness")
}
