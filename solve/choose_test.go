package solve_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/solve"
)

const smallNoise = 0.01

// ordinary returns a problem with nothing amiss, and its signals.
func ordinary() (*linop.Dense, data.Pairs) {
	op := linop.Gaussian(seeded(1), 60, 100)
	return op, data.Simulate(op, sparse, smallNoise).Draw(seeded(2), 8)
}

func choose(t *testing.T, problem solve.Problem, auto solve.Automatic) (solve.Choice, *mat.Dense) {
	t.Helper()
	choice, err := solve.Choose(t.Context(), problem, auto)
	require.NoError(t, err)
	return choice, minimize(t, choice.Problem, solve.Settings{}).X
}

func timesColumns(a mat.Matrix, by []float64) *mat.Dense {
	var out mat.Dense
	out.Mul(a, mat.NewDiagDense(len(by), by))
	return &out
}

// plus adds f(t) to each row, with t from 0 to 1.
func plus(y *mat.Dense, f func(t float64) float64) *mat.Dense {
	var out mat.Dense
	out.Apply(func(_, j int, v float64) float64 { return v + f(float64(j)/float64(y.RawMatrix().Cols)) }, y)
	return &out
}

func decades(n int, span float64) []float64 {
	d := floats.LogSpan(make([]float64, n), 1/math.Sqrt(span), math.Sqrt(span))
	seeded(3).Shuffle(n, func(i, j int) { d[i], d[j] = d[j], d[i] })
	return d
}

func TestChooseAllowsForColumnsAndWeights(t *testing.T) {
	op, pairs := ordinary()
	fewShort := slices.Repeat([]float64{1}, 100)
	copy(fewShort, slices.Repeat([]float64{1e-4}, 10))
	for _, auto := range []solve.Automatic{{}, {Sigma: smallNoise}, {Sigma: smallNoise, Family: family("hard")}} {
		auto.KeepBaseline = true
		plain, want := choose(t, solve.Problem{Operator: op, Y: pairs.Y}, auto)
		assert.Nil(t, plain.Problem.Scales)
		for name, c := range map[string]struct{ lengths, weights []float64 }{
			"unequal":          {decades(100, 100), nil},
			"a few very short": {fewShort, nil},
			"weights of 10":    {slices.Repeat([]float64{1}, 100), slices.Repeat([]float64{10}, 100)},
			"both":             {decades(100, 100), slices.Repeat([]float64{10}, 100)},
		} {
			_, x := choose(t, solve.Problem{Operator: dense(t, timesColumns(op.Matrix(), c.lengths)), Y: pairs.Y, Weights: c.weights}, auto)
			assert.Greater(t, snr(pairs.X, timesColumns(x, c.lengths)), snr(pairs.X, want)-1, name)
		}
	}
}

func TestKnowingTheNoiseCostsNothingBehindUnequalColumns(t *testing.T) {
	op, pairs := ordinary()
	lengths := slices.Repeat([]float64{1}, 100)
	lengths[0] = 12 // as the mean's is, behind patterns of 0 and 1
	problem := solve.Problem{Operator: dense(t, timesColumns(op.Matrix(), lengths)), Y: pairs.Y}
	_, want := choose(t, problem, solve.Automatic{})
	choice, x := choose(t, problem, solve.Automatic{Sigma: smallNoise})
	assert.True(t, choice.Lowered)
	assert.Greater(t, snr(pairs.X, timesColumns(x, lengths)), snr(pairs.X, timesColumns(want, lengths))-1)

	// The rule stands for scales that were asked for, and for a σ that the data do not show.
	choice, _ = choose(t, problem, solve.Automatic{Sigma: 5 * smallNoise})
	assert.InEpsilon(t, 15*smallNoise, choice.Lambda, 1e-9)
	problem.Scales = linop.ColumnNorms(problem.Operator)
	choice, _ = choose(t, problem, solve.Automatic{Sigma: smallNoise})
	assert.InEpsilon(t, 3*smallNoise, choice.Lambda, 1e-9)
}

func TestChooseTrustsWeightsThatFollowTheColumns(t *testing.T) {
	op, pairs := ordinary()
	h := dense(t, timesColumns(op.Matrix(), decades(100, 1000)))
	choice, _ := choose(t, solve.Problem{Operator: h, Y: pairs.Y, Weights: linop.ColumnNorms(h)}, solve.Automatic{Sigma: smallNoise})
	assert.Nil(t, choice.Problem.Scales)
	assert.InDelta(t, 3*smallNoise, choice.Lambda, 1e-12)
}

