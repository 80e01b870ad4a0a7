package learn_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/bspline"
	"github.com/splista/splista/data"
	"github.com/splista/splista/learn"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/shrink"
	"github.com/splista/splista/solve"
	"github.com/splista/splista/unroll"
)

const sigma = 0.01

var (
	sparse = data.BernoulliGaussian{Sparsity: 0.15}
	quick  = map[string]learn.Settings{
		"ista":  {Kind: unroll.ISTA, Layers: 80, Steps: 60},
		"sgd":   {Kind: unroll.ISTA, Layers: 80, Steps: 700, Optimizer: learn.SGD, Spacing: learn.Uniform},
		"fista": {Kind: unroll.FISTA, Layers: 15, Steps: 100, Batch: 16},
		"vamp":  {Kind: unroll.VAMP, Layers: 8},
	}
)

type change func(*learn.Problem, *learn.Settings)

// skipIfShort leaves a test out of the runs on slow kernels and under the race detector.
func skipIfShort(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("trains several networks")
	}
}

func newRand(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }

func gaussian(m, n int) *linop.Dense { return linop.Gaussian(newRand(1), m, n) }

func problem(op linop.Operator, signals data.Sampler, sigma float64) learn.Problem {
	source := data.Simulate(op, signals, sigma)
	return learn.Problem{Operator: op, Sigma: sigma, Training: source, Validation: source.Draw(newRand(2), 48)}
}

func train(t *testing.T, p learn.Problem, s learn.Settings) *learn.Result {
	t.Helper()
	result, err := learn.Train(t.Context(), p, s)
	require.NoError(t, err)
	return result
}

func heldOut(p learn.Problem) data.Pairs { return p.Training.Draw(newRand(3), 100) }

func snr(t *testing.T, model *unroll.Model, pairs data.Pairs) float64 {
	t.Helper()
	estimate, err := model.Apply(t.Context(), pairs.Y)
	require.NoError(t, err)
	mean, _ := data.SNR(pairs.X, estimate)
	return mean
}

func lassoSNR(t *testing.T, p learn.Problem) float64 {
	t.Helper()
	tuned, err := solve.Tune(t.Context(), p.Operator, p.Validation, func(lambda float64) (shrink.Penalty, error) {
		return shrink.New("l1", lambda, shrink.Shape{})
	})
	require.NoError(t, err)
	estimate, err := tuned.Apply(t.Context(), heldOut(p).Y)
	require.NoError(t, err)
	mean, _ := data.SNR(heldOut(p).X, estimate.X)
	return mean
}

func modelBytes(t *testing.T, r *learn.Result) []byte {
	t.Helper()
	path := filepath.Join(t.TempDir(), "model.npz")
	require.NoError(t, r.Model.Save(path))
	content, err := os.ReadFile(path)
	require.NoError(t, err)
	return content
}

func TestEveryTrainerBeatsLASSO(t *testing.T) {
	p := problem(gaussian(80, 100), sparse, sigma)
	lasso := lassoSNR(t, p)
	for name, s := range quick {
		result := train(t, p, s)
		assert.Greater(t, snr(t, result.Model, heldOut(p)), lasso+1.5, name)
		assert.InDelta(t, snr(t, result.Model, p.Validation), result.ValidationSNR, 0.01, name)
		assert.True(t, result.Model.Network().Layers[0].Spline.Odd(), name)
	}
}

