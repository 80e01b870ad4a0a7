package text

import (
	"bytes"
	"io"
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
		b := strconv.AppendFloat(t.buffer[:0], v, 'g', -1, 64)
		if !bytes.ContainsAny(b, ".eNI") {
			b = append(b, ".0"...)
		}
		end := t.delimiter
		if t.column++; t.column == t.cols {
			t.column, end = 0, '\n'
		}
		t.buffer = append(b, end)
		if _, err := t.w.Write(t.buffer); err != nil {
			return err
		}
	}
	return nil
}
