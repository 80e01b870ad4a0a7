package engine

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/linop"
)

// Frame relates a user's signal x and measurement y to the coefficients c and
// the measurement that a network works on:
//
//	x = Ψ·diag(Weights)·c·SignalUnit        y = y′·MeasurementUnit
//
// Ψ is an orthonormal basis. Working at unit scale keeps float32 clear of
// overflow and denormals, and makes results independent of the user's units.
type Frame struct {
	Basis                       linop.Operator // Ψ; nil for the identity
	Weights                     []float64      // nil for all ones
	SignalUnit, MeasurementUnit float64
	// Operator is H·Ψ·diag(Weights). Around sets it.
	Operator linop.Operator
}

// Around returns the frame with h as its H.
func (f Frame) Around(h linop.Operator) *Frame {
	f.Operator = h
	if f.Basis != nil {
		f.Operator = linop.Compose(f.Operator, f.Basis)
	}
	if f.Weights != nil {
		f.Operator = linop.Compose(f.Operator, linop.NewDiagonal(f.Weights))
	}
	return &f
}

// Gain returns the factor that takes Operator to unit scale.
func (f *Frame) Gain() float64 { return f.SignalUnit / f.MeasurementUnit }

// Stage converts signals into and out of a frame. Each goroutine needs its own,
// and each result is valid until the next call of the same method.
type Stage[T kernel.Float] struct {
	frame                      *Frame
	y                          kernel.Block[T]
	row, samples, coefficients []float64
}

// NewStage returns a stage for up to rows measurements at a time.
func NewStage[T kernel.Float](f *Frame, rows int) *Stage[T] {
	m, n := f.Operator.Dims()
	return &Stage[T]{f, kernel.NewBlock[T](rows, m), make([]float64, m), make([]float64, n), make([]float64, n)}
}

// Measurements returns rows first to end−1 of y at unit scale.
func (s *Stage[T]) Measurements(y mat.Matrix, first, end int) kernel.Block[T] {
	block := s.y.Slice(0, end-first)
	for i := range block.Rows {
		kernel.Convert(block.Row(i), mat.Row(s.row, first+i, y), 1/s.frame.MeasurementUnit)
	}
	return block
}

// Samples returns the signal that has the coefficients c.
func (s *Stage[T]) Samples(c []T) []float64 {
	kernel.Convert(s.coefficients, c, s.frame.SignalUnit)
	if s.frame.Weights != nil {
		floats.Mul(s.coefficients, s.frame.Weights)
	}
	if s.frame.Basis == nil {
		return s.coefficients
	}
	s.frame.Basis.Apply(s.samples, s.coefficients)
	return s.samples
}

// Coefficients sets c to the coefficients of the signal x.
func (s *Stage[T]) Coefficients(c []T, x []float64) {
	s.analyse(x)
	if s.frame.Weights != nil {
		floats.Div(s.coefficients, s.frame.Weights)
	}
	kernel.Convert(c, s.coefficients, 1/s.frame.SignalUnit)
}

// Pullback sets r = scale·diag(Weights)·Ψᵀe. But for the unit, that is the
// transpose of Samples, which takes a derivative by samples to coefficients.
func (s *Stage[T]) Pullback(r []T, e []float64, scale float64) {
	s.analyse(e)
	if s.frame.Weights != nil {
		floats.Mul(s.coefficients, s.frame.Weights)
	}
	kernel.Convert(r, s.coefficients, scale)
}

func (s *Stage[T]) analyse(x []float64) {
	if s.frame.Basis == nil {
		copy(s.coefficients, x)
	} else {
		s.frame.Basis.Adjoint(s.coefficients, x)
	}
}
