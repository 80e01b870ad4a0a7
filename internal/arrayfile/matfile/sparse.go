package matfile

import (
	"maps"
	"slices"

	"github.com/splista/splista/internal/arrayfile/array"
	"github.com/splista/splista/internal/arrayfile/hdf5"
)

// readSparse reads the compressed columns of a variable that takes stored bytes
// on disk.
func (v *variable) readSparse(stored int64) (*array.Sparse, error) {
	parts := make([][]float64, 3, 4) // rows, the starts of columns, real and imaginary parts
	if v.isComplex() {
		parts = parts[:4]
	}
	total := 0
	for i := range parts {
		e, err := v.next()
		if err != nil {
			return nil, err
		}
		if i == 2 && v.flags&logicalFlag != 0 && e.kind == miDouble && float64(e.size) < 8*last(parts[1]) {
			e.kind = miUint8 // MATLAB tags these bytes as doubles
		}
		number, count, err := v.number(e)
		if err != nil {
			return nil, err
		}
		total += min(count, array.MaxValues+1)
		if err := array.CheckSize(total, stored); err != nil {
			return nil, err
		}
		// The slice grows with what is there, not with what is claimed.
		if err := number.Each(e, count, func(x float64) { parts[i] = append(parts[i], x) }); err != nil {
			return nil, err
		}
	}
	values := array.Array{Data: parts[2]}
	if v.isComplex() {
		values.Imag = append([]float64{}, parts[3]...)
	}
	return array.SparseByColumn(v.Shape, parts[1], parts[0], values)
}

func last(values []float64) float64 {
	if len(values) == 0 {
		return 0
	}
	return values[len(values)-1]
}

// sparseGroupNode returns a sparse matrix of a v7.3 file, whose group has the same
// compressed columns as datasets. A matrix of zeros has only the starts.
func sparseGroupNode(m array.Member, rows int, group *hdf5.Object) (array.Node, error) {
	children, err := group.Children()
	if err != nil {
		return array.Node{}, err
	}
	parts := map[string]*hdf5.Dataset{"jc": nil, "ir": nil, "data": nil}
	for _, c := range children {
		if _, wanted := parts[c.Name]; wanted && c.Object != nil {
			if parts[c.Name], err = c.Object.Dataset(); err != nil {
				return array.Node{}, err
			}
		}
	}
	if parts["jc"] == nil || parts["jc"].Shape.Len() == 0 {
		return array.Refused(m, array.ErrIndices), nil
	}
	maps.DeleteFunc(parts, func(_ string, d *hdf5.Dataset) bool { return d == nil })
	m.Shape = array.Shape{rows, parts["jc"].Shape.Len() - 1}
	stored := group.FileSize()
	return array.SparseNode(m, parts["data"] != nil && parts["data"].IsComplex(), stored, func() (_ *array.Sparse, err error) {
		total, read := 0, map[string]array.Array{}
		for _, d := range parts {
			total += min(d.Shape.Values(d.IsComplex()), array.MaxValues+1)
		}
		err = array.CheckSize(total, stored)
		for _, name := range slices.Sorted(maps.Keys(parts)) {
			if err == nil {
				read[name], err = parts[name].Read()
			}
		}
		if err != nil {
			return nil, err
		}
		return array.SparseByColumn(m.Shape, read["jc"].Data, read["ir"].Data, read["data"])
	}), nil
}
