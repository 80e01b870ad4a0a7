package unroll

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/arrayfile/npz"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/noise"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/linop"
)

// maxBaseline bounds the terms of a baseline, far above real use.
const maxBaseline = 64

// Noise says how e differs from white noise around zero. A network works on
// W·P·(y − Mean), with W·P·H as its operator, where P takes out the baseline and W
// is diag(Gains) or Mixing. The zero value is white noise.
type Noise struct {
	// Mean, if not nil, holds the offset of each element of y, or one for all.
	Mean []float64
	// Baseline is the number of terms of a polynomial that each measurement may have
	// added to it: 1 for a constant of its own, and more for a drift.
	Baseline int
	// Gains, if not nil, holds a positive factor for each element of y that makes
	// their noise equal.
	Gains []float64
	// Mixing takes the place of Gains for correlated noise. It is M×M, and must not
	// be changed.
	Mixing *mat.Dense
}

func (e Noise) correction() noise.Correction { return noise.Correction(e) }

func (e Noise) clone() Noise {
	e.Mean, e.Gains = slices.Clone(e.Mean), slices.Clone(e.Gains)
	return e
}

func (e Noise) validate(op linop.Operator) error {
	m, _ := op.Dims()
	rows := e.correction().MixingRows()
	switch {
	case e.Baseline < 0 || e.Baseline > maxBaseline || e.Baseline >= m:
		return fault.Inputf("a baseline of %d terms cannot be fitted to %d measurements", e.Baseline, m)
	case e.Mean != nil && len(e.Mean) != 1 && len(e.Mean) != m || numeric.FirstNonFinite(e.Mean) >= 0:
		return fault.Inputf("the noise's mean must be one finite value, or %d", m)
	case e.Gains != nil && len(e.Gains) != m || slices.ContainsFunc(e.Gains, func(g float64) bool { return !positive(g) }):
		return fault.Inputf("the noise's gains must be %d positive values", m)
	case e.Mixing != nil && (e.Gains != nil || len(rows) != m),
		slices.ContainsFunc(rows, func(row []float64) bool { return len(row) != m || numeric.FirstNonFinite(row) >= 0 }):
		return fault.Inputf("the noise's mixing must be a finite %d×%d matrix, with no gains beside it", m, m)
	}
	return nil
}

func (e Noise) entries() []npz.Entry {
	var entries []npz.Entry
	if e.Mean != nil {
		entries = append(entries, npz.Floats("noise_mean", e.Mean))
	}
	if e.Baseline > 0 {
		entries = append(entries, npz.Int("noise_baseline", int64(e.Baseline)))
	}
	if e.Gains != nil {
		entries = append(entries, npz.Floats("noise_gains", e.Gains))
	}
	if e.Mixing != nil {
		entries = append(entries, npz.Matrix("noise_mixing", e.Mixing))
	}
	return entries
}

func decodeNoise(a *npz.Archive) Noise {
	var e Noise
	if a.Has("noise_mean") {
		e.Mean = a.Floats("noise_mean")
	}
	if a.Has("noise_baseline") {
		e.Baseline = int(a.Int("noise_baseline"))
	}
	if a.Has("noise_gains") {
		e.Gains = a.Floats("noise_gains")
	}
	if a.Has("noise_mixing") {
		e.Mixing = a.Matrix("noise_mixing")
	}
	return e
}
