package arrayfile

import (
	"errors"
	"fmt"
	"io"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/arrayfile/array"
	"github.com/splista/splista/internal/arrayfile/npy"
	"github.com/splista/splista/internal/arrayfile/text"
	"github.com/splista/splista/internal/fault"
)

var errComplex = errors.New("the array is complex, and only real data is supported here; save its real part, or stack the real and imaginary parts")

// Read reads a real array.
func Read(spec string, note func(string)) (Array, error) {
	return read(spec, note, (*input).readReal)
}

// Read is the function of that name, for files that may hold more.
func (allow Allow) Read(spec string, note func(string)) (Array, error) {
	return read(spec, note, func(in *input) (Array, error) {
		if in.gaps = allow.Gaps; allow.Complex {
			return in.read()
		}
		return in.readReal()
	})
}

// ReadTable is Read for a table of functions, in which ±Inf is a value too.
func ReadTable(spec string, note func(string)) (Array, error) {
	return read(spec, note, func(in *input) (Array, error) {
		in.infinities = true
		return in.readReal()
	})
}

// ReadVector reads a real array that is 1-D, one row or one column.
func ReadVector(spec string, note func(string)) ([]float64, error) {
	a, err := Read(spec, note)
	if err != nil {
		return nil, err
	}
	if rows, cols := a.Shape.Dims(); rows > 1 && cols > 1 {
		return nil, fault.Inputf("%s is a matrix; give one row or one column", a)
	}
	return a.Data, nil
}

// ReadComplex reads a complex or real array.
func ReadComplex(spec string, note func(string)) (*mat.CDense, error) {
	a, err := read(spec, note, (*input).read)
	if err != nil {
		return nil, err
	}
	values := make([]complex128, len(a.Data))
	for i, v := range a.Data {
		values[i] = complex(v, 0)
	}
	for i, v := range a.Imag {
		values[i] += complex(0, v)
	}
	rows, cols := a.Shape.Dims()
	return mat.NewCDense(rows, cols, values), nil
}

func read(spec string, note func(string), how func(*input) (Array, error)) (Array, error) {
	a, err := use(spec, note, how)
	a.Source = spec
	return a, err
}

// use opens a file for the length of a call, and names it in any error.
func use[T any](spec string, note func(string), how func(*input) (T, error)) (T, error) {
	var none T
	in, err := open(spec, note)
	if err != nil {
		return none, fault.Inputf("%s: %w", spec, err)
	}
	defer in.file.Close() //nolint:errcheck // only read
	result, err := how(in)
	if err != nil {
		return none, fault.Inputf("%s: %w", spec, err)
	}
	return result, nil
}

func (in *input) readReal() (Array, error) {
	a, err := in.read()
	if err == nil && a.Imag != nil {
		return Array{}, errComplex
	}
	return a, err
}

// read reads a whole scalar, vector or matrix.
func (in *input) read() (Array, error) {
	a, err := in.readStack()
	if err == nil {
		a.Shape, err = a.Shape.Matrix()
	}
	return a, err
}

// readStack reads the whole array and checks what every format must meet.
func (in *input) readStack() (Array, error) {
	a, err := in.decode()
	if err != nil {
		return Array{}, err
	}
	if err := a.Shape.Check(); err != nil {
		return Array{}, err
	}
	for _, part := range [][]float64{a.Data, a.Imag} {
		if i := in.firstFlaw(part); i >= 0 {
			return Array{}, flawAt(a.Shape, i, part[i])
		}
	}
	return a, nil
}

func flawAt(shape array.Shape, i int, v float64) error {
	if matrix, err := shape.Matrix(); err == nil {
		_, cols := matrix.Dims()
		return nonFinite(v, i/cols, i%cols)
	}
	s := shape.Squeezed()
	return fmt.Errorf("element (%d, %d, %d) (counting from 1) is %v; remove or fill in such values", i/s[2]/s[1]+1, i/s[2]%s[1]+1, i%s[2]+1, v)
}

func nonFinite(v float64, row, col int) error {
	return fmt.Errorf("row %d, column %d (counting from 1) is %v; remove or fill in such values", row+1, col+1, v)
}

func (in *input) decode() (Array, error) {
	switch in.format {
	case npyFormat:
		r := in.content()
		h, err := npy.ReadHeader(r)
		if err != nil {
			return Array{}, err
		}
		return h.Read(r, in.size, in.size)
	case mediaFormat:
		return in.mediaArray()
	case npzFormat, matFormat, hdf5Format:
		node, err := in.find()
		if err != nil {
			return Array{}, err
		}
		return node.Read()
	default:
		return text.Parser{Note: in.note, Infinities: in.infinities, Gaps: in.gaps}.Read(in.file, in.size)
	}
}

func (in *input) content() *io.SectionReader { return io.NewSectionReader(in.file, 0, in.size) }
