package text

import (
	"bytes"
	"errors"
	"math"
	"math/cmplx"
	"regexp"
	"strconv"
	"strings"
)

// class is what a cell holds.
type class int

const (
	empty   class = iota
	missing       // NaN, Inf, or a word that stands for no value
	number
	garbled // starts like a number and is none
	word
)

// value is a parsed cell.
type value struct {
	class     class
	re, im    float64
	isComplex bool
	mark      byte // the decimal mark, or 0
	whole     bool // written with neither a mark nor an exponent
}

var (
	missingWord   = regexp.MustCompile(`^(?i)([-+]?(nan(\(\w*\))?|inf|infinity|∞)|na|n/a|<na>|null|none|missing)$`)
	startOfNumber = regexp.MustCompile(`^[-+−.(\[]*\p{Nd}`)
)

func parse(cell []byte) value {
	if len(cell) == 0 {
		return value{class: empty}
	}
	if len(cell) > maxCell {
		return value{class: word}
	}
	if v, ok := parseReal(cell); ok {
		return v
	}
	if minus := []byte("−"); bytes.Contains(cell, minus) {
		return parse(bytes.ReplaceAll(cell, minus, []byte("-")))
	}
	switch {
	case bytes.EqualFold(cell, []byte("true")):
		return value{class: number, re: 1, whole: true}
	case bytes.EqualFold(cell, []byte("false")):
		return value{class: number, whole: true}
	case missingWord.Match(cell), sheetError.Match(cell):
		re, _ := strconv.ParseFloat(string(cell), 64) // for the infinities among them
		return value{class: missing, re: re}
	case !startOfNumber.Match(cell):
		return value{class: word}
	}
	return parseComplex(string(cell))
}

// parseReal takes decimal notation with either mark, and Fortran's D for E.
func parseReal(cell []byte) (value, bool) {
	var buffer [32]byte
	plain, v := buffer[:0], value{class: number, whole: true}
	for i, b := range cell {
		switch {
		case isDigit(b) || b == '-' || b == '+':
		case b == '.' || b == ',' && i > 0 && i+1 < len(cell) && isDigit(cell[i-1]) && isDigit(cell[i+1]):
			v.mark, v.whole, b = b, false, '.'
		case b == 'e' || b == 'E' || b == 'd' || b == 'D':
			v.whole, b = false, 'e'
		default:
			return v, false
		}
		plain = append(plain, b)
	}
	var err error
	if v.re, err = strconv.ParseFloat(string(plain), 64); math.IsInf(v.re, 0) {
		return value{class: missing}, true
	}
	return v, err == nil
}

// parseComplex takes NumPy's (1+2j) and MATLAB's 1+2i.
func parseComplex(cell string) value {
	cell = strings.Replace(cell, "j", "i", 1)
	if !strings.ContainsRune(cell, 'i') {
		return value{class: garbled}
	}
	z, err := strconv.ParseComplex(cell, 128)
	switch {
	case errors.Is(err, strconv.ErrSyntax):
		return value{class: garbled}
	case cmplx.IsInf(z) || cmplx.IsNaN(z):
		return value{class: missing}
	}
	return value{class: number, re: real(z), im: imag(z), isComplex: true}
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

// looksGrouped reports whether a number's mark could instead set off thousands,
// as in 1,234 or 12.500.
func looksGrouped(cell []byte, mark byte) bool {
	before, after, _ := bytes.Cut(bytes.TrimLeft(cell, "+-−"), []byte{mark})
	return len(after) == 3 && isDigit(after[0]) && isDigit(after[1]) && isDigit(after[2]) &&
		len(before) >= 1 && len(before) <= 3 && before[0] != '0'
}
