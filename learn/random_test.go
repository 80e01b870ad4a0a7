package learn_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/learn"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/shrink"
	"github.com/splista/splista/solve"
	"github.com/splista/splista/unroll"
)

var (
	problems = flag.Int("problems", 0, "run this many random problems in place of the usual few")
	effort   = flag.String("effort", "", "the effort for the random problems")
)

// randomOperators make a matrix of about m×n, or a filter, at the given scale.
var randomOperators = []struct {
	name string
	make func(rng *rand.Rand, m, n int, scale float64) (linop.Operator, error)
}{
	{"gaussian", entries(func(rng *rand.Rand, _, _ int) float64 { return rng.NormFloat64() })},
	{"zeros and ones", entries(func(rng *rand.Rand, _, _ int) float64 { return float64(rng.IntN(2)) })},
	{"unequal columns", entries(func(rng *rand.Rand, _, j int) float64 {
		return rng.NormFloat64() * math.Pow(10, math.Sin(float64(j*j)))
	})},
	{"unequal rows", entries(func(rng *rand.Rand, i, _ int) float64 { return rng.NormFloat64() * math.Pow(0.85, float64(i)) })},
	{"cosines", entries(func(_ *rand.Rand, i, j int) float64 { return math.Cos(float64(i*i+1) * (float64(j) + 0.5) * 0.37) })},
	{"blur", filter(func(_ *rand.Rand, k float64) float64 { return math.Exp(-(k - 3) * (k - 3) / 2) }, linop.Same)},
	{"decay", filter(func(_ *rand.Rand, k float64) float64 { return math.Exp(-k / 3) }, linop.Causal)},
	{"random filter", filter(func(rng *rand.Rand, _ float64) float64 { return rng.NormFloat64() }, linop.Full)},
	{"identity", func(_ *rand.Rand, _, n int, _ float64) (linop.Operator, error) {
		return linop.NewIdentity(linop.Shape{Rows: 1, Cols: n}), nil
	}},
	{"mask", func(rng *rand.Rand, _, n int, _ float64) (linop.Operator, error) {
		return linop.NewRandomMask(linop.Shape{Rows: 1, Cols: n}, 0.7, rng.Uint64())
	}},
}

func entries(entry func(rng *rand.Rand, i, j int) float64) func(*rand.Rand, int, int, float64) (linop.Operator, error) {
	return func(rng *rand.Rand, m, n int, scale float64) (linop.Operator, error) {
		h := mat.NewDense(m, n, nil)
		h.Apply(func(i, j int, _ float64) float64 { return scale * entry(rng, i, j) }, h)
		return linop.NewDense(h)
	}
}

func filter(tap func(rng *rand.Rand, k float64) float64, mode linop.Mode) func(*rand.Rand, int, int, float64) (linop.Operator, error) {
	return func(rng *rand.Rand, _, n int, scale float64) (linop.Operator, error) {
		taps := make([]float64, 7)
		for k := range taps {
			taps[k] = scale * tap(rng, float64(k))
		}
		return linop.NewConvolution(taps, n, mode)
	}
}

// randomSignals shape a draw of sparse Gaussian values.
var randomSignals = []struct {
	name  string
	shape func(rng *rand.Rand, x []float64)
}{
	{"sparse", func(*rand.Rand, []float64) {}},
	{"signs", each(func(_ *rand.Rand, v float64) float64 { return v / max(math.Abs(v), 1e-300) })},
	{"positive", each(func(_ *rand.Rand, v float64) float64 { return math.Abs(v) })},
	{"wide range", each(func(rng *rand.Rand, v float64) float64 { return v * math.Exp(rng.NormFloat64()) })},
	{"nearly sparse", each(func(rng *rand.Rand, v float64) float64 { return v + 0.03*rng.NormFloat64() })},
	{"dense", each(func(rng *rand.Rand, _ float64) float64 { return rng.NormFloat64() })},
	{"steps", func(_ *rand.Rand, x []float64) { floats.CumSum(x, x) }},
	{"tones", func(_ *rand.Rand, x []float64) { linop.NewDCT(len(x)).Apply(x, append([]float64(nil), x...)) }},
}

func each(f func(*rand.Rand, float64) float64) func(*rand.Rand, []float64) {
	return func(rng *rand.Rand, x []float64) {
		for j, v := range x {
			x[j] = f(rng, v)
		}
	}
}

