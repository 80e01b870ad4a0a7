package problem

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/linop"
)

const windowsAdvice = "recorded pairs can be cut into windows only for the identity and for a convolution with operator.mode: open"

// readMeasuredWholes pairs whole signals with their measurements, in order. If a
// window of y is not the measurement of a window of x, the set becomes rows.
func (r setReader) readMeasuredWholes(ctx context.Context, s *signalSet) (err error) {
	signals := slices.Concat(s.wholes...)
	o := r.Config.Operator
	if o.Kind != config.Identity && (o.Kind != config.Convolution || r.mode(signals[0].Shape) != linop.Open) {
		if r.examples && len(signals) < fewestSignals {
			return fault.Inputf("%s holds %d signals, and at least %d are needed: %s", s.name, len(signals), fewestSignals, windowsAdvice)
		}
		if s.x, err = asRows(s.name, signals); err != nil {
			return err
		}
		s.wholes, s.shape, s.layout = nil, signals[0].Shape, arrayfile.Auto
		return r.readMeasuredRows(ctx, s)
	}
	measured, err := r.readWholes(ctx, s.measurementsName)
	if err != nil {
		return fmt.Errorf("%s: %w", r.measurementsKey, err)
	}
	if !slices.EqualFunc(s.wholes, measured, func(x, y recording) bool { return len(x) == len(y) }) {
		return fault.Inputf("%s holds %d signals but %s holds %d measurements: they must pair up, in the order of their names",
			s.name, len(signals), s.measurementsName, len(slices.Concat(measured...)))
	}
	for i, channels := range s.wholes {
		for k := range channels {
			channels[k].measured = &measured[i][k]
		}
	}
	return nil
}

// asRows returns signals of one size as an array with a row for each.
func asRows(name string, signals []whole) (arrayfile.Array, error) {
	x := mat.NewDense(len(signals), signals[0].Len(), nil)
	for i, w := range signals {
		if w.Shape != signals[0].Shape {
			return arrayfile.Array{}, fault.Inputf("%s is %v but %s is %v, and all must have one size: %s", w.name, w.Shape, signals[0].name, signals[0].Shape, windowsAdvice)
		}
		x.SetRow(i, w.samples)
	}
	a := arrayfile.Matrix(x)
	a.Source = name
	return a, nil
}

// align gives each recorded measurement the size of its signal, so that the
// same window can be cut from both. One that is just the valid part of a
// convolution gets a margin, which no measurement reaches.
func (p *Problem) align(s *signalSet) error {
	top, left, _ := linop.Window(p.op)
	for _, w := range slices.Concat(s.wholes...) {
		switch y := w.measured; {
		case y == nil || y.Shape == w.Shape:
		case y.Shape == scoredShape(p.op, w.Shape):
			*y = y.part(-top, -left, w.Shape)
		default:
			return fault.Inputf("%s is %v, so it is no measurement of %s, which is %v: files pair up in the order of their names", y.name, y.Shape, w.name, w.Shape)
		}
	}
	return nil
}
