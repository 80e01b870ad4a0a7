package mri

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/linop"
)

// samples is a scan in the basis that diagonalizes its operator A. They are those
// of an image of mean 0 whose measured part has RMS 1.
type samples struct {
	rows, cols  int
	basis       *blockop.Work[float64]
	power       []float64 // the diagonal of AᵀA
	measured    []float64 // the coefficients of the zero-filled image
	mean, scale float64   // what was taken out; scale is 0 for a constant image
}

func newSamples(scan *Scan) (*samples, error) {
	op, err := linop.NewFourier(linop.Shape{Rows: scan.Rows, Cols: scan.Cols}, scan.Mask)
	if err != nil {
		return nil, err
	}
	form, err := blockop.Diagonalize[float64](op, 1)
	if err != nil {
		return nil, err
	}
	s := &samples{rows: scan.Rows, cols: scan.Cols, basis: form.NewWork(1, false), power: form.Power(), measured: make([]float64, form.Len())}
	root := math.Sqrt(float64(len(scan.Mask)))
	var y []float64
	for i, v := range scan.KSpace {
		if scan.Mask[i] {
			y = append(y, real(v)/root, imag(v)/root)
		}
	}
	if scan.Mask[0] {
		s.mean, y[0], y[1] = y[0]/root, 0, 0
	}
	s.basis.Correlate(asBlock(s.measured), asBlock(y))
	for i, p := range s.power {
		if p > 0 {
			s.measured[i] /= p
		}
	}
	norm := floats.Norm(s.measured, 2)
	if !numeric.Finite(norm*root + s.mean) {
		return nil, fault.Inputf("the k-space is too large to compute with: scale it down")
	}
	if s.scale = norm / root; s.scale > 0 {
		for i := range s.measured {
			s.measured[i] /= s.scale
		}
	}
	return s, nil
}

func asBlock(row []float64) kernel.Block[float64] {
	return kernel.Block[float64]{Rows: 1, Cols: len(row), Stride: len(row), Data: row}
}
