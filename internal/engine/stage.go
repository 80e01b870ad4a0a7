package engine

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/kernel"
)

// Stage converts signals into and out of a frame. Each goroutine needs its own,
// and each result is valid until the next call of the same method.
type Stage[T kernel.Float] struct {
	frame *Frame
	wide  spread
	y     kernel.Block[T]
	// These are made when first needed, since a large picture needs none.
	row, mixed, samples, coefficients []float64
}

// NewStage returns a stage for up to rows measurements at a time.
func NewStage[T kernel.Float](f *Frame, rows int) *Stage[T] {
	m, _ := f.Operator.Dims()
	return &Stage[T]{frame: f, y: kernel.NewBlock[T](rows, m)}
}

func room(buffer *[]float64, n int) []float64 {
	if *buffer == nil {
		*buffer = make([]float64, n)
	}
	return *buffer
}

func convert[D, S kernel.Float](wide spread, dst []D, src []S, scale float64) {
	if len(dst) <= grain { // spares short signals the closure
		kernel.Convert(dst, src, scale)
		return
	}
	wide.each(len(dst), grain, func(_, from, to int) { kernel.Convert(dst[from:to], src[from:to], scale) })
}

// Measurements returns rows first to end−1 of y, corrected and at unit scale.
func (s *Stage[T]) Measurements(y mat.Matrix, first, end int) kernel.Block[T] {
	block := s.y.Slice(0, end-first)
	for i := range block.Rows {
		convert(s.wide, block.Row(i), s.corrected(y, first+i), 1/s.frame.MeasurementUnit)
	}
	return block
}

func (s *Stage[T]) corrected(y mat.Matrix, i int) []float64 {
	if dense, ok := y.(mat.RawRowViewer); ok && s.frame.Noise == nil {
		return dense.RawRowView(i)
	}
	_, m := y.Dims()
	row := mat.Row(room(&s.row, m), i, y)
	if s.frame.Noise != nil {
		s.frame.Noise.Correct(row, room(&s.mixed, m))
	}
	return row
}

// Samples returns the signal that has the coefficients c.
func (s *Stage[T]) Samples(c []T) []float64 {
	s.SamplesTo(room(&s.samples, len(c)), c)
	return s.samples
}

// SamplesTo sets x to the signal that has the coefficients c.
func (s *Stage[T]) SamplesTo(x []float64, c []T) {
	scaled := x
	if s.frame.Basis != nil {
		scaled = room(&s.coefficients, len(c))
	}
	convert(s.wide, scaled, c, s.frame.SignalUnit)
	if s.frame.Weights != nil {
		floats.Mul(scaled, s.frame.Weights)
	}
	if s.frame.Basis != nil {
		s.frame.Basis.Apply(x, scaled)
	}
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
	if c := room(&s.coefficients, len(x)); s.frame.Basis == nil {
		copy(c, x)
	} else {
		s.frame.Basis.Adjoint(c, x)
	}
}
