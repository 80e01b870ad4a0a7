package arrayfile

import (
	"cmp"
	"io"

	"github.com/splista/splista/internal/arrayfile/array"
	"github.com/splista/splista/internal/arrayfile/matfile"
	"github.com/splista/splista/internal/arrayfile/npy"
	"github.com/splista/splista/internal/arrayfile/npz"
	"github.com/splista/splista/internal/arrayfile/text"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/safefile"
)

// CheckOutput reports, before the work starts, that Write could not write out
// or that out is the file of one of the input specs.
func CheckOutput(out string, inputs ...string) error {
	o, err := newOutput(out, nil, false)
	if err != nil {
		return err
	}
	return safefile.CheckOutput(o.path, paths(inputs)...)
}

func paths(specs []string) []string {
	list := make([]string, len(specs))
	for i, spec := range specs {
		list[i], _ = Split(spec)
	}
	return list
}

// Write writes an array, whole or not at all, in the format that the extension
// names: .npy, .npz, .mat, .csv, .tsv or .txt. In a container it is
// called x unless the spec names it. Text has a vector as a column.
func Write(spec string, a Array) error {
	o, err := newOutput(spec, a.Shape, a.Imag != nil)
	if err != nil {
		return err
	}
	if o.isNumPy() && !o.isComplex {
		return o.writeNumPy(func(w io.Writer) error { return npy.WriteArray(w, a) })
	}
	s := Signal{Channels: [][]float64{a.Data, a.Imag}[:partsIn(o.isComplex)]}
	s.Rows, s.Cols = a.Shape.Dims()
	return o.write(o.format == matFormat, func(put sink) error { return o.putSignal(s, put) })
}

// putSignal gives put the samples in the order of the format. The channels of a
// complex signal are its two parts.
func (o output) putSignal(s Signal, put sink) error {
	switch {
	case o.format != matFormat:
		return putByRow(s, put)
	case o.isComplex:
		return putPairsByColumn(s, put)
	}
	return putByColumn(s, put)
}

// sink takes the next numbers of an array, in the order of its file. A complex
// number comes as its real and its imaginary part, in the same call.
type sink func(values []float64) error

// output is a file to be written.
type output struct {
	path, name string
	format     format
	delimiter  byte
	shape      array.Shape
	isComplex  bool
}

var extensions = map[string]output{
	".npy": {format: npyFormat},
	".npz": {format: npzFormat},
	".mat": {format: matFormat},
	".csv": {format: textFormat, delimiter: ','},
	".tsv": {format: textFormat, delimiter: '\t'},
	".txt": {format: textFormat, delimiter: ' '},
}

func newOutput(spec string, shape array.Shape, isComplex bool) (output, error) {
	path, name := Split(spec)
	o, ok := extensions[extension(path)]
	if !ok || name != "" && o.format != npzFormat && o.format != matFormat {
		return o, fault.Inputf("%s: the output's name must end in .npy, .npz, .mat, .csv, .tsv or .txt", spec)
	}
	if name != "" { // which reads like adding an array to the file
		if lost := others(spec); len(lost) > 0 {
			return o, fault.Inputf("%s: the whole file would be replaced, and it holds %s; write to a new file", path, list(lost))
		}
	}
	o.path, o.name, o.shape, o.isComplex = path, cmp.Or(name, "x"), shape, isComplex
	if o.format == matFormat {
		if err := matfile.Check(o.name, shape, isComplex); err != nil {
			return o, fault.Inputf("%s: %w", path, err)
		}
	}
	return o, nil
}

// write writes the numbers that fill gives it. They must come by column for a
// .mat file and by row for text; NumPy's formats take either.
func (o output) write(byColumn bool, fill func(sink) error) error {
	binary := func(w io.Writer) error {
		return fill(func(values []float64) error { return array.WriteFloats(w, values) })
	}
	if o.isNumPy() {
		return o.writeNumPy(func(w io.Writer) error {
			h := npy.Header{Dtype: npy.Float64, Fortran: byColumn, Shape: o.shape}
			if o.isComplex {
				h.Dtype = npy.Complex128
			}
			if err := h.Write(w); err != nil {
				return err
			}
			return binary(w)
		})
	}
	return safefile.Write(o.path, func(w io.Writer) error {
		switch o.format {
		case matFormat:
			if err := matfile.WriteHeader(w, o.name, o.shape, o.isComplex); err != nil {
				return err
			}
			if o.isComplex {
				return o.writeParts(w, fill)
			}
			return binary(w)
		default:
			cols := 1
			if len(o.shape) == 2 {
				cols = o.shape[1]
			}
			if o.isComplex {
				return fill(text.NewWriter(w, o.delimiter, cols).WriteComplex)
			}
			return fill(text.NewWriter(w, o.delimiter, cols).Write)
		}
	})
}

func (o output) isNumPy() bool { return o.format == npyFormat || o.format == npzFormat }

// writeNumPy writes the .npy data from fill, alone or in an .npz file.
func (o output) writeNumPy(fill func(io.Writer) error) error {
	if o.format == npyFormat {
		return safefile.Write(o.path, fill)
	}
	return safefile.Write(o.path, func(w io.Writer) error { return npz.WriteOne(w, o.name, fill) })
}
