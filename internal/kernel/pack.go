package kernel

import (
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/parallel"
)

// slabRows is the most rows of a packed matrix that one pass covers. It keeps
// the matching columns of the signals in the first-level cache.
const slabRows = 512

// Packed is a matrix laid out in the order that the product reads it. It is
// read-only, so goroutines can share it.
//
// The rows are cut into slabs, and each slab into panels one cache line wide,
// the last padded with zeros. A panel's lines are consecutive.
type Packed[T Float] struct {
	rows, cols int
	slabRows   int // rows in every slab but perhaps the last
	panels     int // panels in a slab
	panelSize  int // elements from one panel to the next
	data       []T
}

// Pack returns scale·w, ready for Mul.
func Pack[T Float](w mat.Matrix, scale float64) *Packed[T] {
	rows, cols := w.Dims()
	slabs := (rows + slabRows - 1) / slabRows
	p := &Packed[T]{rows: rows, cols: cols, slabRows: (rows + slabs - 1) / slabs, panels: wholeLines[T](cols) / lanes[T]()}
	// An odd number of lines puts neighbouring panels in different cache sets.
	p.panelSize = (p.slabRows | 1) * lanes[T]()
	p.data = aligned[T](slabs * p.panels * p.panelSize)

	data, rowStep, colStep := strided(w)
	for first := 0; first < rows; first += p.slabRows {
		for col := 0; col < cols; col += lanes[T]() {
			panel := p.panel(first, col/lanes[T]())
			for k := range min(p.slabRows, rows-first) {
				line := panel[k*lanes[T]():][:min(lanes[T](), cols-col)]
				source := data[(first+k)*rowStep+col*colStep:]
				for j := range line {
					line[j] = T(scale * source[j*colStep])
				}
			}
		}
	}
	return p
}

// Dims returns the shape of the matrix.
func (p *Packed[T]) Dims() (rows, cols int) { return p.rows, p.cols }

// panel returns the data from panel i of the slab that starts at row first.
func (p *Packed[T]) panel(first, i int) []T {
	return p.data[(first/p.slabRows*p.panels+i)*p.panelSize:]
}

// strided returns m such that element (i, j) is data[i*rowStep+j*colStep]. It
// copies only what is neither dense nor the transpose of a dense matrix.
func strided(m mat.Matrix) (data []float64, rowStep, colStep int) {
	switch m := m.(type) {
	case mat.RawMatrixer:
		return m.RawMatrix().Data, m.RawMatrix().Stride, 1
	case mat.Transpose:
		data, colStep, rowStep = strided(m.Matrix)
		return data, rowStep, colStep
	default:
		return strided(mat.DenseCopyOf(m))
	}
}

// Product returns a·b, computed on all cores.
func Product(a, b mat.Matrix) *mat.Dense {
	w := Pack[float64](b, 1)
	_, inner := a.Dims()
	mustMatch(inner, w.rows)
	return MapRows(a, w.cols, func(dst, x Block[float64]) { Mul(dst, x, w) })
}

// MapRows returns the matrix with cols columns that f makes from the rows of a.
// It hands f a block of rows at a time, on all cores.
func MapRows(a mat.Matrix, cols int, f func(dst, x Block[float64])) *mat.Dense {
	rows, inner := a.Dims()
	// Very long signals go a few at a time, to bound the scratch space.
	size := max(1, min(48, rows, (1<<20)/max(inner, cols)))
	data, rowStep, colStep := strided(a)
	result := mat.NewDense(rows, cols, nil)
	scratch := make([]struct{ in, out Block[float64] }, parallel.Workers())
	parallel.Ranges(rows, size, func(worker, from, to int) {
		s := &scratch[worker]
		if s.in.Data == nil {
			s.in, s.out = NewBlock[float64](size, inner), NewBlock[float64](size, cols)
		}
		in, out := s.in.Slice(0, to-from), s.out.Slice(0, to-from)
		for i := range in.Rows {
			row, source := in.Row(i), data[(from+i)*rowStep:]
			for j := range row {
				row[j] = source[j*colStep]
			}
		}
		f(out, in)
		for i := range out.Rows {
			result.SetRow(from+i, out.Row(i))
		}
	})
	return result
}
