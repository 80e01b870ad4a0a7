package npy

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/splista/splista/internal/arrayfile/array"
	"github.com/splista/splista/internal/memory"
	"github.com/splista/splista/internal/numeric"
)

// The dtypes of array.WriteFloats, with one number or two for each element.
const (
	Float64    = "<f8"
	Complex128 = "<c16"
)

var errLongDouble = errors.New("the array holds long doubles, whose layout depends on the machine that wrote them; save it with .astype(float)")

// NotData says what the array holds if that is not numbers, and is else empty.
func (h Header) NotData() string {
	kind := strings.TrimLeft(h.Dtype, "<>|=") + " "
	switch kind[0] {
	case 'b', 'i', 'u', 'f', 'c':
		return ""
	case 'O':
		return "Python objects"
	case 'U', 'S', 'a':
		return "text"
	case 'M', 'm':
		return "dates or times"
	case '[', 'V':
		return "records"
	}
	return "an unknown dtype"
}

// Number returns how the numbers are stored. A complex one is two of them.
func (h Header) Number() (n array.Number, isComplex bool, err error) {
	switch what := h.NotData(); what {
	case "":
	case "Python objects":
		return n, false, errors.New("the array holds Python objects, which are never unpickled; save numbers, as with numpy.asarray(x, dtype=float)")
	default:
		return n, false, fmt.Errorf("the array holds %s, not numbers; save a plain array of floats", what)
	}
	kind := strings.TrimLeft(h.Dtype, "<>|=")
	n.Class, n.BigEndian = array.Class(kind[0]), h.Dtype[0] == '>'
	n.Size, _ = strconv.Atoi(kind[1:]) // a size of 0 is refused below
	if isComplex = kind[0] == 'c' && n.Size%8 == 0; isComplex {
		n.Class, n.Size = array.Float, n.Size/2
	}
	sizes := map[array.Class][]int{array.Bool: {1}, array.Int: {1, 2, 4, 8}, array.Uint: {1, 2, 4, 8}, array.Float: {2, 4, 8, 12, 16}}
	switch {
	case !slices.Contains(sizes[n.Class], n.Size):
		return n, false, fmt.Errorf("the dtype %.20q is not known; save the array with .astype(float)", h.Dtype)
	case n.Size > 8 && n.BigEndian:
		return n, false, errLongDouble
	}
	return n, isComplex, nil
}

// CheckLength compares the size of the whole file with what the header says,
// given the bytes in one element.
func (h Header) CheckLength(size int64, element int) error {
	have, want := size-h.Size, float64(h.Shape.Len())*float64(element)
	switch {
	case float64(have) < want:
		return fmt.Errorf("the header claims %s (%s) but %s follow: %w",
			h.Shape, memory.Bytes(want), memory.Bytes(float64(have)), array.ErrCutShort)
	case float64(have) > want:
		return fmt.Errorf("%s follow the array (%s), as when several are saved to one open file; save one a file, or use numpy.savez",
			memory.Bytes(float64(have)-want), h.Shape)
	}
	return nil
}

// Read reads the numbers that follow the header in r. The .npy data is size
// bytes long, header included, and takes stored bytes on disk.
func (h Header) Read(r io.Reader, size, stored int64) (array.Array, error) {
	number, isComplex, err := h.Number()
	if err != nil {
		return array.Array{}, err
	}
	if len(h.Shape.Squeezed()) > 3 {
		return array.Array{}, h.Shape.Check()
	}
	parts := make([]*array.Filler, 1, 2)
	if isComplex {
		parts = parts[:2]
	}
	if err := h.CheckLength(size, len(parts)*number.Size); err != nil {
		return array.Array{}, err
	}
	count := len(parts) * h.Shape.Len()
	if err := array.CheckSize(count, stored); err != nil {
		return array.Array{}, err
	}
	for i := range parts {
		parts[i] = array.NewFiller(h.Shape, h.Fortran)
	}
	this, other := parts[0], parts[len(parts)-1] // real and imaginary parts alternate
	var quadruple exponentWatch
	if number.Size == 16 {
		r = io.TeeReader(r, &quadruple)
	}
	err = each(number, r, count, func(v float64) {
		this.Put(v)
		this, other = other, this
	})
	a := array.Array{Shape: h.Shape, Data: parts[0].Data}
	if isComplex {
		a.Imag = parts[1].Data
	}
	if err == nil && number.Size > 8 && !isExtended(a, quadruple.seen) {
		err = errLongDouble
	}
	return a, err
}

// isExtended reports whether long doubles were in x86's layout. The file does
// not say; those of other machines read as NaN or, if they are round, as zero.
// True zeros have no exponent in the other layout either.
func isExtended(a array.Array, otherExponent bool) bool {
	nonZero := func(v float64) bool { return v != 0 }
	return numeric.FirstNonFinite(a.Data) < 0 && (!otherExponent || slices.ContainsFunc(a.Data, nonZero) || slices.ContainsFunc(a.Imag, nonZero))
}

// exponentWatch looks at the last two bytes of every sixteen, where quadruple
// precision has its exponent and x86 has padding.
type exponentWatch struct {
	at   int
	seen bool
}

func (w *exponentWatch) Write(p []byte) (int, error) {
	for _, b := range p {
		w.seen = w.seen || w.at == 14 && b != 0 || w.at == 15 && b&0x7f != 0
		w.at = (w.at + 1) % 16
	}
	return len(p), nil
}
