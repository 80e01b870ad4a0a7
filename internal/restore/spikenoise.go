package restore

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/solve"
	"github.com/splista/splista/unroll"
)

// forSpikes reports whether the model expects signals that are zero at most samples.
func (r *Restorer) forSpikes() bool {
	return !r.FillsGaps() && (r.network.Sparse || !r.Filters() && r.network.Basis != unroll.DCT)
}

// noiseBesideSpikes returns the noise that LASSO leaves in the signals of the first
// one's size. Large ones give only their middle, which bounds the time.
func (r *Restorer) noiseBesideSpikes(ctx context.Context, signals []arrayfile.Signal) (sigma float64, ok bool) {
	const longest, side, enough = 1 << 13, 1 << 7, 1 << 14 // samples
	shape := shapeOf(signals[0])
	part := linop.Shape{Rows: min(shape.Rows, side), Cols: min(shape.Cols, side)}
	if shape.Rows == 1 {
		part.Cols = min(shape.Cols, longest)
	}
	var y []float64
	for k := 0; k < len(signals); k += max(1, len(signals)*part.Len()/enough) {
		for i := 0; i < part.Rows && shapeOf(signals[k]) == shape; i++ {
			at := (i+(shape.Rows-part.Rows)/2)*shape.Cols + (shape.Cols-part.Cols)/2
			y = append(y, signals[k].Channels[0][at:][:part.Cols]...)
		}
	}
	op, err := r.op, error(nil)
	if f := ability.Of(op).Filter; f != nil && part != shape { // spikes beyond the cut reach into it
		op, err = linop.NewConvolution2D(mat.NewDense(f.Size.Rows, f.Size.Cols, f.Taps), f.X, linop.Open)
	}
	if err == nil {
		op, err = linop.ResizeMeasured(op, part)
	}
	if err != nil {
		return 0, false
	}
	problem := solve.Problem{Operator: op, Y: mat.NewDense(len(y)/part.Len(), part.Len(), y), Missing: slices.ContainsFunc(y, math.IsNaN)}
	_, sigma, err = solve.CrossValidate(ctx, problem, nil)
	return sigma, err == nil && sigma > 0
}
