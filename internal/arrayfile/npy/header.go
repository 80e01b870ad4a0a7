// Package npy reads and writes NumPy's .npy format, through npyio where it can.
// It never unpickles, and it allocates nothing on a header's word alone.
//
// These parts are by hand:
//   - Parsing the header. npyio allocates what one claims, panics on keys in
//     another order, and does not know format version 3.
//   - Padding the header. npyio leaves the numbers unaligned, which slows every
//     use of a file that NumPy maps into memory.
//   - Writing an empty array, to which npyio gives the shape of a scalar.
//   - Reading half precision, long doubles, and Booleans stored as other than 1.
//   - Streams: reading a large array, or a block of one, without a second copy;
//     and writing an array that comes in parts, or column by column.
package npy

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/splista/splista/internal/arrayfile/array"
)

// Magic starts every .npy file.
const Magic = "\x93NUMPY"

// maxHeader is the longest header of format version 1, and far more than an
// array of numbers needs.
const maxHeader = 1<<16 - 1

var errHeader = errors.New("the .npy header is damaged; save the array again with numpy.save")

// Header describes the array that follows it.
type Header struct {
	Dtype   string // NumPy's description, as in "<f8"
	Fortran bool   // the numbers come column by column
	Shape   array.Shape
	Size    int64 // bytes before the first number; set by ReadHeader
}

// ReadHeader reads r up to the first number.
func ReadHeader(r io.Reader) (Header, error) {
	var start [12]byte
	if _, err := io.ReadFull(r, start[:10]); err != nil {
		return Header{}, array.Damaged(err)
	}
	if string(start[:len(Magic)]) != Magic {
		return Header{}, errHeader
	}
	prefix := 10
	switch version := start[6]; version {
	case 1:
	case 2, 3: // these count the header's length in four bytes
		prefix = 12
		if _, err := io.ReadFull(r, start[10:]); err != nil {
			return Header{}, array.Damaged(err)
		}
	default:
		return Header{}, fmt.Errorf(".npy format version %d is not known; versions 1 to 3 are read", version)
	}
	length := binary.LittleEndian.Uint32(start[8:])
	if length > maxHeader {
		return Header{}, errHeader
	}
	dict := make([]byte, length)
	if _, err := io.ReadFull(r, dict); err != nil {
		return Header{}, array.Damaged(err)
	}
	h, err := parseDict(string(dict))
	h.Size = int64(prefix + len(dict))
	return h, err
}

// item matches one entry of the header's Python dictionary. A list, which only
// a structured dtype has, runs to the last bracket.
var item = regexp.MustCompile(`^(?s)\s*u?['"](\w+)['"]\s*:\s*u?('[^']*'|"[^"]*"|True|False|\([^()]*\)|\[.*\])\s*(?:,|$)`)

func parseDict(dict string) (Header, error) {
	dict, opened := strings.CutPrefix(strings.TrimSpace(dict), "{")
	dict, closed := strings.CutSuffix(dict, "}")
	values := make(map[string]string, 3)
	for range 3 {
		match := item.FindStringSubmatch(dict)
		if match == nil {
			return Header{}, errHeader
		}
		values[match[1]], dict = match[2], dict[len(match[0]):]
	}
	order := values["fortran_order"]
	shape, ok := parseShape(values["shape"])
	if !ok || !opened || !closed || strings.TrimSpace(dict) != "" || values["descr"] == "" || order != "True" && order != "False" {
		return Header{}, errHeader
	}
	return Header{Dtype: spellOut(strings.Trim(values["descr"], `'"`)), Fortran: order == "True", Shape: shape}, nil
}

// aliases are NumPy's other names for its types, which other programs write.
// Those whose size depends on the machine are left out.
var aliases = map[string]string{
	"?": "b1", "b": "i1", "h": "i2", "i": "i4", "q": "i8", "B": "u1", "H": "u2", "I": "u4", "Q": "u8",
	"e": "f2", "f": "f4", "d": "f8", "F": "c8", "D": "c16",
	"bool": "b1", "int8": "i1", "int16": "i2", "int32": "i4", "int64": "i8",
	"uint8": "u1", "uint16": "u2", "uint32": "u4", "uint64": "u8",
	"float16": "f2", "float32": "f4", "float64": "f8", "single": "f4", "double": "f8", "float": "f8",
	"complex64": "c8", "complex128": "c16", "complex": "c16",
}

// spellOut returns a dtype as its byte order, class and size.
func spellOut(dtype string) string {
	name := strings.TrimLeft(dtype, "<>|=")
	switch plain, ok := aliases[name]; {
	case !ok:
		return dtype
	case dtype[0] == '>':
		return ">" + plain
	default:
		return "<" + plain
	}
}

func parseShape(tuple string) (array.Shape, bool) {
	const maxDims = 64 // NumPy's own limit
	if !strings.HasPrefix(tuple, "(") {
		return nil, false
	}
	shape := array.Shape{}
	for rest := strings.Trim(tuple, "( )"); rest != ""; {
		var dim string
		dim, rest, _ = strings.Cut(rest, ",")
		n, err := strconv.Atoi(strings.TrimSuffix(strings.TrimSpace(dim), "L")) // Python 2 wrote 3L
		if err != nil || n < 0 || len(shape) == maxDims {
			return nil, false
		}
		shape = append(shape, n)
	}
	return shape, true
}

// Write writes the header in format version 1, padded to a multiple of 64 bytes.
func (h Header) Write(w io.Writer) error {
	dims := make([]string, len(h.Shape))
	for i, d := range h.Shape {
		dims[i] = strconv.Itoa(d)
	}
	tuple, order := strings.Join(dims, ", "), "False"
	if len(dims) == 1 {
		tuple += ","
	}
	if h.Fortran {
		order = "True"
	}
	dict := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': (%s), }", h.Dtype, order, tuple)
	dict += strings.Repeat(" ", 63-(10+len(dict))%64) + "\n"
	start := binary.LittleEndian.AppendUint16([]byte(Magic+"\x01\x00"), uint16(len(dict)))
	_, err := w.Write(append(start, dict...))
	return err
}