func TestVAMPMatchesTheTruePriorOnAwkwardOperators(t *testing.T) {
	skipIfShort(t)
	deficient := linop.Compose(gaussian(120, 80), linop.Gaussian(newRand(4), 80, 100))
	for name, op := range map[string]linop.Operator{
		"wide": gaussian(70, 100), "square": gaussian(100, 100), "tall": gaussian(150, 100),
		"rank-deficient": deficient, "ill-conditioned": linop.Conditioned(newRand(5), 80, 100, 100),
	} {
		p := problem(op, sparse, sigma)
		bayes, err := solve.VAMP(t.Context(), op, heldOut(p).Y, sparse, sigma)
		require.NoError(t, err)
		want, _ := data.SNR(heldOut(p).X, bayes.X)
		assert.Greater(t, snr(t, train(t, p, learn.Settings{Kind: unroll.VAMP, Layers: 16}).Model, heldOut(p)), want-0.5, name)

		p = problem(op, sparse, 0)
		exact := train(t, p, learn.Settings{Kind: unroll.VAMP, Layers: 16})
		assert.Equal(t, unroll.Float64, exact.Settings.Precision)
		assert.Greater(t, snr(t, exact.Model, heldOut(p)), 100.0, name)
	}
}

type scaled struct {
	data.Sampler
	factor func(i int) float64
}

func (s scaled) Sample(rng *rand.Rand, dst []float64) {
	s.Sampler.Sample(rng, dst)
	for i := range dst {
		dst[i] *= s.factor(i)
	}
}

func TestUnitsDoNotMatter(t *testing.T) {
	skipIfShort(t)
	for name, s := range quick {
		var want float64
		for i, units := range [][2]float64{{1, 1}, {1e-4, 1}, {1, 1e4}, {1e20, 1e-30}} {
			h := linop.Materialize(gaussian(48, 60))
			h.Scale(units[0], h)
			op, err := linop.NewDense(h)
			require.NoError(t, err)
			p := problem(op, scaled{sparse, func(int) float64 { return units[1] }}, sigma*units[0]*units[1])
			if got := snr(t, train(t, p, s).Model, heldOut(p)); i == 0 {
				want = got
			} else {
				assert.InDelta(t, want, got, 0.3, "%s in units %v", name, units)
			}
		}
	}
}

func TestCoresAndFilledInSettingsChangeNoByte(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	p := problem(gaussian(30, 40), sparse, sigma)
	for name, s := range quick {
		runtime.GOMAXPROCS(1)
		first := train(t, p, s)
		runtime.GOMAXPROCS(3)
		assert.Equal(t, modelBytes(t, first), modelBytes(t, train(t, p, first.Settings)), name)
	}
}

func TestResumeEndsInTheSameBytes(t *testing.T) {
	p := problem(gaussian(30, 40), sparse, sigma)
	for _, s := range []learn.Settings{quick["ista"], quick["sgd"], {Kind: unroll.VAMP, Layers: 12}, {Layers: 6, Steps: 40}} {
		want := train(t, p, s)
		for _, stop := range []int{2, 20, 33} {
			ctx, cancel := context.WithCancel(t.Context())
			s.Progress = func(at learn.Progress) {
				if at.Step == stop {
					cancel()
				}
			}
			partial, err := learn.Train(ctx, p, s)
			cancel()
			require.ErrorIs(t, err, context.Canceled)
			require.NotNil(t, partial.Model)
			s = partial.Settings
			s.Resume = partial.Checkpoint
		}
		s.Progress = nil
		got := train(t, p, s)
		assert.Equal(t, modelBytes(t, want), modelBytes(t, got))
		assert.Len(t, got.History, len(want.History))
	}
}

func TestTheStartShowsProgressOnLongSignals(t *testing.T) {
	op, err := linop.NewConvolution([]float64{0.5, 0.5}, 70000, linop.Same)
	require.NoError(t, err)
	source := data.Simulate(op, sparse, sigma)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var stages []string
	_, err = learn.Train(ctx, learn.Problem{Operator: op, Sigma: sigma, Training: source, Validation: source.Draw(newRand(2), 2)},
		learn.Settings{Kind: unroll.FISTA, Layers: 2, Progress: func(at learn.Progress) {
			stages = append(stages, at.Stage)
			cancel()
		}})
	require.ErrorIs(t, err, context.Canceled)
	assert.Equal(t, "starting", stages[0])
}

