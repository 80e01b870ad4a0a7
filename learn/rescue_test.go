package learn_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/solve"
	"github.com/splista/splista/unroll"
)

// solved returns the SNR of LASSO with its automatic λ.
func solved(t *testing.T, problem solve.Problem, truth *mat.Dense) float64 {
	t.Helper()
	choice, err := solve.Choose(t.Context(), problem, solve.Automatic{})
	require.NoError(t, err)
	result, err := solve.Minimize(t.Context(), choice.Problem, solve.Settings{})
	require.NoError(t, err)
	value, _ := data.SNR(truth, result.X)
	return value
}

// A mishap scales the signals and the noise, and adds an outlier to each measurement.
type mishap struct{ gain, noise, outlier float64 }

func (c mishap) befall(op linop.Operator, test data.Pairs) (x, y *mat.Dense) {
	m, _ := op.Dims()
	x, y = new(mat.Dense), new(mat.Dense)
	x.Scale(c.gain, test.X)
	y.Apply(func(i, j int, v float64) float64 {
		if v = c.gain*v + c.noise*(test.Y.At(i, j)-v); j == 7*i%m {
			return v + c.outlier
		}
		return v
	}, blockop.Apply(op, test.X))
	return x, y
}

func TestANetworkIsNeverFarBehindTheSolver(t *testing.T) {
	const m, count = 48, 12
	op := gaussian(m, 80)
	p := problem(op, rare, sigma)
	model, test := train(t, p, quick["fista"]).Model, p.Training.Draw(newRand(6), count)
	for _, c := range []struct {
		name                         string
		gain, noise, outlier, offset float64
		missing                      bool
	}{
		{name: "ordinary", gain: 1, noise: 1},
		{name: "quiet", gain: 0.1, noise: 1},
		{name: "all quiet", gain: 0.1, noise: 0.1},
		{name: "twice as loud", gain: 2, noise: 1},
		{name: "loud", gain: 30, noise: 1},
		{name: "noisy", gain: 1, noise: 10},
		{name: "outlier", gain: 1, noise: 1, outlier: 2},
		{name: "offset", gain: 1, noise: 1, offset: 0.5},
		{name: "missing", gain: 1, noise: 1, missing: true},
	} {
		t.Run(c.name, func(t *testing.T) {
			x, y := mishap{c.gain, c.noise, c.outlier}.befall(op, test)
			y.Apply(func(i, j int, v float64) float64 {
				if c.missing && (i+j)%8 == 0 {
					return math.NaN()
				}
				return v + c.offset
			}, y)
			r, err := model.Recover(t.Context(), y, unroll.Handling{Missing: c.missing})
			require.NoError(t, err)
			got, _ := data.SNR(x, r.X)
			right := solved(t, solve.Problem{Operator: op, Y: y, Missing: c.missing}, x)
			t.Logf("%.1f dB against %.1f, with %d rescued", got, right, len(r.Rescued))
			assert.Greater(t, got, right-1)

			raw, err := model.Recover(t.Context(), y, unroll.Handling{Missing: c.missing, NoRescue: true})
			require.NoError(t, err)
			for i := range count {
				assert.Equal(t, slices.Contains(r.Rescued, i), !slices.Equal(r.X.RawRowView(i), raw.X.RawRowView(i)))
			}
			if c.name == "ordinary" {
				assert.LessOrEqual(t, len(r.Rescued), 1)
			}
		})
	}
}
