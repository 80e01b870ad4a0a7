// Package npy reads and writes NumPy's .npy format. It never unpickles, and it
// allocates nothing on a header's word alone.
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
	return Header{Dtype: strings.Trim(values["descr"], `'"`), Fortran: order == "True", Shape: shape}, nil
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
