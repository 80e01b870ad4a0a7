package arrayfile

import (
	"bufio"
	"cmp"
	"io"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/arrayfile/array"
	"github.com/splista/splista/internal/arrayfile/matfile"
)

// In memory a complex signal is a row with its real parts and then its imaginary
// parts. In NumPy's files and in text the two take turns, and a MAT-file has all
// real parts of the array first.

// partsIn returns how many real numbers make one number.
func partsIn(isComplex bool) int {
	if isComplex {
		return 2
	}
	return 1
}

// sideBySide returns complex signals from their parts. im is nil for zeros.
func sideBySide(re, im *mat.Dense) *mat.Dense {
	count, length := re.Dims()
	z := mat.NewDense(count, 2*length, nil)
	for i := range count {
		if copy(z.RawRowView(i), re.RawRowView(i)); im != nil {
			copy(z.RawRowView(i)[length:], im.RawRowView(i))
		}
	}
	return z
}

// partsAsRows returns the block with a row for each part of each signal. It shares
// the data of one whose rows have no gaps between them.
func partsAsRows(block *mat.Dense, isComplex bool) *mat.Dense {
	if !isComplex {
		return block
	}
	count, width := block.Dims()
	return mat.NewDense(2*count, width/2, Matrix(block).Data)
}

// separate makes complex signals, in place, of rows in which the parts take turns.
func separate(values []float64, width int) {
	pairs := make([]float64, width)
	for row := range slices.Chunk(values, width) {
		copy(pairs, row)
		for j := range width / 2 {
			row[j], row[width/2+j] = pairs[2*j], pairs[2*j+1]
		}
	}
}

// putPairs gives put a block of complex signals, one after another.
func putPairs(block *mat.Dense, put sink) error {
	count, width := block.Dims()
	for i := range count {
		row := block.RawRowView(i)
		if err := putByRow(Signal{Rows: 1, Cols: width / 2, Channels: [][]float64{row[:width/2], row[width/2:]}}, put); err != nil {
			return err
		}
	}
	return nil
}

// putPairsByColumn gives put a complex image column by column.
func putPairsByColumn(s Signal, put sink) error {
	if s.Rows == 1 {
		return putByRow(s, put)
	}
	column := make([]float64, 2*s.Rows)
	for c := range s.Cols {
		for i := range column {
			column[i] = s.Channels[i%2][i/2*s.Cols+c]
		}
		if err := put(column); err != nil {
			return err
		}
	}
	return nil
}

// writeParts writes the numbers of a complex MAT variable. The imaginary parts
// wait in a scratch file.
func (o output) writeParts(w io.Writer, fill func(sink) error) error {
	s, err := newSpool(filepath.Dir(o.path))
	if err != nil {
		return err
	}
	defer s.discard()
	waiting := bufio.NewWriterSize(s, 1<<16)
	err = fill(func(pairs []float64) error {
		parts := deal(pairs, 2)
		return cmp.Or(array.WriteFloats(w, parts[0]), array.WriteFloats(waiting, parts[1]))
	})
	if err := cmp.Or(err, waiting.Flush(), matfile.StartImaginary(w, o.shape)); err != nil {
		return err
	}
	_, err = io.Copy(w, io.NewSectionReader(s, 0, 8*int64(o.shape.Len())))
	return err
}
