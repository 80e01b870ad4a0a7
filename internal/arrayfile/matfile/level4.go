package matfile

import (
	"encoding/binary"
	"errors"
	"io"
	"math"
	"strings"

	"github.com/splista/splista/internal/arrayfile/array"
)

// level4Header starts every variable of version 4, which has no signature.
type level4Header struct {
	Type       uint32 // decimal digits: the machine, 0, the type of number and the kind of matrix
	Rows, Cols uint32
	Complex    uint32
	NameSize   uint32
}

const level4HeaderSize = 20

// The kinds of matrices, besides numbers.
const (
	level4Text   = 1
	level4Sparse = 2
)

// level4Numbers are the types of number, as level 5 names them.
var level4Numbers = []uint32{miDouble, miSingle, miInt32, miInt16, miUint16, miUint8}

func (h level4Header) plausible() bool {
	return h.Type < 5000 && h.Complex < 2 && h.NameSize-1 < maxName
}

// level4Order returns the byte order in which start is a header, or nil.
func level4Order(start []byte) binary.ByteOrder {
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		var h level4Header
		if _, err := binary.Decode(start, order, &h); err == nil && h.plausible() {
			return order
		}
	}
	return nil
}

// level4Matrix is the numbers of a variable, which come column by column.
type level4Matrix struct {
	*io.SectionReader
	shape     array.Shape
	number    array.Number
	isComplex bool
}

// level4Variable returns the variable at offset, and the offset of the next.
func (f file) level4Variable(offset int64) (array.Node, int64, error) {
	var h level4Header
	r := io.NewSectionReader(f.r, offset, f.size-offset)
	if err := binary.Read(r, f.order, &h); err != nil {
		return array.Node{}, 0, array.Damaged(err)
	}
	machine, number, kind := h.Type/1000, int(h.Type/10%100), h.Type%10
	switch {
	case !h.plausible() || number >= len(level4Numbers) || kind > level4Sparse || max(h.Rows, h.Cols) > math.MaxInt32:
		return array.Node{}, 0, errNoVariable
	case machine > 1:
		return array.Node{}, 0, errors.New("a MATLAB v4 file with the floats of a VAX or a Cray, which are not read; save it again with save(..., '-v7')")
	}
	name := make([]byte, h.NameSize)
	if _, err := io.ReadFull(r, name); err != nil {
		return array.Node{}, 0, array.Damaged(err)
	}
	m := level4Matrix{shape: array.Shape{int(h.Rows), int(h.Cols)}, number: numbers[level4Numbers[number]], isComplex: h.Complex == 1 && kind != level4Sparse}
	m.number.BigEndian = f.order == binary.BigEndian
	offset += level4HeaderSize + int64(h.NameSize)
	values := int64(m.shape.Values(m.isComplex))
	if values > (f.size-offset)/int64(m.number.Size) {
		return array.Node{}, 0, array.ErrCutShort
	}
	m.SectionReader = io.NewSectionReader(f.r, offset, values*int64(m.number.Size))
	return m.node(strings.TrimRight(string(name), "\x00"), kind), offset + m.Size(), nil
}

func (m level4Matrix) node(name string, kind uint32) array.Node {
	member := array.Member{Name: name, Shape: m.shape}
	switch kind {
	case level4Text:
		member.NotData = "text"
		return array.Node{Member: member}
	case level4Sparse:
		return m.sparseNode(member)
	}
	return array.Node{Member: member, Read: m.read}
}

func (m level4Matrix) read() (a array.Array, err error) {
	if err := checkDense(m.shape, m.isComplex, m.Size()); err != nil {
		return a, err
	}
	a.Shape = m.shape
	if a.Data, err = m.block(0, m.shape); err == nil && m.isComplex {
		a.Imag, err = m.block(m.shape.Len(), m.shape)
	}
	return a, err
}

// block reads an array that starts at the given number.
func (m level4Matrix) block(first int, shape array.Shape) ([]float64, error) {
	f, start := array.NewFiller(shape, true), int64(first)*int64(m.number.Size)
	return f.Data, m.number.Each(io.NewSectionReader(m, start, m.Size()-start), shape.Len(), f.Put)
}

// sparseNode takes m as a table with a row for each entry: its row and column,
// from 1, its real part and any imaginary part. One more row has the shape.
func (m level4Matrix) sparseNode(member array.Member) array.Node {
	count, width := m.shape[0]-1, m.shape[1]
	if count < 0 || width < 3 || width > 4 {
		return array.Refused(member, array.ErrIndices)
	}
	member.Shape = make(array.Shape, 2)
	for j := range member.Shape {
		side, err := m.block(j*(count+1)+count, nil)
		if err != nil || !(side[0] >= 0 && side[0] <= math.MaxInt32) {
			return array.Refused(member, array.ErrIndices)
		}
		member.Shape[j] = int(side[0])
	}
	return array.SparseNode(member, width == 4, m.Size(), func() (_ *array.Sparse, err error) {
		var columns [4][]float64
		err = array.CheckSize(m.shape.Len(), m.Size())
		for j := 0; j < width && err == nil; j++ {
			columns[j], err = m.block(j*(count+1), array.Shape{count})
		}
		if err != nil {
			return nil, err
		}
		for k := range count {
			columns[0][k]--
			columns[1][k]--
		}
		return array.NewSparse(member.Shape, columns[0], columns[1], array.Array{Data: columns[2], Imag: columns[3]})
	})
}
