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
	// Complex says that the file stores complex numbers.
	Complex bool

	in      *input
	whole   Array // its Data is nil when the numbers are in grid
	grid    grid
	fortran bool // grid is the transpose of the array
	pairs   bool // grid has a real and an imaginary part for each number
	spool   spool
}

// OpenSignals opens a file of signals. Text is checked and converted first, into
// a scratch file in the folder scratch.
func OpenSignals(ctx context.Context, spec string, want Expect, scratch string, note func(string)) (*Reader, error) {
	in, err := open(spec, note)
	if err != nil {
		return nil, fault.Inputf("%s: %w", spec, err)
	}
	in.gaps = want.Gaps
	r := &Reader{in: in, Form: Form{Complex: want.Complex}}
	var inputErr error
	switch in.format {
	case npyFormat:
		inputErr = r.openNPY()
	case textFormat:
		inputErr, err = r.openText(ctx, scratch)
	default:
		inputErr = r.readWhole()
	}
	if err == nil && inputErr != nil {
		err = fault.Inputf("%s: %w", spec, inputErr)
	}
	if r.whole.Source = spec; err == nil {
		r.Form, err = want.form(r.whole, note)
		r.Form.Complex = want.Complex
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

func (r *Reader) readWhole() (err error) {
	r.whole, err = r.in.read()
	return cmp.Or(err, r.meet(r.whole.Imag != nil))
}

// meet notes whether a number of the file is complex, and refuses one unasked for.
func (r *Reader) meet(isComplex bool) error {
	if r.Complex = r.Complex || isComplex; isComplex && !r.Form.Complex {
		return errComplex
	}
	return nil
}

func (r *Reader) openNPY() error {
	h, err := npy.ReadHeader(r.in.content())
	if err != nil {
		return err
	}
	number, isComplex, err := h.Number()
	if err := cmp.Or(err, r.meet(isComplex)); err != nil {
		return err
	}
	if number.Size > 8 { // the layout of long doubles is judged from all of them
		return r.readWhole()
	}
	if h.Shape, err = h.Shape.Matrix(); err != nil {
		return err
	}
	rows, cols := h.Shape.Dims()
	if r.whole.Shape, r.fortran = h.Shape, h.Fortran && rows > 1; r.fortran {
		cols = rows
	}
	r.pairs = isComplex
	r.grid = grid{r: r.in.file, offset: h.Size, number: number, cols: cols * partsIn(r.pairs)}
	return h.CheckLength(r.in.size, number.Size*partsIn(r.pairs))
}

// openText tells a flaw in the text from a failure to convert it.
func (r *Reader) openText(ctx context.Context, scratch string) (flaw, failure error) {
	if r.spool, failure = newSpool(scratch); failure != nil {
		return nil, failure
	}
	w := bufio.NewWriterSize(r.spool, 1<<16)
	r.pairs = r.Form.Complex // any number may turn out so
	r.whole.Shape, flaw = text.Parser{Note: r.in.note, Gaps: r.in.gaps}.Scan(r.in.file, r.in.size, func(re, im float64, isComplex bool) error {
		if err := r.meet(isComplex); err != nil {
			return err
		}
		if w.Available() == 0 {
			if failure = cmp.Or(ctx.Err(), w.Flush()); failure != nil {
				return failure
			}
		}
		b := binary.LittleEndian.AppendUint64(w.AvailableBuffer(), math.Float64bits(re))
		if r.pairs {
			b = binary.LittleEndian.AppendUint64(b, math.Float64bits(im))
		}
		_, failure = w.Write(b)
		return failure
	})
	if flaw != nil {
		return flaw, failure
	}
	r.grid = grid{r: r.spool, number: array.Float64, cols: r.whole.Shape[1] * partsIn(r.pairs)}
	return nil, w.Flush()
}

// Close releases the file.
func (r *Reader) Close() {
	_ = r.in.file.Close() // only read
	if r.spool.File != nil {
		r.spool.discard()
	}
}

// Block returns count signals from the first on, one a row, as Form says.
func (r *Reader) Block(first, count int) (*mat.Dense, error) {
	if r.whole.Data != nil {
		return r.Form.signals(r.whole, first, count), nil
	}
	block := mat.NewDense(count, r.Length*partsIn(r.pairs), nil)
	if err := r.fill(block, first); err != nil {
		return nil, fault.Inputf("%s: %w", r.whole.Source, err)
	}
	if r.Form.Complex && !r.pairs {
		return sideBySide(block, nil), nil
	}
	return block, nil
}

func (r *Reader) fill(block *mat.Dense, first int) error {
	values, width := block.RawMatrix().Data, block.RawMatrix().Cols
	if r.Form.columns == r.fortran { // each signal lies in one piece
		if err := r.grid.readRows(block, first); err != nil {
			return err
		}
		if r.pairs {
			separate(values, width)
		}
	} else if err := r.grid.readColumns(partsAsRows(block, r.pairs), first*partsIn(r.pairs)); err != nil {
		return err
	}
	i := r.in.firstFlaw(values)
	switch {
	case i < 0:
		return nil
	case r.Form.columns:
		return nonFinite(values[i], i%r.Length, first+i/width)
	}
	return nonFinite(values[i], first+i/width, i%r.Length)
}