func TestForeignCheckpointIsRefused(t *testing.T) {
	fresh := func() (learn.Problem, learn.Settings) {
		return problem(gaussian(30, 40), sparse, sigma), learn.Settings{Kind: unroll.ISTA, Layers: 20, Steps: 10}
	}
	var saved []byte
	p, s := fresh()
	s.Checkpoint = func(state []byte) error { saved = state; return nil }
	train(t, p, s)
	for name, apply := range map[string]change{
		"seed":     func(_ *learn.Problem, s *learn.Settings) { s.Seed++ },
		"monotone": func(_ *learn.Problem, s *learn.Settings) { s.Monotone = true },
		"scaling":  func(_ *learn.Problem, s *learn.Settings) { s.Scaling = true },
		"basis":    func(p *learn.Problem, _ *learn.Settings) { p.Basis = unroll.DCT },
		"signals":  func(p *learn.Problem, _ *learn.Settings) { p.Validation.Y.Scale(2, p.Validation.Y) },
		"damaged":  func(_ *learn.Problem, s *learn.Settings) { s.Resume = saved[:len(saved)/2] },
	} {
		p, s := fresh()
		s.Resume = saved
		apply(&p, &s)
		_, err := learn.Train(t.Context(), p, s)
		assert.ErrorContains(t, err, "checkpoint", name)
	}
}

// The fixture was saved at step 20 by the release that brought in its version.
// It must never be regenerated.
func TestCheckpointOfVersion1StillResumes(t *testing.T) {
	s := learn.Settings{
		Kind: unroll.ISTA, Layers: 20, Optimizer: learn.Adam, Steps: 40, Batch: 4, Rate: 0.05,
		Spacing: learn.Geometric, Knots: 12,
	}
	var err error
	s.Resume, err = os.ReadFile("testdata/checkpoint-v1.npz")
	require.NoError(t, err)
	var steps []int
	s.Progress = func(at learn.Progress) { steps = append(steps, at.Step) }
	result := train(t, problem(gaussian(30, 40), sparse, sigma), s)
	assert.Equal(t, 21, steps[0])
	assert.Len(t, result.History, 41)
	assert.Greater(t, result.ValidationSNR, result.History[0].ValidationSNR+1)
}

func TestCheckpointFailureEndsTraining(t *testing.T) {
	full := errors.New("disk full")
	s := quick["ista"]
	s.Checkpoint = func([]byte) error { return full }
	_, err := learn.Train(t.Context(), problem(gaussian(30, 40), sparse, sigma), s)
	require.ErrorIs(t, err, full)
}

func TestAbsurdRateNeverEndsBelowTheStart(t *testing.T) {
	p := problem(gaussian(30, 40), sparse, sigma)
	for _, name := range []string{"ista", "sgd", "fista"} {
		for _, rate := range []float64{3, 1e6} {
			s := quick[name]
			s.Rate = rate
			result := train(t, p, s)
			assert.GreaterOrEqual(t, snr(t, result.Model, p.Validation), result.History[0].ValidationSNR-0.01, name)
			if rate > 3 {
				assert.Less(t, result.History[s.Steps/2].Rate, rate/2, "%s did not lower its rate", name)
			}
		}
	}
}

func TestOneSidedSignalsGetAOneSidedSpline(t *testing.T) {
	p := problem(gaussian(50, 100), data.NonNegative{Sparsity: 0.2}, sigma)
	for _, name := range []string{"fista", "vamp"} {
		s := quick[name]
		free := train(t, p, s)
		assert.Equal(t, learn.Free, free.Settings.Symmetry)
		s.Symmetry = learn.Odd
		assert.Greater(t, free.ValidationSNR, train(t, p, s).ValidationSNR+1, name)
	}
}

