package restore

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/parallel"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

// operatorFor returns the operator that measured y. It is the last one again if
// that fits, so that what was computed for it is used again.
func (r *Restorer) operatorFor(y []float64, shape linop.Shape, gaps bool) (op linop.Operator, err error) {
	measured, picture := linop.MeasuredShape(r.op)
	switch own := linop.ShapeOf(r.op); {
	case picture && shape != measured && (own.Rows == 1) != (shape.Rows == 1):
		return nil, fault.Inputf("it is %s, but the model is for %s", describe(shape), plural(own))
	case r.FillsGaps() && r.mask != nil && shape != measured:
		return nil, fault.Inputf("its size is %v, but that of the mask %s is %v", shape, r.mask.Source, measured)
	case gaps:
		op, err = r.maskOf(y, shape)
	case shape == measured:
		op = r.op
	case r.FillsGaps():
		return nil, fault.Inputf("its size is %v, and that of the model's own mask %v, so nothing says which samples are missing; give a mask with --mask, or make those samples NaN or transparent", shape, measured)
	case r.last != nil && measuredShape(r.last) == shape:
		op = r.last
	default:
		op, err = linop.ResizeMeasured(r.op, shape)
	}
	if err == nil && op != r.last {
		r.last, r.fitted = op, nil
	}
	return op, err
}

func measuredShape(op linop.Operator) linop.Shape {
	shape, _ := linop.MeasuredShape(op)
	return shape
}

// maskOf returns the mask of the samples that are not NaN.
func (r *Restorer) maskOf(y []float64, shape linop.Shape) (linop.Operator, error) {
	keep := make([]bool, len(y))
	for i, v := range y {
		keep[i] = !math.IsNaN(v) && (r.mask == nil || r.mask.Keep[i])
	}
	switch {
	case r.last != nil && measuredShape(r.last) == shape && slices.Equal(keep, ability.Of(r.last).Selection.Keep):
		return r.last, nil
	case !slices.Contains(keep, true):
		return nil, fault.Inputf("every sample of a signal is missing")
	}
	return linop.NewMask(shape, keep)
}

// fit returns the network on op.
func (r *Restorer) fit(ctx context.Context, op linop.Operator) (applier, error) {
	if r.Instead != nil {
		return func(ctx context.Context, y *mat.Dense, _ float64) (*mat.Dense, error) { return r.Instead(ctx, op, y) }, nil
	}
	if op == r.network.Operator {
		return r.atAnyNoise(r.model), nil
	}
	own, wanted := linop.ShapeOf(r.network.Operator), linop.ShapeOf(op)
	switch filter := filterOf(op); {
	case own != wanted && (r.network.Weights != nil || r.network.Basis == unroll.DCT):
		return nil, fault.Inputf("the model was trained with scaling or in the DCT basis, which ties it to signals of size %v, and this one has size %v; "+
			"train with network.kind: filters, or on signals of this size", own, wanted)
	case r.traits.Bank && worthPatching(op):
		return r.patched(ctx, op, patchSamples)
	case !r.traits.Decomposes || wanted.Len() <= own.Len():
	case filter != nil:
		return r.inParts(ctx, op, filter)
	case wanted.Len() > mostDecomposed:
		return nil, fault.Inputf("a vamp network needs the SVD of its operator, which is too slow at size %v; train with network.kind: filters", wanted)
	}
	return r.on(ctx, op)
}

// inParts is fit for a vamp network and a 1-D signal longer than it learned on.
func (r *Restorer) inParts(ctx context.Context, op linop.Operator, f *ability.Filter) (first applier, err error) {
	if _, n := op.Dims(); n > 2*tileLength(f) {
		first, err = r.tiled(ctx, op, f)
	} else {
		first, err = r.on(ctx, op)
	}
	if err != nil {
		return nil, err
	}
	return r.polished(ctx, first, op, f)
}

func (r *Restorer) on(ctx context.Context, op linop.Operator) (applier, error) {
	model, err := parallel.Await(ctx, func() (*unroll.Model, error) { return r.model.WithOperator(op) })
	if err != nil {
		return nil, err
	}
	return r.atAnyNoise(model), nil
}

// mostDecomposed is the longest signal whose operator's SVD is worth the wait.
const mostDecomposed = 2048

func (r *Restorer) atAnyNoise(model *unroll.Model) applier {
	scaled, level := model, 0.0
	return func(ctx context.Context, y *mat.Dense, sigma float64) (*mat.Dense, error) {
		if sigma == 0 {
			return r.apply(ctx, model, y)
		}
		if sigma != level {
			next, err := model.AtNoise(sigma)
			if err != nil {
				return nil, err
			}
			scaled, level = next, sigma
		}
		return r.apply(ctx, scaled, y)
	}
}

func (r *Restorer) apply(ctx context.Context, model *unroll.Model, y *mat.Dense) (*mat.Dense, error) {
	result, err := model.Recover(ctx, y, r.Handling)
	r.Runs, r.Rescued = r.Runs+y.RawMatrix().Rows, r.Rescued+len(result.Rescued)
	return result.X, err
}