func TestChooseLeavesTheShortColumnsAtAnEdge(t *testing.T) {
	op := dense(t, linop.Materialize(convolution(t, 80, linop.Causal, 1e-5, 1e-3, 0.1, 1, 0.3)))
	choice, _ := choose(t, solve.Problem{Operator: op, Y: data.Simulate(op, sparse, smallNoise).Draw(seeded(1), 4).Y}, solve.Automatic{})
	assert.Nil(t, choice.Problem.Scales)
}

func TestTuneNormalizesUnequalColumns(t *testing.T) {
	op, _ := ordinary()
	h := dense(t, timesColumns(op.Matrix(), decades(100, 30)))
	source := data.Simulate(h, sparse, smallNoise/10)
	tuned, test := tune(t, h, source.Draw(seeded(1), 8), "l1"), source.Draw(seeded(2), 8)
	estimate, err := tuned.Apply(t.Context(), test.Y)
	require.NoError(t, err)
	require.NotNil(t, tuned.Normalized)
	weighted := minimize(t, solve.Problem{Operator: h, Y: test.Y, Penalty: tuned.Normalized.Penalty, Weights: linop.ColumnNorms(h)}, solve.Settings{})
	assert.InDelta(t, snr(test.X, weighted.X), snr(test.X, estimate.X), 0.1)
	plain := minimize(t, solve.Problem{Operator: h, Y: test.Y, Penalty: tuned.Penalty}, solve.Settings{})
	assert.Greater(t, snr(test.X, estimate.X), snr(test.X, plain.X)+5)
}

func TestAFreeColumnSetsNoLambda(t *testing.T) {
	op, pairs := ordinary()
	var h mat.Dense
	h.Augment(op.Matrix(), mat.NewDense(60, 1, slices.Repeat([]float64{1}, 60)))
	problem := solve.Problem{
		Operator: dense(t, &h), Y: plus(pairs.Y, func(float64) float64 { return 1e5 }), Weights: append(slices.Repeat([]float64{1}, 100), 0),
	}
	choice, _ := choose(t, problem, solve.Automatic{Sigma: smallNoise})
	assert.InEpsilon(t, solve.ThreeSigma(op, smallNoise), choice.Lambda, 1e-9)
	assert.Zero(t, choice.Problem.Baseline)
	choice, _ = choose(t, problem, solve.Automatic{})
	assert.InEpsilon(t, smallNoise, choice.Sigma, 0.5)
	assert.Zero(t, choice.Problem.Baseline)
}

func TestCrossValidationOverlooksANegativeComponent(t *testing.T) {
	op := linop.NewIdentity(linop.Shape{Rows: 1, Cols: 200})
	pairs := data.Simulate(op, data.NonNegative{Sparsity: 0.1}, smallNoise).Draw(seeded(1), 4)
	pairs.X.Set(0, 0, 0)
	pairs.Y.Set(0, 0, -1000)
	_, x := choose(t, solve.Problem{Operator: op, Y: pairs.Y, NonNegative: true}, solve.Automatic{})
	assert.Greater(t, snr(pairs.X, x), 25.0)
}

// smoothNoise is white noise through a binomial filter.
func smoothNoise(t *testing.T, rng *rand.Rand, rows, cols int, sigma float64) *mat.Dense {
	taps := []float64{1, 4, 6, 4, 1}
	floats.Scale(sigma/floats.Norm(taps, 2), taps)
	return data.Simulate(convolution(t, cols+4, linop.Open, taps...), decaying{1}, 0).Draw(rng, rows).Y
}

func TestCrossValidationStopsAtLowPassNoise(t *testing.T) {
	ricker := make([]float64, 21)
	for k := range ricker {
		u := 0.14 * float64((k-10)*(k-10))
		ricker[k] = (1 - 2*u) * math.Exp(-u)
	}
	op := convolution(t, 200, linop.Same, ricker...)
	pairs := data.Simulate(op, data.BernoulliGaussian{Sparsity: 0.05}, 0).Draw(seeded(1), 6)
	pairs.Y.Add(pairs.Y, smoothNoise(t, seeded(2), 6, 200, 0.05))
	choice, x := choose(t, solve.Problem{Operator: op, Y: pairs.Y}, solve.Automatic{})
	assert.True(t, choice.Coloured)
	assert.Zero(t, choice.Problem.Baseline)
	assert.Greater(t, snr(pairs.X, x), tune(t, op, pairs, "l1").SNR-1)
}

