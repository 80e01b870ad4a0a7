package solve_test

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/solve"
)

// wandering draws 3 plus a Gaussian process with the covariance ratio^|i−j|.
type wandering struct{ ratio float64 }

func (w wandering) Sample(rng *rand.Rand, dst []float64) {
	v := rng.NormFloat64()
	for j := range dst {
		dst[j], v = 3+v, w.ratio*v+math.Sqrt(1-w.ratio*w.ratio)*rng.NormFloat64()
	}
}

// posterior returns the exact posterior mean for each row of y.
func (w wandering) posterior(t *testing.T, op linop.Operator, y *mat.Dense, sigma float64) *mat.Dense {
	m, n := op.Dims()
	h, c := linop.Materialize(op), mat.NewDense(n, n, nil)
	c.Apply(func(i, j int, _ float64) float64 { return math.Pow(w.ratio, math.Abs(float64(i-j))) }, c)
	var cross, auto, gain, centred, x mat.Dense
	cross.Mul(h, c)
	auto.Mul(&cross, h.T())
	for i := range m {
		auto.Set(i, i, auto.At(i, i)+sigma*sigma)
	}
	require.NoError(t, gain.Solve(&auto, &cross))
	centred.Apply(func(_, j int, v float64) float64 { return v - 3*mat.Sum(h.RowView(j)) }, y)
	x.Mul(&centred, &gain)
	x.Apply(func(_, _ int, v float64) float64 { return v + 3 }, &x)
	return &x
}

func fitLinear(t *testing.T, op linop.Operator, source data.Source, examples int) *solve.Linear {
	t.Helper()
	linear, err := solve.FitLinear(t.Context(), op, source.Draw(seeded(1), examples).X, source.Draw(seeded(2), 40))
	require.NoError(t, err)
	return linear
}

func TestLinearUsesTheCovariance(t *testing.T) {
	signals := wandering{0.95}
	for name, op := range operators(t) {
		source := data.Simulate(op, signals, 0.1)
		test := source.Draw(seeded(3), 50)
		best := snr(test.X, signals.posterior(t, op, test.Y, 0.1))
		for examples, loss := range map[int]float64{10: 0.7, 400: 0.15} {
			estimate, err := fitLinear(t, op, source, examples).Apply(t.Context(), test.Y)
			require.NoError(t, err)
			assert.InDelta(t, best, snr(test.X, estimate.X), loss, "%s, %d examples", name, examples)
		}
	}
}

func TestLinearRecoversASubspaceWithoutNoise(t *testing.T) {
	op, basis := linop.Gaussian(seeded(1), 12, 60), linop.Gaussian(seeded(2), 60, 8)
	x := data.Simulate(basis, decaying{1}, 0).Draw(seeded(3), 200).Y
	source := data.Resample(op, x, 0)
	fresh := data.Simulate(basis, decaying{1}, 0).Draw(seeded(4), 10).Y
	estimate, err := fitLinear(t, op, source, 150).Apply(t.Context(), data.Measure(op, fresh, 0, nil))
	require.NoError(t, err)
	assert.Greater(t, snr(fresh, estimate.X), 100.0)
}

func TestAffineIsTheEstimate(t *testing.T) {
	for _, signals := range []data.Sampler{wandering{0.9}, data.NonNegative{Sparsity: 0.3}} {
		op := operators(t)["wide"]
		source := data.Simulate(op, signals, 0.1)
		linear, y := fitLinear(t, op, source, 300), source.Draw(seeded(3), 1).Y
		offset, gain, err := linear.Affine(t.Context())
		require.NoError(t, err)
		var x mat.VecDense
		x.MulVec(gain, y.RowView(0))
		x.AddVec(&x, mat.NewVecDense(len(offset), offset))
		estimate, err := linear.Apply(t.Context(), y)
		require.NoError(t, err)
		assert.InDeltaSlice(t, estimate.X.RawRowView(0), x.RawVector().Data, 1e-4, linear.Name)
	}
}

func TestStationaryNearsThePosteriorAtAnotherSize(t *testing.T) {
	signals, line := wandering{0.95}, linop.Shape{Rows: 1, Cols: 64}
	mask, err := linop.NewRandomMask(line, 0.3, 1)
	require.NoError(t, err)
	all := operators(t)
	for name, op := range map[string]linop.Operator{
		"identity": linop.NewIdentity(line), "mask": mask, "same": all["same"], "wide": all["wide"], "matrix-free": all["matrix-free"],
	} {
		source := data.Simulate(op, signals, 0.2)
		linear, err := solve.FitStationary(t.Context(), op, source.Draw(seeded(1), 200).X, source.Draw(seeded(2), 40))
		require.NoError(t, err)
		if longer, err := linop.Resize(op, linop.Shape{Rows: 1, Cols: 101}); err == nil {
			op = longer
			linear, err = linear.WithOperator(op)
			require.NoError(t, err)
		}
		test := data.Simulate(op, signals, 0.2).Draw(seeded(3), 20)
		estimate, err := linear.Apply(t.Context(), test.Y)
		require.NoError(t, err)
		assert.InDelta(t, snr(test.X, signals.posterior(t, op, test.Y, 0.2)), snr(test.X, estimate.X), 0.25, name)
	}
}

func TestStationaryMatchesTheFullCovarianceOnImages(t *testing.T) {
	shape := linop.Shape{Rows: 12, Cols: 15}
	op, err := linop.NewRandomMask(shape, 0.4, 1)
	require.NoError(t, err)
	source := data.Simulate(op, data.DeadLeaves{Shape: shape}, 0.03)
	training, validation, test := source.Draw(seeded(1), 300).X, source.Draw(seeded(2), 40), source.Draw(seeded(3), 40)
	var errs []float64
	for _, fit := range []func(context.Context, linop.Operator, *mat.Dense, data.Pairs) (*solve.Linear, error){solve.FitLinear, solve.FitStationary} {
		linear, err := fit(t.Context(), op, training, validation)
		require.NoError(t, err)
		estimate, err := linear.Apply(t.Context(), test.Y)
		require.NoError(t, err)
		errs = append(errs, data.NMSE(test.X, estimate.X))
	}
	assert.InDelta(t, errs[0], errs[1], 0.25)
}