func TestConstraintsHoldInEveryLayer(t *testing.T) {
	p := problem(gaussian(30, 40), sparse, sigma)
	for name, s := range quick {
		s.Monotone, s.Slope = true, &bspline.Bounds{Min: -5, Max: 1.05}
		for _, l := range train(t, p, s).Model.Network().Layers {
			assert.True(t, l.Spline.Monotone(), name)
			for u := 0.0; u < 30; u += 0.1 {
				require.LessOrEqual(t, l.Spline.Slope(u), 1.05+1e-9, name)
			}
		}
	}
}

func TestGradientTrainingKeepsOutOfChaosByDefault(t *testing.T) {
	s := quick["fista"]
	s.Start = func(z float64) float64 { return z - 4*min(max(z, -1), 1) }
	for _, l := range train(t, problem(gaussian(30, 40), sparse, sigma), s).Model.Network().Layers {
		assert.GreaterOrEqual(t, l.Spline.Slope(0), -0.5-1e-9)
	}
}

func TestStartIsUsed(t *testing.T) {
	garrote, err := shrink.New("garrote", 1, shrink.Shape{})
	require.NoError(t, err)
	s := learn.Settings{Kind: unroll.ISTA, Layers: 20, Steps: 1, Rate: 1e-12, Start: garrote.Shrink}
	spline := train(t, problem(gaussian(30, 40), sparse, sigma), s).Model.Network().Layers[0].Spline
	assert.InDelta(t, 4-1.0/4, spline.Value(4), 0.01)
}

func TestScalingHelpsCoefficientsOfUnequalSizeInABasis(t *testing.T) {
	op := gaussian(30, 64)
	decaying := scaled{data.BernoulliGaussian{Sparsity: 0.6}, func(i int) float64 { return math.Exp(-float64(i) / 8) }}
	samples := data.Simulate(linop.NewDCT(64), decaying, 0).Draw(newRand(6), 600).Y
	p := learn.Problem{Operator: op, Basis: unroll.DCT, Sigma: sigma, Training: data.Resample(op, samples, sigma)}
	s := quick["vamp"]
	plain := train(t, p, s).ValidationSNR
	s.Scaling = true
	assert.Greater(t, train(t, p, s).ValidationSNR, plain+1)
}

func TestAutoKeepsTheBetterKindAndSaysWhy(t *testing.T) {
	blur, err := linop.NewConvolution([]float64{0.25, 0.25, 0.25, 0.25}, 100, linop.Full)
	require.NoError(t, err)
	offset := linop.Materialize(gaussian(70, 100))
	offset.Apply(func(_, _ int, v float64) float64 { return v + 0.3 }, offset)
	dense, err := linop.NewDense(offset)
	require.NoError(t, err)
	for want, op := range map[unroll.Kind]linop.Operator{unroll.FISTA: blur, unroll.VAMP: dense} {
		p := problem(op, data.BernoulliGaussian{Sparsity: 0.08}, 0.02)
		result := train(t, p, learn.Settings{Layers: 20, Steps: 150, Batch: 16})
		assert.Equal(t, want, result.Model.Network().Kind)
		assert.Contains(t, result.Reason, string(want)+" reached")
		assert.Len(t, result.Candidates, 2)
		assert.Greater(t, snr(t, result.Model, heldOut(p)), lassoSNR(t, p))
	}
}

func TestFISTAGoesDeeperForAnIllConditionedFilter(t *testing.T) {
	skipIfShort(t)
	blur, err := linop.NewConvolution([]float64{0.135, 0.411, 0.8, 1, 0.8, 0.411, 0.135}, 40, linop.Full)
	require.NoError(t, err)
	p := problem(blur, data.BernoulliGaussian{Sparsity: 0.1}, 1e-3)
	s := learn.Settings{Kind: unroll.FISTA, Steps: 5, Batch: 4}
	chosen := train(t, p, s)
	assert.Greater(t, chosen.Settings.Layers, 30)
	assert.Equal(t, modelBytes(t, chosen), modelBytes(t, train(t, p, chosen.Settings)))
	s.Layers = 30
	assert.Greater(t, chosen.ValidationSNR, train(t, p, s).ValidationSNR+3)
}

