package problem

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/linop"
)

func describeConvolution(o config.Operator) string {
	return strings.TrimSpace(string(o.Mode) + " convolution")
}

func (p *Problem) readKernel() error {
	o := p.Config.Operator
	taps := o.Kernel.Taps
	if o.Kernel.Ricker {
		taps = [][]float64{ricker(o.Frequency * o.Interval)}
	}
	if taps != nil {
		p.pattern = mat.NewDense(len(taps), len(taps[0]), slices.Concat(taps...))
		return nil
	}
	a, err := arrayfile.Allow{Complex: true}.Read(o.Kernel.File, p.note)
	switch {
	case err != nil:
		return fmt.Errorf("operator.kernel: %w", err)
	case isZero(a.Data) && isZero(a.Imag):
		return fault.Inputf("operator.kernel: %s is all zero, so it measures nothing", o.Kernel.File)
	case a.Picture: // which has no scale of its own
		floats.Scale(1/floats.Sum(a.Data), a.Data)
		p.note(o.Kernel.File + ": scaled the picture to a sum of 1, as a blur has")
	}
	if p.pattern = a.Dense(); a.Imag != nil {
		a.Data = a.Imag
		p.imaginary = a.Dense()
	}
	return nil
}

// kernelShape is how far a convolution reaches in signals of a shape: one sample
// for any other operator.
func (p *Problem) kernelShape(signals linop.Shape) linop.Shape {
	if p.pattern == nil {
		return linop.Shape{Rows: 1, Cols: 1}
	}
	size := shapeOf(p.pattern)
	if signals.Rows == 1 {
		return linop.Shape{Rows: 1, Cols: size.Len()}
	}
	return size
}

// mode is open for images, which are windows on a larger scene, unless the config says.
func (p *Problem) mode(signals linop.Shape) linop.Mode {
	if signals.Rows > 1 && !p.complex.Y {
		return cmp.Or(p.Config.Operator.Mode, linop.Open)
	}
	return cmp.Or(p.Config.Operator.Mode, linop.Full)
}

// convolution fills in operator.mode.
func (p *Problem) convolution(shape linop.Shape) (linop.Operator, error) {
	re, err := p.convolutionBy(p.pattern, shape)
	if err != nil || p.imaginary == nil {
		return re, err
	}
	im, err := p.convolutionBy(p.imaginary, shape)
	if err != nil {
		return nil, err
	}
	return linop.NewRealToComplex(re, im)
}

func (p *Problem) convolutionBy(taps *mat.Dense, shape linop.Shape) (linop.Operator, error) {
	mode, size := p.mode(shape), shapeOf(taps)
	p.Config.Operator.Mode = mode
	switch {
	case shape.Rows > 1:
		return linop.NewConvolution2D(taps, shape, mode)
	case min(size.Rows, size.Cols) > 1:
		return nil, fault.Inputf("operator.kernel is %v, but the signals are 1-D: give one row or one column, or the size of an image as signals.shape", size)
	}
	return linop.NewConvolution(taps.RawMatrix().Data, shape.Cols, mode)
}

// ricker samples the wavelet (1 − 2u)·exp(−u), u = (πft)², whose peak frequency
// f is given in cycles per sample. It is cut where it has fallen below 1e-7.
func ricker(f float64) []float64 {
	half := int(math.Ceil(1.5 / f))
	taps := make([]float64, 2*half+1)
	for i := range taps {
		u := math.Pow(math.Pi*f*float64(i-half), 2)
		taps[i] = (1 - 2*u) * math.Exp(-u)
	}
	return taps
}
