package npy

import (
	"bufio"
	"bytes"
	"fmt"
	"io"

	npyio "codeberg.org/sbinet/npyio/npy"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/arrayfile/array"
)

// Value is what npyio writes.
type Value interface {
	float64 | []float64 | *mat.Dense | int64 | []int64 | string
}

// Write writes v, which must not be empty, as a .npy file.
func Write[T Value](w io.Writer, v T) error {
	buffer := bufio.NewWriterSize(&realigner{w: w}, 1<<16) // npyio writes a number at a time
	if err := npyio.Write(buffer, v); err != nil {
		return err
	}
	return buffer.Flush()
}

// WriteArray writes a real scalar, vector or matrix as a .npy file.
func WriteArray(w io.Writer, a array.Array) error {
	switch {
	case len(a.Data) == 0:
		return Header{Dtype: Float64, Shape: a.Shape}.Write(w)
	case len(a.Shape) == 0:
		return Write(w, a.Data[0])
	case len(a.Shape) == 1:
		return Write(w, a.Data)
	}
	return Write(w, a.Dense())
}

// realigner passes a file on with its header padded as NumPy pads it. The first
// write must hold the whole header.
type realigner struct {
	w    io.Writer
	done bool
}

func (r *realigner) Write(p []byte) (int, error) {
	if r.done {
		return r.w.Write(p)
	}
	r.done = true
	h, err := ReadHeader(bytes.NewReader(p))
	if err == nil {
		err = h.Write(r.w)
	}
	if err != nil {
		return 0, err
	}
	n, err := r.w.Write(p[h.Size:])
	return int(h.Size) + n, err
}

// ReadInts reads the int64 numbers that follow h in r, whose length has been checked.
func (h Header) ReadInts(r io.Reader) ([]int64, error) { return decode[[]int64](h, r) }

// ReadText is ReadInts for one string.
func (h Header) ReadText(r io.Reader) (string, error) { return decode[string](h, r) }

// decode shows npyio the header only as we would write it.
func decode[T any](h Header, r io.Reader) (v T, err error) {
	var header bytes.Buffer
	if err := h.Write(&header); err != nil {
		return v, err
	}
	if err := npyio.Read(bufio.NewReader(io.MultiReader(&header, r)), &v); err != nil {
		return v, array.Damaged(err)
	}
	return v, nil
}

// wholeValues is the most numbers that npyio reads. It holds them all as stored
// before they can be converted, and takes a quarter longer than a stream does.
const wholeValues = 1 << 18

// each hands count numbers from r to visit, in order.
func each(n array.Number, r io.Reader, count int, visit func(float64)) error {
	order, dtype := "<", fmt.Sprintf("%c%d", n.Class, n.Size)
	if n.BigEndian {
		order = ">"
	}
	read, ok := readers[dtype]
	if !ok || count > wholeValues {
		return n.Each(r, count, visit)
	}
	return read(Header{Dtype: order + dtype, Shape: array.Shape{count}}, r, visit)
}

var readers = map[string]func(Header, io.Reader, func(float64)) error{
	"i1": convert[int8], "i2": convert[int16], "i4": convert[int32], "i8": convert[int64],
	"u1": convert[uint8], "u2": convert[uint16], "u4": convert[uint32], "u8": convert[uint64],
	"f4": convert[float32], "f8": convert[float64],
}

func convert[T int8 | int16 | int32 | int64 | uint8 | uint16 | uint32 | uint64 | float32 | float64](h Header, r io.Reader, visit func(float64)) error {
	values, err := decode[[]T](h, r)
	if err != nil {
		return err
	}
	for _, v := range values {
		visit(float64(v))
	}
	return nil
}
