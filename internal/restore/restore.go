// Package restore applies a model to pictures and recordings as users have them:
// of any size that its operator allows, in colour, with samples missing, and at
// another level of noise.
package restore

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/engine"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

// Restorer applies one model. It keeps what it made for the last size, so it is
// not safe for concurrent use.
//
// A model for missing samples takes them to be those that are NaN and those
// outside the mask given to SetMask. With neither, it uses its own mask.
type Restorer struct {
	// Watch, if not nil, sees each block of results beside their measurements, with
	// the operator of their size. It may change y.
	Watch func(op linop.Operator, x, y *mat.Dense)
	// Handling is passed to the model. Runs counts the signals, or parts of long ones,
	// that it was run on, and Rescued those among them on which the network failed.
	Handling      unroll.Handling
	Runs, Rescued int

	// Instead, if not nil, recovers each block in place of the model.
	Instead func(ctx context.Context, op linop.Operator, y *mat.Dense) (*mat.Dense, error)

	model   *unroll.Model
	network unroll.Network
	traits  engine.Traits
	op      linop.Operator // the model's own, or that of mask
	mask    *arrayfile.Mask

	last   linop.Operator
	fitted applier // for last; nil until it is needed
}

// An applier recovers a signal from each row of y, whose noise is sigma.
type applier func(ctx context.Context, y *mat.Dense, sigma float64) (*mat.Dense, error)

// New returns a Restorer for a model.
func New(model *unroll.Model) *Restorer {
	network := model.Network()
	traits, _ := engine.TraitsOf(network.Kind) // a model's kind is known
	return &Restorer{model: model, network: network, traits: traits, op: network.Operator}
}

// Operator returns the model's operator, with the mask given to SetMask if any.
func (r *Restorer) Operator() linop.Operator { return r.op }

// Filters reports whether the model has learned filters, as for natural signals.
func (r *Restorer) Filters() bool { return r.traits.Bank }

// FillsGaps reports whether the model is for missing samples of real signals.
func (r *Restorer) FillsGaps() bool {
	can := ability.Of(r.op)
	return can.Masks() && !can.Complex.Y
}

// SetMask replaces the mask of a model for missing samples or part of the DFT.
func (r *Restorer) SetMask(m arrayfile.Mask) (err error) {
	op, shape := r.op, linop.Shape{Rows: m.Rows, Cols: m.Cols}
	switch own := linop.ShapeOf(op); {
	case ability.Of(op).Complex.Y:
		return r.setComplexMask(m)
	case !r.FillsGaps() && ability.Of(op).Frequencies == nil:
		return fault.Inputf("the model was not trained on a mask or on part of the DFT, so it takes no mask")
	case (own.Rows == 1) != (shape.Rows == 1):
		return fault.Inputf("the mask %s is %s, but the model is for %s", m.Source, describe(shape), plural(own))
	case r.mask != nil && own == shape && slices.Equal(r.mask.Keep, m.Keep): // what was made for it still holds
		r.mask = &m
		return nil
	case r.FillsGaps():
		op, err = linop.NewMask(shape, m.Keep)
	default:
		op, err = linop.NewFourier(shape, m.Keep)
	}
	if err == nil {
		r.op, r.mask, r.last, r.fitted = op, &m, nil, nil
	}
	return err
}

func (r *Restorer) setComplexMask(m arrayfile.Mask) (err error) {
	op, can := r.op, ability.Of(r.op)
	switch _, n := ability.Samples(op); {
	case can.DFT == nil && !ability.RealPart(op).Masks():
		return fault.Inputf("the model was not trained on a mask or on part of the DFT, so it takes no mask")
	case len(m.Keep) != n:
		return fault.Inputf("the mask %s has %d values, but the model's complex signals have %d", m.Source, len(m.Keep), n)
	case can.DFT != nil:
		op, err = linop.NewComplexFourier(m.Keep, can.DFT.Inverse)
	default:
		if op, err = linop.NewMask(ability.RealPart(op).Shape, m.Keep); err == nil {
			op, err = blockop.WithSides(op, can.Complex)
		}
	}
	if err == nil {
		r.op, r.last, r.fitted = op, nil, nil
	}
	return err
}

// Rows recovers a signal from each row of y, which has the given shape, and
// returns them with their own. That is the size of y for an open convolution.
// sigma is the level of the noise, or 0 for that of training. y may be changed.
func (r *Restorer) Rows(ctx context.Context, y *mat.Dense, shape linop.Shape, sigma float64) (*mat.Dense, linop.Shape, error) {
	return r.rows(ctx, y, shape, sigma, r.hasGaps(y.RawMatrix().Data))
}

func (r *Restorer) hasGaps(y []float64) bool {
	return r.FillsGaps() && slices.ContainsFunc(y, math.IsNaN)
}

// rows is Rows. If gaps, each row has a mask of its own, even one with no NaN.
func (r *Restorer) rows(ctx context.Context, y *mat.Dense, shape linop.Shape, sigma float64, gaps bool) (*mat.Dense, linop.Shape, error) {
	count, length := y.Dims()
	if !gaps || count == 1 {
		return r.block(ctx, y, shape, sigma, gaps)
	}
	x := mat.NewDense(count, length, nil)
	for i := range count {
		one, _, err := r.block(ctx, numeric.Rows(y, i, i+1), shape, sigma, gaps)
		if err != nil {
			return nil, shape, err
		}
		x.SetRow(i, one.RawRowView(0))
	}
	return x, shape, nil
}

// block recovers signals that share one operator.
func (r *Restorer) block(ctx context.Context, y *mat.Dense, shape linop.Shape, sigma float64, gaps bool) (*mat.Dense, linop.Shape, error) {
	op, err := r.operatorFor(y.RawRowView(0), shape, gaps)
	if err == nil && r.fitted == nil {
		r.fitted, err = r.fit(ctx, op)
	}
	if err != nil {
		return nil, shape, err
	}
	if gaps {
		for i, v := range y.RawRowView(0) {
			if math.IsNaN(v) {
				y.Set(0, i, 0)
			}
		}
	}
	x, err := r.fitted(ctx, y, sigma)
	if err != nil {
		return nil, shape, err
	}
	if r.Watch != nil {
		r.Watch(op, x, y)
	}
	_, _, size := linop.Window(op)
	return blockop.Crop(op, x), size, nil
}

func describe(s linop.Shape) string {
	if s.Rows == 1 {
		return "a 1-D signal of length " + s.String()
	}
	return "an image of " + s.String()
}

func plural(s linop.Shape) string {
	if s.Rows == 1 {
		return "1-D signals"
	}
	return "images"
}
