package npz

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/splista/splista/internal/arrayfile/array"
	"github.com/splista/splista/internal/arrayfile/npy"
)

// List returns the arrays of an .npz file. The parts that scipy.sparse.save_npz
// writes, none of which means anything alone, are one sparse matrix.
func List(r io.ReaderAt, size int64) ([]array.Node, error) {
	f, err := Open(r, size)
	if err != nil {
		return nil, err
	}
	if f.has("format", "text") && f.has("shape", "") && f.has("data", "") &&
		(f.has("indptr", "") || f.has("row", "") || f.has("coords", "") || f.has("offsets", "")) {
		node, err := f.sparseNode()
		return []array.Node{node}, err
	}
	nodes := make([]array.Node, len(f.members))
	for i, m := range f.members {
		nodes[i] = array.Node{Member: m, Read: func() (array.Array, error) { return f.Read(i) }}
	}
	return nodes, nil
}

func (f *File) index(name string) int {
	return slices.IndexFunc(f.members, func(m array.Member) bool { return m.Name == name })
}

func (f *File) has(name, notData string) bool {
	i := f.index(name)
	return i >= 0 && f.members[i].NotData == notData
}

// sparseFormats has, for each of SciPy's formats, the arrays that place the data.
var sparseFormats = map[string]struct {
	indices []string
	build   func(shape array.Shape, indices [][]float64, data array.Array) (*array.Sparse, error)
}{
	"csr": {[]string{"indptr", "indices"}, fromRows},
	"bsr": {[]string{"indptr", "indices"}, fromBlocks},
	"dia": {[]string{"offsets"}, fromDiagonals},
	"csc": {[]string{"indptr", "indices"}, func(shape array.Shape, indices [][]float64, data array.Array) (*array.Sparse, error) {
		return array.SparseByColumn(shape, indices[0], indices[1], data)
	}},
	"coo": {[]string{"row", "col"}, func(shape array.Shape, indices [][]float64, data array.Array) (*array.Sparse, error) {
		return array.NewSparse(shape, indices[0], indices[1], data)
	}},
}

func (f *File) sparseNode() (array.Node, error) {
	const advice = "save a matrix in CSR format, with scipy.sparse.save_npz(name, H.tocsr())"
	var name []byte
	var isComplex bool
	err := visit(f.entries[f.index("format")], func(_ npy.Header, r io.Reader) (err error) {
		name, err = io.ReadAll(io.LimitReader(r, 64))
		return err
	})
	if err == nil {
		err = visit(f.entries[f.index("data")], func(h npy.Header, _ io.Reader) (err error) {
			_, isComplex, err = h.Number()
			return err
		})
	}
	if err != nil {
		return array.Node{}, err
	}
	kind := strings.ReplaceAll(string(name), "\x00", "") // bytes or UTF-32
	format, known := sparseFormats[kind]
	if axes := f.members[f.index("shape")].Shape.Len(); !known || axes != 2 || f.has("coords", "") {
		return array.Node{}, fmt.Errorf("a %d-D SciPy sparse array in the format %q, which is not read; %s", axes, kind, advice)
	}
	sides, err := f.Read(f.index("shape"))
	if err != nil {
		return array.Node{}, err
	}
	m := array.Member{Name: "matrix"}
	for _, side := range sides.Data {
		if !(side >= 0) {
			return array.Node{}, array.ErrIndices
		}
		m.Shape = append(m.Shape, int(min(side, math.MaxInt32)))
	}
	return array.SparseNode(m, isComplex, f.size, func() (*array.Sparse, error) {
		indices, data, err := f.sparseParts(format.indices, isComplex)
		if err != nil {
			return nil, err
		}
		return format.build(m.Shape, indices, data)
	}), nil
}

// sparseParts reads the named indices and the data.
func (f *File) sparseParts(names []string, isComplex bool) (indices [][]float64, data array.Array, err error) {
	// Each entry will need a row and a column besides its value.
	shape := f.members[f.index("data")].Shape
	total := min(shape.Values(isComplex), array.MaxValues) + 2*min(shape.Len(), array.MaxValues)
	if err := array.CheckSize(total, f.size); err != nil {
		return nil, data, err
	}
	for _, name := range append(slices.Clip(names), "data") {
		if !f.has(name, "") {
			return nil, data, array.ErrIndices
		}
		if data = (array.Array{Shape: f.members[f.index(name)].Shape}); data.Shape.Len() > 0 {
			if data, err = f.Read(f.index(name)); err != nil {
				return nil, data, err
			}
		}
		indices = append(indices, data.Data)
	}
	return indices, data, nil
}

func fromRows(shape array.Shape, indices [][]float64, data array.Array) (*array.Sparse, error) {
	s, err := array.SparseByColumn(array.Shape{shape[1], shape[0]}, indices[0], indices[1], data)
	if err == nil {
		s.Shape, s.Rows, s.Cols = shape, s.Cols, s.Rows
	}
	return s, err
}

// fromBlocks takes compressed rows whose entries are small matrices.
func fromBlocks(shape array.Shape, indices [][]float64, data array.Array) (*array.Sparse, error) {
	if len(data.Shape) != 3 || data.Shape[1:].Len() == 0 || len(indices[1]) != data.Shape[0] {
		return nil, array.ErrIndices
	}
	height, width := data.Shape[1], data.Shape[2]
	blocks, err := fromRows(array.Shape{shape[0] / height, shape[1] / width}, indices, data)
	if err != nil {
		return nil, err
	}
	var rows, cols []float64
	for k, top := range blocks.Rows {
		for i := range height * width {
			rows, cols = append(rows, float64(top*height+i/width)), append(cols, float64(blocks.Cols[k]*width+i%width))
		}
	}
	return array.NewSparse(shape, rows, cols, data)
}

// fromDiagonals takes a row of data for each diagonal, in which column j belongs
// to column j of the matrix. What would lie outside it is padding.
func fromDiagonals(shape array.Shape, indices [][]float64, data array.Array) (*array.Sparse, error) {
	if len(data.Shape) != 2 || len(indices[0]) != data.Shape[0] {
		return nil, array.ErrIndices
	}
	var rows, cols []float64
	var kept array.Array
	for k, v := range data.Data {
		j := k % data.Shape[1]
		if i := float64(j) - indices[0][k/data.Shape[1]]; i >= 0 && i < float64(shape[0]) && j < shape[1] {
			rows, cols, kept.Data = append(rows, i), append(cols, float64(j)), append(kept.Data, v)
			if data.Imag != nil {
				kept.Imag = append(kept.Imag, data.Imag[k])
			}
		}
	}
	return array.NewSparse(shape, rows, cols, kept)
}
