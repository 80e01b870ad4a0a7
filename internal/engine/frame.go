package engine

import (
	"crypto/sha256"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/memo"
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
	// Operator is W·P·H·Ψ·diag(Weights).
	Operator linop.Operator

	h      linop.Operator
	origin *Frame // of inUnits, which a cache holds only while it is in use
}

// NewFrame returns the frame of a valid network with these fields.
func NewFrame(h linop.Operator, dct bool, weights []float64, e noise.Correction, signalUnit, measurementUnit float64) *Frame {
	build := func() *Frame {
		f := &Frame{Weights: slices.Clone(weights), SignalUnit: signalUnit, MeasurementUnit: measurementUnit, Operator: h, h: h}
		if !e.Idle() {
			f.Noise = e.For(h, nil)
			f.Operator = f.Noise.Operator()
		}
		if dct {
			f.Basis = blockop.DCT(h)
			f.Operator = linop.Compose(f.Operator, f.Basis)
		}
		if f.Weights != nil {
			f.Operator = linop.Compose(f.Operator, linop.NewDiagonal(f.Weights))
		}
		return f
	}
	if ability.Of(h).Entries == nil {
		return build()
	}
	// The stages of a training, and a model at each level of noise, share one product
	// of H with the basis and the weights, and so all that is derived from it.
	name := sha256.Sum256(fmt.Appendln(nil, dct, weights, e.Digest()))
	return memo.Shared(h, string(name[:]), build).inUnits(signalUnit, measurementUnit)
}

// inUnits returns the frame with other units and the same Operator.
func (f *Frame) inUnits(signal, measurement float64) *Frame {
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
