package text

import (
	"bytes"
	"io"
	"math"
	"slices"
	"strconv"
)

// Writer writes a table's numbers as they come, row by row.
type Writer struct {
	w            io.Writer
	delimiter    byte
	cols, column int
	buffer       []byte
}

// NewWriter returns a Writer for rows of cols numbers.
func NewWriter(w io.Writer, delimiter byte, cols int) *Writer {
	return &Writer{w: w, delimiter: delimiter, cols: cols}
}

// Write writes the next numbers with the fewest digits that read back exactly.
// Whole ones end in ".0", so that no row or column can pass for labels.
func (t *Writer) Write(values []float64) error {
	for _, v := range values {
		if err := t.put(appendNumber(t.buffer[:0], v)); err != nil {
			return err
		}
	}
	return nil
}

// WriteComplex is Write for real and imaginary parts that take turns. It writes
// 1.5-2.0j, which NumPy's loadtxt and Octave's dlmread both take.
func (t *Writer) WriteComplex(parts []float64) error {
	for z := range slices.Chunk(parts, 2) {
		b := appendNumber(t.buffer[:0], z[0])
		if !math.Signbit(z[1]) {
			b = append(b, '+')
		}
		if err := t.put(append(appendNumber(b, z[1]), 'j')); err != nil {
			return err
		}
	}
	return nil
}

func appendNumber(b []byte, v float64) []byte {
	start := len(b)
	if b = strconv.AppendFloat(b, v, 'g', -1, 64); !bytes.ContainsAny(b[start:], ".eNI") {
		b = append(b, ".0"...)
	}
	return b
}

// put writes a cell and what follows it.
func (t *Writer) put(cell []byte) error {
	end := t.delimiter
	if t.column++; t.column == t.cols {
		t.column, end = 0, '\n'
	}
	t.buffer = append(cell, end)
	_, err := t.w.Write(t.buffer)
	return err
}
