package arrayfile

import (
	"github.com/splista/splista/internal/arrayfile/array"
	"github.com/splista/splista/internal/numeric"
)

// Sparse is a matrix given by its entries.
type Sparse = array.Sparse

// ReadSparse is Read, except that it leaves a sparse matrix sparse. The array then
// has a source and a shape but no data. For any other the second result is nil.
func ReadSparse(spec string, note func(string)) (a Array, sparse *Sparse, err error) {
	a, err = read(spec, note, func(in *input) (Array, error) {
		if !in.isContainer() {
			return in.readReal()
		}
		node, err := in.find()
		switch {
		case err != nil:
			return Array{}, err
		case node.ReadSparse == nil:
			return in.readReal()
		}
		if sparse, err = node.ReadSparse(); err != nil {
			return Array{}, err
		}
		if sparse.Imag != nil {
			return Array{}, errComplex
		}
		if k := numeric.FirstNonFinite(sparse.Data); k >= 0 {
			return Array{}, nonFinite(sparse.Data[k], sparse.Rows[k], sparse.Cols[k])
		}
		return Array{Shape: sparse.Shape}, nil
	})
	return a, sparse, err
}
