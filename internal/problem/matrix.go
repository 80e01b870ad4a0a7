package problem

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/linop"
)

func describeFile(o config.Operator) string { return o.File }

func describeRandom(o config.Operator) string {
	if o.Condition > 0 {
		return fmt.Sprintf("random matrix of condition %g", o.Condition)
	}
	return string(o.Kind) + " matrix"
}

// randomSize returns that of a random matrix, unless there is no room for it.
func (p *Problem) randomSize(shape linop.Shape) (m, n int, err error) {
	o, n := p.Config.Operator, shape.Len()
	if m = cmp.Or(o.M, int(math.Round(o.Rate*float64(n)))); m < 1 {
		return 0, 0, fault.Inputf("operator.rate %g leaves no measurement of a signal of length %d: raise it", o.Rate, n)
	}
	rows, cols := m*ability.PartsIn(p.complex.Y), n*ability.PartsIn(p.complex.X)
	return m, n, checkMemory(&p.Config, rows, cols, 8*int64(rows)*int64(cols))
}

func (p *Problem) gaussian(shape linop.Shape) (linop.Operator, error) {
	m, n, err := p.randomSize(shape)
	if err != nil {
		return nil, err
	}
	rng := stream(p.Config.Seed, "operator")
	switch condition := p.Config.Operator.Condition; {
	case condition > 0 && p.drawsComplex():
		return withPhases(rng, linop.Conditioned(rng, m, n, condition))
	case condition > 0:
		return linop.Conditioned(rng, m, n, condition), nil
	case p.drawsComplex():
		return complexMatrix(linop.Gaussian(rng, m, n), linop.Gaussian(rng, m, n))
	}
	return linop.Gaussian(rng, m, n), nil
}

func (p *Problem) uniform(shape linop.Shape) (linop.Operator, error) {
	m, n, err := p.randomSize(shape)
	if err != nil {
		return nil, err
	}
	rng, entries := stream(p.Config.Seed, "operator"), make([]float64, m*n)
	for i := range entries {
		entries[i] = rng.Float64()
	}
	return linop.NewDense(mat.NewDense(m, n, entries))
}

func readMatrix(o config.Operator, note func(string)) (linop.Operator, error) {
	h, about, err := arrayfile.ReadOperator(o.File, note)
	if err != nil {
		return nil, fmt.Errorf("operator.file: %w", err)
	}
	if m, n := ability.Samples(h); min(m, n) == 1 {
		return nil, fault.Inputf("operator.file: %s is not a matrix; if it is a filter, give it as operator.kernel", about)
	}
	if isZero(linop.ColumnNorms(h)) {
		return nil, fault.Inputf("operator.file: %s is all zero, so it measures nothing", about)
	}
	return h, nil
}

func rowLength(h *mat.Dense) linop.Shape { return linop.Shape{Rows: 1, Cols: shapeOf(h).Cols} }

func (p *Problem) matrix(linop.Shape) (linop.Operator, error) { return p.loaded, nil }
