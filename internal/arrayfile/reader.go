package arrayfile

import (
	"bufio"
	"cmp"
	"context"
	"encoding/binary"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/arrayfile/array"
	"github.com/splista/splista/internal/arrayfile/npy"
	"github.com/splista/splista/internal/arrayfile/text"
	"github.com/splista/splista/internal/fault"
)

// Reader reads the signals of a file a block at a time. For .npy and text its
// memory does not depend on their number; a container is read whole.
type Reader struct {
	Form   Form
	Count  int // of signals
	Length int // of each

	in      *input
	whole   Array // its Data is nil when the numbers are in grid
	grid    grid
	fortran bool // grid is the transpose of the array
	spool   spool
}

// OpenSignals opens a file of real signals. Text is checked and converted first,
// into a scratch file in the folder scratch.
func OpenSignals(ctx context.Context, spec string, want Expect, scratch string, note func(string)) (*Reader, error) {
	in, err := open(spec, note)
	if err != nil {
		return nil, fault.Inputf("%s: %w", spec, err)
	}
	in.gaps = want.Gaps
	r := &Reader{in: in}
	var inputErr error
	switch in.format {
	case npyFormat:
		inputErr = r.openNPY()
	case textFormat:
		inputErr, err = r.openText(ctx, scratch)
	default:
		r.whole, inputErr = in.readReal()
	}
	if err == nil && inputErr != nil {
		err = fault.Inputf("%s: %w", spec, inputErr)
	}
	if r.whole.Source = spec; err == nil {
		r.Form, err = want.form(r.whole, note)
	}
	if err != nil {
		r.Close()
		return nil, err
	}
	if r.Count, r.Length = r.whole.Shape.Dims(); r.Form.columns {
		r.Count, r.Length = r.Length, r.Count
	}
	return r, nil
}

func (r *Reader) openNPY() error {
	h, err := npy.ReadHeader(r.in.content())
	if err != nil {
		return err
	}
	number, isComplex, err := h.Number()
	switch {
	case err != nil:
		return err
	case isComplex:
		return errComplex
	case number.Size > 8: // the layout of long doubles is judged from all of them
		r.whole, err = r.in.readReal()
		return err
	}
	if h.Shape, err = h.Shape.Matrix(); err != nil {
		return err
	}
	rows, cols := h.Shape.Dims()
	if r.whole.Shape, r.fortran = h.Shape, h.Fortran && rows > 1; r.fortran {
		cols = rows
	}
	r.grid = grid{r: r.in.file, offset: h.Size, number: number, cols: cols}
	return h.CheckLength(r.in.size, number.Size)
}

// openText tells a flaw in the text from a failure to convert it.
func (r *Reader) openText(ctx context.Context, scratch string) (flaw, failure error) {
	if r.spool, failure = newSpool(scratch); failure != nil {
		return nil, failure
	}
	w := bufio.NewWriterSize(r.spool, 1<<16)
	r.whole.Shape, flaw = text.Parser{Note: r.in.note, Gaps: r.in.gaps}.Scan(r.in.file, r.in.size, func(re, _ float64, isComplex bool) error {
		if isComplex {
			return errComplex
		}
		if w.Available() == 0 {
			if failure = cmp.Or(ctx.Err(), w.Flush()); failure != nil {
				return failure
			}
		}
		_, failure = w.Write(binary.LittleEndian.AppendUint64(w.AvailableBuffer(), math.Float64bits(re)))
		return failure
	})
	if flaw != nil {
		return flaw, failure
	}
	r.grid = grid{r: r.spool, number: array.Float64, cols: r.whole.Shape[1]}
	return nil, w.Flush()
}

// Close releases the file.
func (r *Reader) Close() {
	_ = r.in.file.Close() // only read
	if r.spool.File != nil {
		r.spool.discard()
	}
}

// Block returns count signals from the first on, one a row.
func (r *Reader) Block(first, count int) (*mat.Dense, error) {
	switch {
	case r.whole.Data == nil:
	case r.Form.columns:
		return mat.DenseCopyOf(r.whole.Dense().Slice(0, r.Length, first, first+count).T()), nil
	default:
		return mat.NewDense(count, r.Length, r.whole.Data[first*r.Length:(first+count)*r.Length]), nil
	}
	block := mat.NewDense(count, r.Length, nil)
	if err := r.fill(block, first); err != nil {
		return nil, fault.Inputf("%s: %w", r.whole.Source, err)
	}
	return block, nil
}

func (r *Reader) fill(block *mat.Dense, first int) error {
	values := block.RawMatrix().Data
	read := r.grid.readColumns
	if r.Form.columns == r.fortran { // each signal lies in one piece
		read = r.grid.readRows
	}
	if err := read(block, first); err != nil {
		return err
	}
	i := r.in.firstFlaw(values)
	switch {
	case i < 0:
		return nil
	case r.Form.columns:
		return nonFinite(values[i], i%r.Length, first+i/r.Length)
	}
	return nonFinite(values[i], first+i/r.Length, i%r.Length)
}
