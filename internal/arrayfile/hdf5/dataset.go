package hdf5

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/splista/splista/internal/arrayfile/array"
)

// Dataset is an array whose elements have not been read.
type Dataset struct {
	Shape array.Shape // as h5py gives it

	object   *Object
	maxShape []uint64 // to which it may grow; undefined where there is no limit
	element  datatype
}

// Dataset reads the shape and the type of a dataset.
func (o *Object) Dataset() (*Dataset, error) {
	const hasLimits, null, maxRank = 1 << 0, 2, 32
	space, element := o.message(dataspaceMessage), o.message(datatypeMessage)
	d := &Dataset{Shape: array.Shape{}, object: o, element: readDatatype(element)}
	version, rank, flags, kind := space.int(1), space.int(1), space.int(1), space.int(1)
	switch {
	case rank > maxRank:
		return nil, errMalformed
	case version == 1:
		space.skip(4)
	case kind == null:
		d.Shape, d.maxShape = array.Shape{0}, []uint64{0}
		return d, element.err
	}
	for range rank {
		size := space.length()
		d.Shape, d.maxShape = append(d.Shape, toInt(size)), append(d.maxShape, size)
	}
	for i := 0; i < rank && flags&hasLimits != 0; i++ {
		d.maxShape[i] = max(d.maxShape[i], space.length())
	}
	return d, cmp.Or(space.err, element.err)
}

// NotData says what the dataset holds if that is not numbers, and is else empty.
func (d *Dataset) NotData() string { return d.element.notData }

// IsComplex reports whether its numbers are.
func (d *Dataset) IsComplex() bool { return len(d.element.parts) == 2 }

// IsReferences reports whether its elements stand for objects.
func (d *Dataset) IsReferences() bool {
	return d.element.class == referenceClass && d.element.size == d.object.file.addressSize
}

// Read reads the numbers.
func (d *Dataset) Read() (array.Array, error) { return d.read(false) }

// ReadTransposed reads the numbers with the axes in reverse, as MATLAB means them.
func (d *Dataset) ReadTransposed() (array.Array, error) { return d.read(true) }

func (d *Dataset) read(transposed bool) (array.Array, error) {
	t := d.element
	if t.notData != "" {
		return array.Array{}, fmt.Errorf("the dataset holds %s, not numbers; save a plain array of floats", t.notData)
	}
	s, err := d.storage()
	if err != nil {
		return array.Array{}, err
	}
	a, strides := array.Array{Shape: slices.Clone(d.Shape)}, rowMajor(d.Shape)
	if transposed {
		slices.Reverse(a.Shape)
		strides = rowMajor(a.Shape)
		slices.Reverse(strides)
	}
	var parts [2][]float64
	for p, offset := range t.parts {
		parts[p] = make([]float64, d.Shape.Len())
		for i := 0; s.fill != nil && i < len(parts[p]); i++ {
			t.number.Decode(parts[p][i:i+1], s.fill[offset:])
		}
	}
	a.Data, a.Imag = parts[0], parts[1]
	return a, s.scatter(strides, func(at, step int, raw []byte) {
		for ; len(raw) > 0; at, raw = at+step, raw[t.size:] {
			for p, offset := range t.parts {
				t.number.Decode(parts[p][at:at+1], raw[offset:])
			}
		}
	})
}

// References returns the objects that the elements stand for, in the order of
// the file.
func (d *Dataset) References() ([]*Object, error) {
	switch {
	case !d.IsReferences():
		return nil, errMalformed
	case d.Shape.Len() > array.MaxMembers:
		return nil, array.ErrTooMany
	}
	s, err := d.storage()
	if err != nil {
		return nil, err
	}
	size := d.element.size
	c := &cursor{file: d.object.file, data: make([]byte, d.Shape.Len()*size)}
	c.check(s.scatter(rowMajor(d.Shape), func(at, _ int, raw []byte) { copy(c.data[at*size:], raw) }))
	var objects []*Object
	for len(c.data) > 0 {
		o, err := c.file.object(c.address())
		objects = append(objects, o)
		c.check(err)
	}
	return objects, c.err
}

// rowMajor returns the step between neighbours along each axis.
func rowMajor(shape array.Shape) []int {
	strides := make([]int, len(shape))
	for i := range shape {
		strides[i] = shape[i+1:].Len()
	}
	return strides
}
