package noise

import (
	"crypto/sha256"
	"encoding/binary"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/linop"
)

// A Correction turns y = Hx + e into a problem whose noise is white and centred:
//
//	W·P·(y − Mean) = W·P·H·x + white noise
//
// P takes out a baseline, and W is diag(Gains) or Mixing. Its fields are those of
// unroll.Noise, which describes them. The zero value changes nothing.
type Correction struct {
	Mean     []float64
	Baseline int
	Gains    []float64
	Mixing   *mat.Dense
}

// Idle reports whether the correction changes nothing.
func (c Correction) Idle() bool { return c.Mean == nil && !c.ChangesOperator() }

// ChangesOperator reports whether there is a P or a W.
func (c Correction) ChangesOperator() bool {
	return c.Baseline > 0 || c.Gains != nil || c.Mixing != nil
}

// AnySize reports whether the correction suits measurements of any length.
func (c Correction) AnySize() bool { return len(c.Mean) <= 1 && c.Gains == nil && c.Mixing == nil }

// MeanAt returns the offset of element i of y.
func (c Correction) MeanAt(i int) float64 {
	if c.Mean == nil {
		return 0
	}
	return c.Mean[i%len(c.Mean)]
}

// MixingRows returns the rows of Mixing, if any, without copying them.
func (c Correction) MixingRows() [][]float64 {
	var rows [][]float64
	for i := 0; c.Mixing != nil && i < c.Mixing.RawMatrix().Rows; i++ {
		rows = append(rows, c.Mixing.RawRowView(i))
	}
	return rows
}

// Digest returns a hash of the correction's values.
func (c Correction) Digest() []byte {
	hash := sha256.New()
	sizes := []float64{float64(c.Baseline), float64(len(c.Mean)), float64(len(c.Gains))}
	for _, values := range append(c.MixingRows(), c.Mean, c.Gains, sizes) {
		_ = binary.Write(hash, binary.LittleEndian, values) // a hash takes anything
	}
	return hash.Sum(nil)
}

// A Corrector is a Correction of the measurements of one operator. It is immutable.
type Corrector struct {
	Correction
	*Projection

	h linop.Operator
}

// For returns the corrector of h's measurements, of which only those marked in
// keep count. A nil keep stands for all that h measures.
func (c Correction) For(h linop.Operator, keep []bool) *Corrector {
	if mask := ability.Of(h).Selection; keep == nil && mask != nil && c.Baseline > 0 {
		keep = mask.Keep
	}
	return &Corrector{c, ProjectionFor(h, c.Baseline, keep), h}
}

// Correct corrects y in place. Only a Mixing needs the scratch, of y's length.
func (c *Corrector) Correct(y, scratch []float64) {
	for i := 0; c.Mean != nil && i < len(y); i++ {
		y[i] -= c.MeanAt(i)
	}
	c.Apply(y, y)
	if c.Gains != nil {
		kernel.Times(y, y, c.Gains)
	}
	if c.Mixing != nil {
		copy(scratch, y)
		for i := range y {
			y[i] = kernel.Dot(c.Mixing.RawRowView(i), scratch)
		}
	}
}

// Measurements returns the corrected rows of y in a new matrix.
func (c *Corrector) Measurements(y mat.Matrix) *mat.Dense {
	out := mat.DenseCopyOf(y)
	scratch := make([]float64, out.RawMatrix().Cols)
	for i := range out.RawMatrix().Rows {
		c.Correct(out.RawRowView(i), scratch)
	}
	return out
}

// Operator returns W·P·H, with the shapes of H. It is H itself if that is the same.
func (c *Corrector) Operator() linop.Operator {
	op := c.weigh(c.After(c.h))
	if op == c.h {
		return op
	}
	was, can := ability.Of(c.h), *ability.Of(op)
	can.Shape, can.Measured, can.Corner, can.Complex = was.Shape, was.Measured, was.Corner, was.Complex
	if was.Resize != nil && c.AnySize() {
		can.Resize = func(s ability.Shape) (ability.Operator, error) {
			h, err := was.Resize(s)
			if err != nil {
				return nil, err
			}
			return c.For(h, nil).Operator(), nil
		}
	}
	return ability.Declare(&projected{Operator: op}, can)
}

// weigh returns W·op, which is a matrix if op or W is.
func (c *Corrector) weigh(op linop.Operator) linop.Operator {
	switch entries := ability.Of(op).Entries; {
	case c.Mixing != nil:
		mixing, _ := linop.NewDense(c.Mixing) // finite in a valid correction
		return linop.Compose(mixing, op)
	case c.Gains == nil:
		return op
	case entries != nil:
		var scaled mat.Dense
		scaled.Apply(func(i, _ int, v float64) float64 { return c.Gains[i] * v }, entries)
		if matrix, err := linop.NewDense(&scaled); err == nil {
			return matrix
		}
	}
	return linop.Compose(linop.NewDiagonal(c.Gains), op)
}
