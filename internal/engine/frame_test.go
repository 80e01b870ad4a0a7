package engine_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/engine"
	"github.com/splista/splista/internal/noise"
	"github.com/splista/splista/linop"
)

func TestFramesThatDifferOnlyInUnitsShareTheirOperator(t *testing.T) {
	h, err := linop.NewDense(mat.NewDense(1, 2, []float64{1, 2}))
	require.NoError(t, err)
	first := engine.NewFrame(h, true, nil, noise.Correction{}, 1, 2)
	second := engine.NewFrame(h, true, nil, noise.Correction{}, 3, 6)
	assert.Same(t, first.Operator, second.Operator)
	assert.Equal(t, []float64{1, 2, 3, 6}, []float64{first.SignalUnit, first.MeasurementUnit, second.SignalUnit, second.MeasurementUnit})
}
