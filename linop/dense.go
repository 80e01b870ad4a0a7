package linop

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/numeric"
)

// Dense is an operator given by its entries.
type Dense struct {
	holder //nolint:unused // package ability finds it

	matrix *mat.Dense
}

// NewDense returns the operator of a copy of h. It fails if h is empty or has
// an entry that is not finite.
func NewDense(h mat.Matrix) (*Dense, error) {
	m, n := h.Dims()
	if m == 0 || n == 0 {
		return nil, fault.Inputf("the matrix is empty (%d×%d); it needs at least one row and one column", m, n)
	}
	matrix := mat.DenseCopyOf(h)
	for i := range m {
		if j := numeric.FirstNonFinite(matrix.RawRowView(i)); j >= 0 {
			return nil, fault.Inputf("the matrix has %v in row %d, column %d; every entry must be finite", matrix.At(i, j), i+1, j+1)
		}
	}
	return newDense(matrix), nil
}

func newDense(h *mat.Dense) *Dense {
	d := &Dense{matrix: h}
	m, n := h.Dims()
	return ability.Declare(d, ability.Set{
		ColumnNorms: d.columnNorms,
		Normal:      d.normal,
		Entries:     h,
		Bytes:       8 * int64(m) * int64(n),
		Saved:       ability.Saved{Kind: ability.Dense, Matrix: h},
	})
}

// Matrix returns the operator's own entries, which must not be changed.
// Materialize returns a copy.
func (d *Dense) Matrix() *mat.Dense { return d.matrix }

// Dims returns the number of rows and columns.
func (d *Dense) Dims() (m, n int) { return d.matrix.Dims() }

// Apply sets dst = Hx.
func (d *Dense) Apply(dst, x []float64) {
	checkLengths(d, x, dst)
	for i := range dst {
		dst[i] = kernel.Dot(d.matrix.RawRowView(i), x)
	}
}

// Adjoint sets dst = Hᵀy.
func (d *Dense) Adjoint(dst, y []float64) {
	checkLengths(d, dst, y)
	clear(dst)
	for i, v := range y {
		kernel.Axpby(dst, 1, dst, v, d.matrix.RawRowView(i))
	}
}

// normal sets dst = HᵀHx in one pass over the entries.
func (d *Dense) normal(dst, x []float64) {
	clear(dst)
	for i := range d.matrix.RawMatrix().Rows {
		row := d.matrix.RawRowView(i)
		kernel.Axpby(dst, 1, dst, kernel.Dot(row, x), row)
	}
}

func (d *Dense) columnNorms() []float64 {
	m, n := d.Dims()
	norms := make([]float64, n)
	for i := range m {
		for j, v := range d.matrix.RawRowView(i) {
			norms[j] += v * v
		}
	}
	for j, sum := range norms {
		norms[j] = math.Sqrt(sum)
	}
	return norms
}
