package unroll_test

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

func TestNoiseIsTheProblemCorrectedByHand(t *testing.T) {
	const m = 12
	filter, err := linop.NewConvolution([]float64{1, 0.5, -0.2}, m, linop.Same)
	require.NoError(t, err)
	mean, gains, mixing := make([]float64, m), make([]float64, m), gaussian(m, m).Matrix()
	centring := mat.NewDense(m, m, nil)
	for i := range m {
		mean[i], gains[i] = float64(i%3), 1/float64(1+i%4)
		for j := range m {
			centring.Set(i, j, -1.0/m)
		}
		centring.Set(i, i, 1-1.0/m)
	}
	for _, op := range []linop.Operator{gaussian(m, 20), filter} {
		for _, c := range []struct {
			noise  unroll.Noise
			weight mat.Matrix
		}{
			{unroll.Noise{Mean: mean, Gains: gains}, mat.NewDiagDense(m, gains)},
			{unroll.Noise{Mean: mean, Baseline: 1, Mixing: mixing}, mixing},
			{unroll.Noise{Mean: mean, Baseline: 1, Gains: gains}, mat.NewDiagDense(m, gains)},
		} {
			var whole, h, corrected mat.Dense
			if whole.CloneFrom(c.weight); c.noise.Baseline > 0 {
				whole.Mul(c.weight, centring)
			}
			h.Mul(&whole, linop.Materialize(op))
			byHand, err := linop.NewDense(&h)
			require.NoError(t, err)
			y := examples(op, 3).Y
			corrected.Mul(y, whole.T())
			y.Apply(func(_, j int, v float64) float64 { return v + mean[j] + 7*float64(c.noise.Baseline) }, y)
			for _, kind := range kinds {
				n := network(t, kind, byHand)
				want := apply(t, newModel(t, n), &corrected)
				n.Operator, n.Noise = op, c.noise
				path := filepath.Join(t.TempDir(), "model.npz")
				require.NoError(t, newModel(t, n).Save(path))
				loaded, err := unroll.Load(path)
				require.NoError(t, err)
				assert.True(t, mat.EqualApprox(want, apply(t, loaded, y), 1e-6), "%s with %+v", kind, c.noise)
			}
		}
	}
}

func TestNoiseMustFitTheOperator(t *testing.T) {
	n := network(t, unroll.FISTA, gaussian(3, 5))
	for _, n.Noise = range []unroll.Noise{
		{Mean: []float64{1, 2}}, {Baseline: 3}, {Baseline: -1}, {Gains: []float64{1, 0, 1}},
		{Mixing: mat.NewDense(3, 2, nil)}, {Mixing: mat.NewDense(3, 3, nil), Gains: []float64{1, 1, 1}},
	} {
		assert.Error(t, n.Validate(), "%+v", n.Noise)
	}
}
