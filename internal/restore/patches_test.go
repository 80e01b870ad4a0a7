package restore

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/testnet"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

func TestPatchesGiveNearlyTheWholeResult(t *testing.T) {
	blur := mat.NewDense(1, 3, []float64{0.2, 0.7, 0.1})
	for _, shape := range []linop.Shape{{Rows: 1, Cols: 1001}, {Rows: 131, Cols: 250}, {Rows: 9, Cols: 300}} {
		op := must(linop.NewConvolution2D(blur, shape, linop.Open))
		model, y := must(unroll.New(testnet.Filters(t, op, 2))), blockop.Apply(op, randomRows(2, shape.Len()))
		want := must(model.Apply(t.Context(), y))
		got := must(must(New(model).patched(t.Context(), op, 100))(t.Context(), y, 0))
		got.Sub(got, want)
		assert.Less(t, got.Norm(2), 0.01*want.Norm(2), shape)
	}
}
