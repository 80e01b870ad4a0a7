package matfile

import (
	"cmp"
	"fmt"

	"github.com/splista/splista/internal/arrayfile/array"
)

// Classes and flags, from the first word of a variable.
const (
	mxSparse = 5
	mxDouble = 6
	mxUint64 = 15 // the last numeric class
	mxOpaque = 17

	logicalFlag = 1 << 9
	complexFlag = 1 << 11
)

const (
	maxName = 4096
	maxDims = 64
)

var otherClasses = map[uint32]string{1: "cell array", 2: "struct", 4: "text", 16: "function handle"}

// variable is a variable whose header has been read.
type variable struct {
	elements
	array.Member
	flags uint32
}

func (v *variable) class() uint32 { return v.flags & 0xff }

func (v *variable) readHeader() error {
	flags, err := v.nextBytes(8)
	if err != nil {
		return err
	}
	if len(flags) != 8 {
		return damaged("a variable has no class")
	}
	v.flags = v.order.Uint32(flags)
	if v.class() < mxSparse || v.class() > mxUint64 {
		v.NotData = cmp.Or(otherClasses[v.class()], "object")
	}
	if v.class() != mxOpaque { // tables, strings and the like have no shape here
		if err := v.readShape(); err != nil {
			return err
		}
	}
	name, err := v.nextBytes(maxName)
	v.Name = string(name)
	return err
}

func (v *variable) readShape() error {
	dims, err := v.nextBytes(4 * maxDims)
	if err != nil {
		return err
	}
	if len(dims) == 0 || len(dims)%4 != 0 {
		return damaged("a variable has no shape")
	}
	for ; len(dims) > 0; dims = dims[4:] {
		d := int32(v.order.Uint32(dims))
		if d < 0 {
			return damaged("a variable has a negative size")
		}
		v.Shape = append(v.Shape, int(d))
	}
	return nil
}

// read reads the numbers of a variable that takes stored bytes on disk.
func (v *variable) read(stored int64) (array.Array, error) {
	if v.NotData != "" {
		return array.Array{}, fmt.Errorf("the variable %.60q is not numeric (%s); save the matrix as a variable of its own", v.Name, v.NotData)
	}
	if err := v.Shape.Check(); err != nil {
		return array.Array{}, err
	}
	values, isComplex := v.Shape.Len(), v.flags&complexFlag != 0
	if isComplex && values <= array.MaxValues {
		values *= 2
	}
	if err := array.CheckSize(values, stored); err != nil {
		return array.Array{}, fmt.Errorf("the variable %.60q is %s: %w", v.Name, v.Shape, err)
	}
	part := v.densePart
	if v.class() == mxSparse {
		places, err := v.sparsePlaces()
		if err != nil {
			return array.Array{}, err
		}
		part = func() ([]float64, error) { return v.sparsePart(places) }
	}
	a := array.Array{Shape: v.Shape}
	var err error
	if a.Data, err = part(); err == nil && isComplex {
		a.Imag, err = part()
	}
	return a, err
}

// densePart reads the real or the imaginary part.
func (v *variable) densePart() ([]float64, error) {
	e, err := v.next()
	if err != nil {
		return nil, err
	}
	number, count, err := v.number(e)
	if err != nil {
		return nil, err
	}
	if count != v.Shape.Len() {
		return nil, damaged(fmt.Sprintf("a %s variable holds %d numbers", v.Shape, count))
	}
	f := array.NewFiller(v.Shape, true)
	return f.Data, number.Each(e, count, f.Put)
}