func TestChooseFitsABaselineOnlyWhereThereIsOne(t *testing.T) {
	matrix, _ := ordinary()
	decay := convolution(t, 150, linop.Causal, floats.LogSpan(make([]float64, 20), 1, 0.02)...)
	for name, op := range map[string]linop.Operator{"matrix": matrix, "decay": decay} {
		pairs := data.Simulate(op, data.NonNegative{Sparsity: 0.05}, 0.02).Draw(seeded(1), 6)
		problem := solve.Problem{Operator: op, Y: pairs.Y}
		_, want := choose(t, problem, solve.Automatic{KeepBaseline: true})
		for terms, baseline := range []func(float64) float64{
			func(float64) float64 { return 0 }, func(float64) float64 { return 0.1 }, func(t float64) float64 { return 50 + t },
		} {
			problem.Y = plus(pairs.Y, baseline)
			choice, x := choose(t, problem, solve.Automatic{})
			assert.Equal(t, terms, choice.Problem.Baseline, name)
			assert.Greater(t, snr(pairs.X, x), snr(pairs.X, want)-1, "%s, %d terms", name, terms)
		}
	}
}

func TestAConstantColumnIsNoOffset(t *testing.T) {
	op := linop.NewDCT(64)
	x := data.Simulate(op, sparse, 0).Draw(seeded(1), 3).X
	x.SetCol(0, []float64{9, 8, 7})
	terms, err := solve.DetectBaseline(t.Context(), solve.Problem{Operator: op, Y: data.Measure(op, x, smallNoise, seeded(2))})
	require.NoError(t, err)
	assert.Zero(t, terms)
}

func TestGapsAndBaselinesAreDroppedRowsAndFreeColumns(t *testing.T) {
	for name, op := range operators(t) {
		m, n := op.Dims()
		y := plus(data.Simulate(op, sparse, 0.05).Draw(seeded(1), 4).Y, func(t float64) float64 { return 1 - t })
		y.Set(1, 0, math.NaN())
		y.Set(3, 0, math.NaN())
		y.Set(2, 7, math.NaN())
		scales := decades(n, 4)
		problem := solve.Problem{Operator: op, Y: y, Penalty: penalty(t, "l1", 0.1), Scales: scales, Baseline: 2, Missing: true}
		got, h := minimize(t, problem, solve.Settings{Tolerance: 1e-7}), linop.Materialize(op)
		for i := range 4 {
			var rows, kept []float64
			for k, v := range y.RawRowView(i) {
				if !math.IsNaN(v) {
					rows, kept = append(append(rows, h.RawRowView(k)...), 1, float64(k)/float64(m)), append(kept, v)
				}
			}
			want := minimize(t, solve.Problem{
				Operator: dense(t, mat.NewDense(len(kept), n+2, rows)), Y: row(kept...), Penalty: problem.Penalty, Weights: append(slices.Clone(scales), 0, 0),
			}, solve.Settings{Tolerance: 1e-7})
			assert.InDelta(t, want.Cost[0], got.Cost[i], 1e-7, name)
			assert.InDeltaSlice(t, want.X.RawRowView(0)[:n], got.X.RawRowView(i), 1e-4, name)
		}
	}
}

func TestChooseTakesEmptySignalsAndRefusesBadInput(t *testing.T) {
	op, pairs := ordinary()
	_, want := choose(t, solve.Problem{Operator: op, Y: pairs.Y}, solve.Automatic{})
	y := mat.DenseCopyOf(pairs.Y)
	y.SetRow(0, slices.Repeat([]float64{math.NaN()}, 60))
	_, x := choose(t, solve.Problem{Operator: op, Y: y, Missing: true}, solve.Automatic{})
	assert.Zero(t, mat.Norm(x.RowView(0), 2))
	assert.Less(t, data.NMSE(want.RowView(1).T(), x.RowView(1).T()), -25.0)
	for _, empty := range []mat.Matrix{y.RowView(0).T(), mat.NewDense(2, 60, nil)} {
		_, x = choose(t, solve.Problem{Operator: op, Y: empty, Missing: true}, solve.Automatic{})
		assert.Zero(t, x.Norm(2))
	}
	for message, problem := range map[string]solve.Problem{
		"no operator":  {Y: y},
		"no measure":   {Operator: op, Missing: true},
		"not finite":   {Operator: op, Y: y},
		"60 terms":     {Operator: op, Y: pairs.Y, Baseline: 60},
		"finite scale": {Operator: op, Y: pairs.Y, Scales: make([]float64, 100)},
		"2 weights":    {Operator: op, Y: pairs.Y, Weights: []float64{1, 2}},
	} {
		_, err := solve.Choose(t.Context(), problem, solve.Automatic{})
		assert.ErrorContains(t, err, message)
	}
}
