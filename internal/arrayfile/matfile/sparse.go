package matfile

import (
	"slices"

	"github.com/splista/splista/internal/arrayfile/array"
)

var errSparse = damaged("a sparse matrix's indices are inconsistent")

// sparsePlaces reads the compressed-column indices, and returns the place of
// each stored number in the dense row-major array.
func (v *variable) sparsePlaces() ([]int32, error) {
	rows, cols := v.Shape.Dims()
	places, err := v.indices(rows * cols) // the rows, so far
	if err != nil {
		return nil, err
	}
	starts, err := v.indices(cols + 1)
	if err != nil {
		return nil, err
	}
	if len(starts) != cols+1 || starts[0] != 0 || !slices.IsSorted(starts) || int(starts[cols]) > len(places) {
		return nil, errSparse
	}
	for col := range cols {
		for k := starts[col]; k < starts[col+1]; k++ {
			if places[k] < 0 || int(places[k]) >= rows {
				return nil, errSparse
			}
			places[k] = places[k]*int32(cols) + int32(col) // under array.MaxValues
		}
	}
	return places[:starts[cols]], nil
}

func (v *variable) indices(limit int) ([]int32, error) {
	e, err := v.next()
	if err != nil {
		return nil, err
	}
	number, count, err := v.number(e)
	if err != nil {
		return nil, err
	}
	if count > limit || number.Class == array.Float || number.Size > 4 {
		return nil, errSparse
	}
	indices := make([]int32, 0, count)
	err = number.Each(e, count, func(i float64) { indices = append(indices, int32(int64(i))) })
	return indices, err
}

// sparsePart reads the real or the imaginary part.
func (v *variable) sparsePart(places []int32) ([]float64, error) {
	e, err := v.next()
	if err != nil {
		return nil, err
	}
	if v.flags&logicalFlag != 0 && e.size < 8*len(places) && e.kind == miDouble {
		e.kind = miUint8 // MATLAB tags these bytes as doubles
	}
	number, count, err := v.number(e)
	if err != nil {
		return nil, err
	}
	if count < len(places) || count > v.Shape.Len() {
		return nil, errSparse
	}
	data := make([]float64, v.Shape.Len())
	return data, number.Each(e, count, func(value float64) {
		if len(places) > 0 { // room may be left after the last number
			data[places[0]] += value // SciPy may store a place twice, and means the sum
			places = places[1:]
		}
	})
}
