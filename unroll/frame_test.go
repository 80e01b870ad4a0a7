package unroll_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

func TestFramesThatDifferOnlyInUnitsShareTheirOperator(t *testing.T) {
	h, err := linop.NewDense(mat.NewDense(1, 2, []float64{1, 2}))
	require.NoError(t, err)
	n := unroll.Network{Operator: h, Basis: unroll.DCT, SignalRMS: 1, MeasurementRMS: 2}
	first := n.Frame()
	n.SignalRMS, n.MeasurementRMS = 3, 6
	second := n.Frame()
	assert.Same(t, first.Operator, second.Operator)
	assert.Equal(t, []float64{1, 2, 3, 6}, []float64{first.SignalUnit, first.MeasurementUnit, second.SignalUnit, second.MeasurementUnit})
}
