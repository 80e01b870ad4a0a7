package matfile

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"regexp"

	"github.com/splista/splista/internal/arrayfile/array"
)

var identifier = regexp.MustCompile(`^[A-Za-z]\w{0,62}$`)

// Check refuses a variable that a level 5 file cannot hold.
func Check(name string, shape array.Shape, isComplex bool) error {
	const maxValues = (math.MaxInt32 - 256) / 8
	if !identifier.MatchString(name) {
		return fmt.Errorf("%q is not a MATLAB name; use a letter and then letters, digits or _", name)
	}
	if shape.Values(isComplex) > maxValues {
		return fmt.Errorf("a .mat variable holds at most 2 GiB, and this one is %s; write a .npy file", shape)
	}
	return nil
}

// WriteHeader starts a file with one array of doubles that has passed Check. Its
// real parts must follow column by column, from array.WriteFloats. A vector is
// written as a row.
func WriteHeader(w io.Writer, name string, shape array.Shape, isComplex bool) error {
	if rows, cols := shape.Dims(); len(shape) < 2 {
		shape = array.Shape{rows, cols}
	}
	padded, dims, data := (len(name)+7)&^7, (len(shape)+1)&^1, 8*shape.Len()
	flags, parts := mxDouble, 1
	if isComplex {
		flags, parts = mxDouble|complexFlag, 2
	}
	b := fmt.Appendf(nil, "%-116s", "MATLAB 5.0 MAT-file, written by splista")
	b = append(b, make([]byte, 8)...) // no subsystem data
	b = binary.LittleEndian.AppendUint16(b, level5)
	b = append(b, "IM"...)
	b = appendWords(b, miMatrix, 16+8+4*dims+8+padded+parts*(8+data))
	b = appendWords(b, miUint32, 8, flags, 0)
	b = appendWords(appendWords(b, miInt32, 4*len(shape)), shape...)
	b = append(b, make([]byte, 4*(dims-len(shape)))...)
	b = appendWords(b, miInt8, len(name))
	b = append(append(b, name...), make([]byte, padded-len(name))...)
	b = appendWords(b, miDouble, data)
	_, err := w.Write(b)
	return err
}

// StartImaginary comes after the real parts of a complex array, and before the others.
func StartImaginary(w io.Writer, shape array.Shape) error {
	_, err := w.Write(appendWords(nil, miDouble, 8*shape.Len()))
	return err
}

func appendWords(b []byte, words ...int) []byte {
	for _, word := range words {
		b = binary.LittleEndian.AppendUint32(b, uint32(word))
	}
	return b
}
