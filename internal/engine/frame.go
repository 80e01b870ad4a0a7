package engine

import (
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/noise"
	"github.com/splista/splista/internal/quality"
	"github.com/splista/splista/linop"
)

// Frame relates a user's signal x and measurement y to the coefficients c and
// the measurement that a network works on:
//
//	x = Ψ·diag(Weights)·c·SignalUnit        y′ = W·P·(y − mean)/MeasurementUnit
//
// Ψ is an orthonormal basis, and W·P makes the noise white. Working at unit scale
// keeps float32 clear of overflow and denormals, and makes results independent of
// the user's units.
type Frame struct {
	Basis                       linop.Operator // Ψ; nil for the identity
	Weights                     []float64      // nil for all ones
	SignalUnit, MeasurementUnit float64
	Noise                       *noise.Corrector // nil if y needs no correction
	// Operator is W·P·H·Ψ·diag(Weights). Around sets it.
	Operator linop.Operator

	h      linop.Operator
	origin *Frame // of InUnits, which a cache holds only while it is in use
}

// Around returns the frame with h as its H.
func (f Frame) Around(h linop.Operator) *Frame {
	f.h, f.Operator = h, h
	if f.Noise != nil {
		f.Operator = f.Noise.Operator()
	}
	if f.Basis != nil {
		f.Operator = linop.Compose(f.Operator, f.Basis)
	}
	if f.Weights != nil {
		f.Operator = linop.Compose(f.Operator, linop.NewDiagonal(f.Weights))
	}
	return &f
}

// InUnits returns the frame with other units and the same Operator.
func (f *Frame) InUnits(signal, measurement float64) *Frame {
	if f.SignalUnit == signal && f.MeasurementUnit == measurement {
		return f
	}
	g := *f
	g.SignalUnit, g.MeasurementUnit, g.origin = signal, measurement, f
	return &g
}

// Complex reports whether the coefficients are complex: real parts, then imaginary
// parts. A network then shrinks their magnitudes.
func (f *Frame) Complex() bool { return ability.Of(f.h).Complex.X }

// NoiseUnit is the user's σ at which each real number of the noise has unit scale.
func (f *Frame) NoiseUnit() float64 { return f.MeasurementUnit / ability.NoiseShare(f.h) }

// Gain returns the factor that takes Operator to unit scale.
func (f *Frame) Gain() float64 { return f.SignalUnit / f.MeasurementUnit }

// Scored returns x with zeros outside the operator's window, where an estimate
// does not count. For most operators that is x itself.
func (f *Frame) Scored(x []float64) []float64 {
	top, left, size := linop.Window(f.h)
	if size.Len() == len(x) {
		return x
	}
	scored, cols := make([]float64, len(x)), linop.ShapeOf(f.h).Cols
	for i := range size.Rows {
		at := (top+i)*cols + left
		copy(scored[at:at+size.Cols], x[at:])
	}
	return scored
}

// NewScores returns room to score estimates of the rows of truth after each of
// some layers.
func (f *Frame) NewScores(truth *mat.Dense, layers int) *quality.Scores {
	return quality.NewScores(truth, layers).On(f.Scored)
}
