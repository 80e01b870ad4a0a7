package arrayfile

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/splista/splista/internal/arrayfile/array"
	"github.com/splista/splista/internal/arrayfile/media"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/safefile"
)

var mediaExtensions = map[string]media.Format{".png": media.PNG, ".tif": media.TIFF, ".tiff": media.TIFF, ".wav": media.WAV}

// MediumOf returns what WriteShaped would make of a file of that name.
func MediumOf(out string) Medium { return mediaExtensions[extension(out)].Medium() }

// Writable reports whether WriteShaped knows the format that out names.
func Writable(out string) bool {
	path, _ := Split(out)
	return MediumOf(out) != Numbers || isArrayName(path)
}

// CheckShapedOutput is CheckOutput for WriteShaped.
func CheckShapedOutput(out string, inputs ...string) error {
	if MediumOf(out) != Numbers {
		return safefile.CheckOutput(out, paths(inputs)...)
	}
	if !Writable(out) {
		return fault.Inputf("%s: the output's name must end in .npy, .npz, .mat, .csv, .tsv or .txt, or in .png, .tif or .wav", out)
	}
	return CheckOutput(out, inputs...)
}

func isArrayName(path string) bool {
	_, ok := extensions[extension(path)]
	return ok
}

// WriteShaped writes signals, whole or not at all, in the format that the
// extension names: .png, .tif, .wav, or one of Write's. A picture or recording
// keeps its encoding. In an array, channels run along the axis after the image's
// own, and a stack along the first axis, or the last in a MAT-file.
func WriteShaped(spec string, stack Stack) error {
	if err := stack.Check(spec); err != nil {
		return err
	}
	if format, ok := mediaExtensions[extension(spec)]; ok {
		return safefile.Write(spec, func(w io.Writer) error { return format.Write(w, stack.Signals) })
	}
	o, err := stack.output(spec)
	if err != nil {
		return err
	}
	return o.write(o.format == matFormat, func(put sink) error {
		for _, s := range stack.Signals {
			if err := o.putSignal(s, put); err != nil {
				return err
			}
		}
		return nil
	})
}

// Check reports that signals like these do not suit the format of spec. It does
// not look at their samples, so it can come before the work.
func (stack Stack) Check(spec string) error {
	format, ok := mediaExtensions[extension(spec)]
	if !ok {
		_, err := stack.output(spec)
		return err
	}
	if stack.Complex {
		return fault.Inputf("%s: the result is complex, which a picture or recording cannot hold; write a .npy or .mat file", spec)
	}
	if err := format.Check(stack.Signals); err != nil {
		return fault.Inputf("%s: %w", spec, err)
	}
	return nil
}

func (stack Stack) output(spec string) (output, error) {
	path, _ := Split(spec)
	shape, err := stack.shape(extensions[extension(path)].format)
	if err != nil {
		return output{}, fault.Inputf("%s: %w", spec, err)
	}
	return newOutput(spec, shape, stack.Complex)
}

func (stack Stack) shape(f format) (array.Shape, error) {
	first := stack.Signals[0]
	if slices.ContainsFunc(stack.Signals, func(s Signal) bool {
		return s.Rows != first.Rows || s.Cols != first.Cols || len(s.Channels) != len(first.Channels)
	}) {
		return nil, errors.New("the images differ in size or colour, so no one array holds them; write a .tif file")
	}
	shape := array.Shape{len(stack.Signals), first.Rows, first.Cols, len(first.Channels) / partsIn(stack.Complex)}
	if f == matFormat {
		shape = append(shape[1:], shape[0])
	}
	shape = shape.Squeezed()
	switch {
	case f == textFormat && len(shape) > 2:
		return nil, fmt.Errorf("text holds one matrix, and this is %s; write a .npy or .mat file", shape)
	case stack.stored != nil && slices.Equal(stack.stored.Squeezed(), shape) && (f != textFormat || len(stack.stored) <= 2):
		return stack.stored, nil
	}
	return shape, nil
}

// putByRow gives put the samples with the channels taking turns.
func putByRow(s Signal, put sink) error {
	if len(s.Channels) == 1 {
		return put(s.Channels[0])
	}
	const pixels = 1 << 12
	var chunk []float64
	for from := 0; from < s.Rows*s.Cols; from += pixels {
		chunk = chunk[:0]
		for i := from; i < min(from+pixels, s.Rows*s.Cols); i++ {
			for _, channel := range s.Channels {
				chunk = append(chunk, channel[i])
			}
		}
		if err := put(chunk); err != nil {
			return err
		}
	}
	return nil
}

// putByColumn gives put one channel after another, each column by column.
func putByColumn(s Signal, put sink) error {
	rows, cols := s.Rows, s.Cols
	if rows == 1 {
		rows, cols = cols, rows
	}
	column := make([]float64, rows)
	for _, channel := range s.Channels {
		for c := range cols {
			for r := range column {
				column[r] = channel[r*cols+c]
			}
			if err := put(column); err != nil {
				return err
			}
		}
	}
	return nil
}
