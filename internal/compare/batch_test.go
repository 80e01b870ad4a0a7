package compare

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/linop"
)

func TestBlocksJoinIntoTheirImages(t *testing.T) {
	// Two 3×5 images, in blocks of 2×3 that overhang them by a row and a column.
	b := Batch{Operator: linop.NewIdentity(linop.Shape{Rows: 2, Cols: 3}), Truth: mat.NewDense(2, 15, nil), Shape: linop.Shape{Rows: 3, Cols: 5}}
	first := []float64{1, 2, 3, 6, 7, 8, 4, 5, -1, 9, 10, -1, 11, 12, 13, -1, -1, -1, 14, 15, -1, -1, -1, -1}
	second := slices.Clone(first)
	floats.AddConst(15, second)
	joined := b.join(mat.NewDense(8, 6, slices.Concat(first, second)))
	assert.Equal(t, floats.Span(make([]float64, 30), 1, 30), joined.RawMatrix().Data)
}

func TestOnlyAKnownRangeClips(t *testing.T) {
	truth, shape := []float64{0, 1, 0.5, 0.5}, linop.Shape{Rows: 2, Cols: 2}
	psnr := func(g Greys) float64 {
		return Problem{Greys: &g}.score(truth, []float64{-0.2, 1.2, 0.5, 0.7}, shape).psnr
	}
	assert.InDelta(t, 20, psnr(Greys{White: 1, Clip: true}), 1e-9)
	assert.InDelta(t, 20-10*math.Log10(3), psnr(Greys{White: 1}), 1e-9)
}
