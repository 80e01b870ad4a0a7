package data_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
)

func TestScoresLeaveOutZeroSignalsAtAnyScale(t *testing.T) {
	for _, scale := range []float64{1e-200, 1, 1e200} {
		x := mat.NewDense(3, 2, []float64{3, 4, 0, 0, 0, 1})
		estimate := mat.NewDense(3, 2, []float64{3, 4.5, 0.2, 0, 0.01, 1})
		x.Scale(scale, x)
		estimate.Scale(scale, estimate)
		mean, stderr := data.SNR(x, estimate)
		assert.InDelta(t, 30, mean, 1e-9) // 20 dB and 40 dB
		assert.InDelta(t, 10, stderr, 1e-9)
		assert.InDelta(t, 10*math.Log10((0.25+0.04+0.0001)/26), data.NMSE(x, estimate), 1e-9)
	}
}

func TestScoresAreNeverNaN(t *testing.T) {
	row := func(v ...float64) *mat.Dense { return mat.NewDense(1, len(v), v) }
	for name, c := range map[string]struct {
		x, estimate *mat.Dense
		snr         float64
	}{
		"exact":    {row(1, 2), row(1, 2), 313},
		"all zero": {row(0, 0), row(1, 0), 0},
		"NaN":      {row(1, 2), row(math.NaN(), 2), math.Inf(-1)},
	} {
		mean, stderr := data.SNR(c.x, c.estimate)
		assert.Equal(t, c.snr, math.Round(mean), name)
		assert.Zero(t, stderr, name)
		assert.Equal(t, -c.snr, math.Round(data.NMSE(c.x, c.estimate)), name)
	}
}
