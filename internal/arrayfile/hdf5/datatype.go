package hdf5

import (
	"bytes"
	"cmp"
	"slices"
	"strings"

	"github.com/splista/splista/internal/arrayfile/array"
)

// The classes of datatypes.
const (
	integerClass = iota
	floatClass
	timeClass
	stringClass
	bitfieldClass
	opaqueClass
	compoundClass
	referenceClass
	enumClass
	variableClass
	arrayClass
)

var otherClasses = map[int]string{
	timeClass:      "dates or times",
	stringClass:    "text",
	bitfieldClass:  "bit fields",
	opaqueClass:    "opaque bytes",
	compoundClass:  "records",
	referenceClass: "references",
	enumClass:      "an enumeration",
	variableClass:  "sequences of varying length",
	arrayClass:     "an array type",
}

// datatype is the way one element is stored.
type datatype struct {
	class   int
	size    int    // bytes
	notData string // what it holds instead of numbers; else empty
	number  array.Number
	parts   []int // where its real part starts, and then its imaginary part if any
}

// readDatatype reads a datatype message, as far as that holds numbers.
func readDatatype(c *cursor) datatype {
	t, version, flags := readPlain(c)
	const variableString = 1
	switch {
	case t.class == enumClass: // h5py's bool; it reads the others as integers too
		if base, _, _ := readPlain(c); base.size == t.size {
			return base
		}
	case t.class == compoundClass && flags&0xffff == 2:
		t.readComplex(c, version)
	case t.class == variableClass && flags&0xf == variableString:
		t.notData = otherClasses[stringClass]
	}
	return t
}

// floatFields are the precision, the place and bits of the exponent, those of the
// mantissa, and the bias, for each size of float.
var floatFields = map[int][6]int{
	2:  {16, 10, 5, 0, 10, 15},
	4:  {32, 23, 8, 0, 23, 127},
	8:  {64, 52, 11, 0, 52, 1023},
	12: {80, 64, 15, 0, 64, 16383},
	16: {80, 64, 15, 0, 64, 16383},
}

// readPlain reads all of an integer or a float, and the start of any other type.
func readPlain(c *cursor) (t datatype, version, flags int) {
	const bigEndian, signed, vax = 1 << 0, 1 << 3, 1 << 6
	first := c.int(1)
	t.class, version, flags, t.size = first&0xf, first>>4, c.int(3), c.int(4)
	t.number, t.parts = array.Number{Class: array.Uint, Size: t.size, BigEndian: flags&bigEndian != 0}, []int{0}
	switch t.class {
	case integerClass:
		if flags&signed != 0 {
			t.number.Class = array.Int
		}
		if offset, precision := c.int(2), c.int(2); offset != 0 || precision != 8*t.size || !slices.Contains([]int{1, 2, 4, 8}, t.size) {
			t.notData = "integers of an unusual width"
		}
	case floatClass:
		t.number.Class = array.Float
		offset, fields := c.int(2), [6]int{c.int(2), c.int(1), c.int(1), c.int(1), c.int(1), c.int(4)}
		if want, ok := floatFields[t.size]; !ok || fields != want || offset != 0 || flags&vax != 0 || t.size > 8 && t.number.BigEndian {
			t.notData = "floats of an unusual layout"
		}
	default:
		t.notData = cmp.Or(otherClasses[t.class], "an unknown type")
	}
	return t, version, flags
}

// partNames says which part of a complex number a record's field is.
var partNames = map[string]int{"r": 0, "re": 0, "real": 0, "i": 1, "im": 1, "imag": 1}

// readComplex makes t complex if its two fields are the parts of a number.
func (t *datatype) readComplex(c *cursor, version int) {
	var numbers [2]array.Number
	parts := make([]int, 2)
	for range 2 {
		nameSize, offsetSize := bytes.IndexByte(c.data, 0)+1, width(uint64(t.size))
		if version < 3 {
			nameSize, offsetSize = padded(nameSize), 4
		}
		part, named := partNames[strings.ToLower(text(c.bytes(nameSize)))]
		offset, rank := c.int(offsetSize), 0
		if version == 1 {
			rank = c.part(28).int(1)
		}
		field, _, _ := readPlain(c)
		if !named || rank != 0 || field.notData != "" || offset > t.size-field.size {
			return
		}
		numbers[part], parts[part] = field.number, offset
	}
	if numbers[0] == numbers[1] && t.size <= 4*numbers[0].Size { // with padding, if any
		t.notData, t.number, t.parts = "", numbers[0], parts
	}
}