type shaped struct {
	sparsity, scale float64
	shape           func(*rand.Rand, []float64)
}

func (s shaped) Sample(rng *rand.Rand, x []float64) {
	data.BernoulliGaussian{Sparsity: s.sparsity}.Sample(rng, x)
	x[rng.IntN(len(x))] = rng.NormFloat64()
	s.shape(rng, x)
	floats.Scale(s.scale, x)
}

// randomProblem has H and x at scales from 1e-6 to 1e6, and an SNR from 5 to 60 dB.
func randomProblem(t *testing.T, seed int) (p learn.Problem, about string) {
	t.Helper()
	rng := rand.New(rand.NewPCG(uint64(seed), 13))
	between := func(low, high float64) float64 { return low + (high-low)*rng.Float64() }
	operator, signal := randomOperators[rng.IntN(len(randomOperators))], randomSignals[rng.IntN(len(randomSignals))]
	n := 16 + rng.IntN(25)
	op, err := operator.make(rng, int(between(0.4, 1.3)*float64(n)), n, math.Pow(10, between(-6, 6)))
	require.NoError(t, err)
	signals, level := shaped{between(0.03, 0.2), math.Pow(10, between(-6, 6)), signal.shape}, between(5, 60)
	noise := data.NoiseLevel(op, data.Simulate(op, signals, 0).Draw(rng, 200).X, level)
	source := data.Simulate(op, signals, noise)
	m, _ := op.Dims()
	return learn.Problem{Operator: op, Sigma: noise, Training: source, Validation: source.Draw(rng, 128)},
		fmt.Sprintf("%s %d×%d, %s at %.2f, %.0f dB", operator.name, m, n, signal.name, signals.sparsity, level)
}

// rivals returns the SNR of the linear estimate, and of LASSO on columns of length 1.
func rivals(t *testing.T, p learn.Problem, test data.Pairs) (linear, lasso float64) {
	t.Helper()
	fitted, err := solve.FitLinear(t.Context(), p.Operator, p.Training.Draw(newRand(4), 2000).X, p.Validation)
	require.NoError(t, err)
	estimate, err := fitted.Apply(t.Context(), test.Y)
	require.NoError(t, err)
	linear, _ = data.SNR(test.X, estimate.X)

	lengths := append([]float64(nil), linop.ColumnNorms(p.Operator)...)
	for j, v := range lengths {
		if v == 0 {
			lengths[j] = 1
		}
	}
	scaled := data.Pairs{X: blockop.Apply(linop.NewDiagonal(lengths), p.Validation.X), Y: p.Validation.Y}
	tuned, err := solve.Tune(t.Context(), blockop.DivideColumns(p.Operator, lengths), scaled, func(lambda float64) (shrink.Penalty, error) {
		return shrink.New("l1", lambda, shrink.Shape{})
	})
	require.NoError(t, err)
	estimate, err = tuned.Apply(t.Context(), test.Y)
	require.NoError(t, err)
	estimate.X.Apply(func(_, j int, v float64) float64 { return v / lengths[j] }, estimate.X)
	lasso, _ = data.SNR(test.X, estimate.X)
	return linear, lasso
}

// To run them all:
//
//	go test ./learn -run RandomProblems -v -timeout 0 -problems 200
func TestRandomProblems(t *testing.T) {
	seeds := []int{2, 7, 16}
	if *problems > 0 {
		seeds = make([]int, *problems)
		for i := range seeds {
			seeds[i] = i + 1
		}
	} else if testing.Short() {
		t.Skip("slow")
	}
	for _, seed := range seeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			p, about := randomProblem(t, seed)
			result, test := train(t, p, learn.Settings{Effort: learn.Effort(*effort)}), p.Training.Draw(newRand(3), 300)
			r, err := result.Model.Recover(t.Context(), test.Y, unroll.Handling{})
			require.NoError(t, err)
			got, _ := data.SNR(test.X, r.X)
			byLayer, err := result.Model.SNRByLayer(t.Context(), test)
			require.NoError(t, err)
			linear, lasso := rivals(t, p, test)
			t.Logf("%s: %s %.2f (%.2f before %d rescues), linear %.2f, LASSO %.2f",
				about, result.Settings.Kind, got, byLayer[len(byLayer)-1], len(r.Rescued), linear, lasso)
			assert.Greater(t, got, max(linear, lasso)-0.5)
		})
	}
}
