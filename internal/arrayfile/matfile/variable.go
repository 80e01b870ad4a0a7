package matfile

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"io"

	"github.com/splista/splista/internal/arrayfile/array"
)

// Classes and flags, from the first word of a variable.
const (
	mxCell   = 1
	mxStruct = 2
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

var otherClasses = map[uint32]string{mxCell: array.Cell, mxStruct: array.Struct, 4: "text", 16: "function handle"}

// variable is a variable whose header has been read.
type variable struct {
	elements
	array.Member
	flags uint32
}

func newVariable(r *io.LimitedReader, order binary.ByteOrder) (*variable, error) {
	v := &variable{elements: elements{r: r, order: order}}
	return v, v.readHeader()
}

func (v *variable) class() uint32 { return v.flags & 0xff }

func (v *variable) isComplex() bool { return v.flags&complexFlag != 0 }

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
	if v.class() == mxStruct && v.Shape.Len() != 1 {
		v.NotData = array.StructArray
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

// readDense reads the numbers of a variable that has passed checkDense.
func (v *variable) readDense() (a array.Array, err error) {
	a.Shape = v.Shape
	if a.Data, err = v.densePart(); err == nil && v.isComplex() {
		a.Imag, err = v.densePart()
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
	if count != v.Shape.Len() && v.flags&logicalFlag != 0 && e.kind == miInt32 {
		return nil, errLeftOver // these are the rows of its entries
	}
	if count != v.Shape.Len() {
		return nil, damaged(fmt.Sprintf("a %s variable holds %d numbers", v.Shape, count))
	}
	f := array.NewFiller(v.Shape, true)
	return f.Data, number.Each(e, count, f.Put)
}