func TestVAMPOnUniformKnotsResolvesLowNoise(t *testing.T) {
	skipIfShort(t)
	p, s := problem(gaussian(70, 100), sparse, 1e-4), learn.Settings{Kind: unroll.VAMP, Layers: 12}
	want := train(t, p, s).ValidationSNR
	s.Spacing = learn.Uniform
	assert.InDelta(t, want, train(t, p, s).ValidationSNR, 2)
}

type doubledAdjoint struct{ linop.Operator }

func (o doubledAdjoint) Adjoint(dst, y []float64) {
	o.Operator.Adjoint(dst, y)
	floats.Scale(2, dst)
}

// forgetfulMask measures the even samples, but its Adjoint passes all.
type forgetfulMask struct{ n int }

func (o forgetfulMask) Dims() (m, n int)         { return o.n, o.n }
func (o forgetfulMask) Adjoint(dst, y []float64) { copy(dst, y) }
func (o forgetfulMask) Apply(dst, x []float64) {
	for i, v := range x {
		dst[i] = v * float64(1-i%2)
	}
}

func TestAdjointThatForgetsItsMaskIsRefused(t *testing.T) {
	op := forgetfulMask{64}
	p := learn.Problem{Operator: op, Training: data.Simulate(op, data.BernoulliGaussian{Sparsity: 0.1}, 0)}
	_, err := learn.Train(t.Context(), p, learn.Settings{})
	assert.ErrorContains(t, err, "not the transpose")
}

func TestBadProblemsAreRefused(t *testing.T) {
	for message, apply := range map[string]change{
		"needs an operator":       func(p *learn.Problem, _ *learn.Settings) { p.Operator = nil },
		"noise level":             func(p *learn.Problem, _ *learn.Settings) { p.Sigma = math.NaN() },
		"do not fit the 29×40":    func(p *learn.Problem, _ *learn.Settings) { p.Operator = gaussian(29, 40) },
		"no example signals":      func(p *learn.Problem, _ *learn.Settings) { p.Training = &data.Pairs{} },
		"hold some out":           func(p *learn.Problem, _ *learn.Settings) { p.Training, p.Validation = p.Validation, data.Pairs{} },
		"not the transpose":       func(p *learn.Problem, _ *learn.Settings) { p.Operator = doubledAdjoint{p.Operator} },
		"at least 12 knots":       func(_ *learn.Problem, s *learn.Settings) { s.Kind, s.Knots = unroll.VAMP, 4 },
		"knots in all":            func(_ *learn.Problem, s *learn.Settings) { s.Kind, s.Knots = unroll.FISTA, 50_000 },
		"of measurement 2 is NaN": func(p *learn.Problem, _ *learn.Settings) { p.Validation.Y.Set(1, 0, math.NaN()) },
		"all zero": func(p *learn.Problem, _ *learn.Settings) {
			p.Training = data.Resample(p.Operator, mat.NewDense(3, 40, nil), sigma)
		},
		"layers is 1000000000": func(_ *learn.Problem, s *learn.Settings) { s.Layers = 1e9 },
		"unknown optimizer":    func(_ *learn.Problem, s *learn.Settings) { s.Optimizer = "lbfgs" },
		"no slope lies":        func(_ *learn.Problem, s *learn.Settings) { s.Slope = &bspline.Bounds{Min: 2, Max: 1} },
		"is NaN":               func(_ *learn.Problem, s *learn.Settings) { s.Start = math.Sqrt },
	} {
		p, s := problem(gaussian(30, 40), sparse, sigma), quick["ista"]
		apply(&p, &s)
		_, err := learn.Train(t.Context(), p, s)
		assert.ErrorContains(t, err, message)
	}
}
