package arrayfile

import (
	"cmp"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/arrayfile/array"
	"github.com/splista/splista/internal/fault"
)

// Layout says which way the signals of a file run.
type Layout string

// The layouts. The empty Layout means Auto.
const (
	Auto    Layout = "auto" // whichever fits; rows if both do
	Rows    Layout = "rows"
	Columns Layout = "columns"
)

// Expect is what is known of a file's signals before it is read.
type Expect struct {
	Length int    // values in a signal; 0 if any length will do
	From   string // what sets that length, for messages: "H.npy (250×500)"
	Layout Layout // the user's choice
	Option string // the flag or key for that choice; "--layout" if empty

	Flexible bool // other lengths will do too, where Length does not fit
	Gaps     bool // NaN is read, for a sample that is missing
	Complex  bool // signals are wanted as complex, even from a real file; see Form.Complex
	// AsStored lets the file decide that, for ReadSignals and Orient.
	AsStored bool
}

// Form is how a file held its signals, so that results can be written alike.
type Form struct {
	// Complex says that the row of a signal of length N has 2N numbers: its real
	// parts, and then its imaginary parts.
	Complex bool

	columns bool
	vector  bool // one signal in a 1-D array
}

// Array arranges x, which has one signal a row, in this form.
func (f Form) Array(x mat.Matrix) Array {
	count, length := x.Dims()
	if f.Complex {
		pairs := Matrix(x).Dense()
		f.Complex = false
		a := f.Array(pairs.Slice(0, count, 0, length/2))
		a.Imag = f.Array(pairs.Slice(0, count, length/2, length)).Data
		return a
	}
	if f.columns {
		x = x.T()
	}
	a := Matrix(x)
	a.Shape = f.shape(count, length)
	return a
}

func (f Form) shape(count, length int) array.Shape {
	switch {
	case f.vector && count == 1:
		return array.Shape{length}
	case f.columns:
		return array.Shape{length, count}
	}
	return array.Shape{count, length}
}

// ReadSignals is Read followed by Orient.
func ReadSignals(spec string, want Expect, note func(string)) (*mat.Dense, Form, error) {
	a, err := Allow{Gaps: want.Gaps, Complex: want.Complex || want.AsStored}.Read(spec, note)
	if err != nil {
		return nil, Form{}, err
	}
	return Orient(a, want, note)
}

// Orient returns the signals of a, one a row, and the form they were in.
func Orient(a Array, want Expect, note func(string)) (*mat.Dense, Form, error) {
	form, err := want.form(a, note)
	if err != nil {
		return nil, Form{}, err
	}
	if form.Complex = want.Complex || want.AsStored && a.Imag != nil; a.Imag != nil && !form.Complex {
		return nil, Form{}, fault.Inputf("%s: %w", a.Source, errComplex)
	}
	count, length := a.Shape.Dims()
	if form.columns {
		count = length
	}
	return form.signals(a, 0, count), form, nil
}

// signals returns count signals of a, which is in this form, from the first on.
func (f Form) signals(a Array, first, count int) *mat.Dense {
	rows, cols := a.Shape.Dims()
	part := func(values []float64) *mat.Dense {
		switch {
		case values == nil:
			return nil
		case f.columns:
			return mat.DenseCopyOf(mat.NewDense(rows, cols, values).Slice(0, rows, first, first+count).T())
		}
		return mat.NewDense(count, cols, values[first*cols:(first+count)*cols])
	}
	if f.Complex {
		return sideBySide(part(a.Data), part(a.Imag))
	}
	return part(a.Data)
}

// form decides from a's shape alone.
func (e Expect) form(a Array, note func(string)) (Form, error) {
	rows, cols := a.Shape.Dims()
	option, from := cmp.Or(e.Option, "--layout"), cmp.Or(e.From, "the operator")
	rowsFit, columnsFit := cols == e.Length, rows == e.Length
	if e.Length == 0 {
		rowsFit, columnsFit = cols > 1 || rows == 1, rows > 1
	}
	switch {
	case e.Layout != "" && e.Layout != Auto && e.Layout != Rows && e.Layout != Columns:
		return Form{}, fault.Inputf("%s: %q is not a layout; choose auto, rows or columns", option, e.Layout)
	case len(a.Shape) < 2 && (rowsFit || e.Flexible):
		return Form{vector: true}, nil
	case e.Flexible && (e.Layout == Rows || e.Layout == Columns):
		return Form{columns: e.Layout == Columns}, nil
	case e.Flexible && !rowsFit && !columnsFit:
		return guessForm(a, option, note), nil
	case !rowsFit && (!columnsFit || len(a.Shape) < 2):
		return Form{}, fault.Inputf("%s does not fit %s: each row, or each column, must have %d values", a, from, e.Length)
	case e.Length > 0 && (e.Layout == Rows && !rowsFit || e.Layout == Columns && !columnsFit):
		return Form{}, fault.Inputf("%s does not fit %s: its %s do not have %d values; change or leave out %s", a, from, e.Layout, e.Length, option)
	case e.Layout == Rows || e.Layout == Columns:
		return Form{columns: e.Layout == Columns}, nil
	case rowsFit && columnsFit && rows > 1:
		prefixed(a.Source, note)(fmt.Sprintf("both the rows and the columns of this %s array could be signals; taking rows (set %s to rows or columns)", a.Shape, option))
	}
	return Form{columns: !rowsFit}, nil
}

// guessForm takes rows, unless they are too short to be more than the channels
// of a recording.
func guessForm(a Array, option string, note func(string)) Form {
	const mostChannels = 16
	rows, cols := a.Shape.Dims()
	form, taken := Form{}, Rows
	if cols <= mostChannels && rows > cols {
		form, taken = Form{columns: true}, Columns
	}
	if min(rows, cols) > 1 {
		prefixed(a.Source, note)(fmt.Sprintf("taking the %s of this %s array for signals (set %s to rows or columns)", taken, a.Shape, option))
	}
	return form
}
