package data_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"gonum.org/v1/gonum/stat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/linop"
)

func leaves(seed uint64, rows, cols int) []float64 {
	x := make([]float64, rows*cols)
	data.DeadLeaves{Shape: linop.Shape{Rows: rows, Cols: cols}}.Sample(rand.New(rand.NewPCG(seed, 0)), x)
	return x
}

func TestDeadLeavesAreSeededImagesOfAnyShape(t *testing.T) {
	for _, shape := range [][2]int{{1, 1}, {1, 300}, {70, 3}, {33, 47}} {
		x := leaves(1, shape[0], shape[1])
		assert.Equal(t, x, leaves(1, shape[0], shape[1]))
		assert.NotEqual(t, x, leaves(2, shape[0], shape[1]))
		assert.True(t, slices.Min(x) >= 0 && slices.Max(x) <= 1)
	}
}

// Neighbouring pixels of photographs differ by about 0.015 in the median, and by
// 0.33 once in a hundred. A Gaussian's ratio of the two would be 3.8.
func TestDeadLeavesHaveTheEdgesOfPhotographsEverywhere(t *testing.T) {
	const side, images = 32, 600
	var steps, atEdge []float64
	for seed := range uint64(images) {
		x := leaves(seed, side, side)
		for i := range side {
			steps = append(steps, math.Abs(x[i*side+side/2]-x[i*side+side/2+1]))
			atEdge = append(atEdge, math.Abs(x[i*side]-x[i*side+1]))
		}
	}
	slices.Sort(steps)
	assert.InEpsilon(t, 0.015, stat.Quantile(0.5, stat.Empirical, steps, nil), 0.35)
	assert.InEpsilon(t, 0.33, stat.Quantile(0.99, stat.Empirical, steps, nil), 0.2)
	assert.InEpsilon(t, stat.Mean(steps, nil), stat.Mean(atEdge, nil), 0.12)
}
