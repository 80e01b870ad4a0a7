package arrayfile

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"iter"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/arrayfile/array"
)

// WriteSignals is Write for count signals of the given length that come in
// blocks, one signal a row, of twice that length if the form is complex. Its memory
// does not depend on count. The first error among the blocks ends it, and no file
// is written.
func WriteSignals(ctx context.Context, spec string, form Form, count, length int, blocks iter.Seq2[*mat.Dense, error]) error {
	o, err := newOutput(spec, form.shape(count, length), form.Complex)
	if err != nil {
		return err
	}
	crosswise := count > 1 && (o.format == textFormat && form.columns || o.format == matFormat && !form.columns)
	if crosswise {
		return o.write(!form.columns, func(put sink) error { return o.transpose(ctx, count, length, blocks, put) })
	}
	return o.write(form.columns, func(put sink) error {
		return eachBlock(blocks, count, length*partsIn(o.isComplex), func(block *mat.Dense, _ int) error {
			if o.isComplex {
				return putPairs(block, put)
			}
			return put(Matrix(block).Data)
		})
	})
}

// eachBlock visits the blocks with the number of their first signal, and makes
// sure that they add up to what the file's header says.
func eachBlock(blocks iter.Seq2[*mat.Dense, error], count, length int, visit func(block *mat.Dense, first int) error) error {
	done := 0
	for block, err := range blocks {
		if err != nil {
			return err
		}
		rows, cols := block.Dims()
		if cols != length {
			return fmt.Errorf("arrayfile: signals of length %d, not %d", cols, length)
		}
		if err := visit(block, done); err != nil {
			return err
		}
		done += rows
	}
	if done != count {
		return fmt.Errorf("arrayfile: %d signals, not %d", done, count)
	}
	return nil
}

// transpose gives put the first value of every signal, then the second, and so
// on, by way of a scratch file.
func (o output) transpose(ctx context.Context, count, length int, blocks iter.Seq2[*mat.Dense, error], put sink) error {
	s, err := newSpool(filepath.Dir(o.path))
	if err != nil {
		return err
	}
	defer s.discard()
	// Transposed, the two parts of a complex signal come to take turns.
	parts := partsIn(o.isComplex)
	count *= parts
	err = eachBlock(blocks, count/parts, length*parts, func(block *mat.Dense, first int) error {
		block, first = partsAsRows(block, o.isComplex), first*parts
		if block.RawMatrix().Rows == count { // a few long signals would take a write for every sample
			whole := Signal{Rows: 1, Cols: length, Channels: slices.Collect(slices.Chunk(Matrix(block).Data, length))}
			return putByRow(whole, func(values []float64) error { return array.WriteFloats(s, values) })
		}
		column := make([]float64, block.RawMatrix().Rows)
		for j := range length {
			at := io.NewOffsetWriter(s, 8*(int64(j)*int64(count)+int64(first)))
			if err := array.WriteFloats(at, mat.Col(column, j, block)); err != nil {
				return err
			}
		}
		return nil
	})
	g, chunk := grid{r: s, number: array.Float64}, make([]float64, 1<<13)
	for at := 0; err == nil && at < count*length; at += len(chunk) {
		chunk = chunk[:min(len(chunk), count*length-at)]
		if err = cmp.Or(ctx.Err(), g.read(chunk, 0, at)); err == nil {
			err = put(chunk)
		}
	}
	return err
}
