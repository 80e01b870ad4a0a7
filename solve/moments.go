package solve

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/linop"
)

// correlation estimates Σ Rᵢⱼ² over i ≠ j, as a share of Σ Rⱼⱼ², for the correlation
// matrix R of the signals x. For independent signals a and b, (Σ aⱼbⱼ)² has
// the mean Σ Rᵢⱼ², so R itself is not needed.
func correlation(x *mat.Dense) float64 {
	const mostSignals = 512
	z := spread(x, mostSignals)
	count := rowsOf(z)
	addToRows(z, -1, columnMeans(z))
	scale := meanSquares(z)
	for j, v := range scale {
		scale[j] = 1 / math.Sqrt(positiveOr(v, 1))
	}
	scaleColumns(z, scale)
	products := kernel.Product(z, z.T())
	for a := range count {
		products.Set(a, a, 0)
	}
	all := energy(products.RawMatrix().Data)
	z.MulElem(z, z)
	sums := columnMeans(z)
	diagonal := float64(count*count)*energy(sums) - energy(z.RawMatrix().Data)
	return all/positiveOr(diagonal, 1) - 1
}

// centre returns the mean of the signals x, and x less that mean. The mean's
// pattern is shrunk by the share of it that chance explains.
func centre(x *mat.Dense) (mean []float64, centred *mat.Dense) {
	count, n := x.Dims()
	level := mat.Sum(x) / float64(count*n)
	centred = mat.DenseCopyOf(x)
	floats.AddConst(-level, centred.RawMatrix().Data)
	mean = columnMeans(centred)
	chance := floats.Sum(meanSquares(centred)) / float64(count)
	floats.Scale(max(0, 1-chance/positiveOr(energy(mean), 1)), mean)
	addToRows(centred, -1, mean)
	floats.AddConst(level, mean)
	return mean, centred
}

func columnMeans(a *mat.Dense) []float64 {
	rows, cols := a.Dims()
	means := make([]float64, cols)
	for i := range rows {
		kernel.Axpby(means, 1, means, 1/float64(rows), a.RawRowView(i))
	}
	return means
}

// meanSquares has an entry for each column.
func meanSquares(a *mat.Dense) []float64 {
	rows, cols := a.Dims()
	means, squares := make([]float64, cols), make([]float64, cols)
	for i := range rows {
		kernel.Times(squares, a.RawRowView(i), a.RawRowView(i))
		kernel.Axpby(means, 1, means, 1/float64(rows), squares)
	}
	return means
}

func scaleColumns(a *mat.Dense, by []float64) {
	for i := range rowsOf(a) {
		kernel.Times(a.RawRowView(i), a.RawRowView(i), by)
	}
}

func addToRows(a *mat.Dense, factor float64, v []float64) {
	for i := range rowsOf(a) {
		kernel.Axpby(a.RawRowView(i), 1, a.RawRowView(i), factor, v)
	}
}

// cosines is the orthonormal DCT of signals with a shape.
type cosines struct {
	shape        linop.Shape
	down, across linop.Operator
}

func newCosines(shape linop.Shape) cosines {
	return cosines{shape, linop.NewDCT(shape.Rows), linop.NewDCT(shape.Cols)}
}

func (c cosines) analyse(x *mat.Dense) *mat.Dense    { return c.transform(blockop.Adjoint, x) }
func (c cosines) synthesize(x *mat.Dense) *mat.Dense { return c.transform(blockop.Apply, x) }

func (c cosines) transform(along func(linop.Operator, *mat.Dense) *mat.Dense, x *mat.Dense) *mat.Dense {
	count, n := x.Dims()
	rows, cols := c.shape.Rows, c.shape.Cols
	lines := along(c.across, mat.NewDense(count*rows, cols, mat.DenseCopyOf(x).RawMatrix().Data))
	if rows > 1 {
		lines = transposeEach(along(c.down, transposeEach(lines, rows)), cols)
	}
	return mat.NewDense(count, n, lines.RawMatrix().Data)
}

// transposeEach transposes the images of the given height that are stacked in a.
func transposeEach(a *mat.Dense, height int) *mat.Dense {
	lines, width := a.Dims()
	values := make([]float64, lines*width)
	for line := range lines {
		first := (line-line%height)*width + line%height
		for j, v := range a.RawRowView(line) {
			values[first+j*height] = v
		}
	}
	return mat.NewDense(lines/height*width, height, values)
}
