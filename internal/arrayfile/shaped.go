package arrayfile

import (
	"fmt"
	"math"
	"slices"

	"github.com/splista/splista/internal/arrayfile/array"
	"github.com/splista/splista/internal/arrayfile/media"
	"github.com/splista/splista/internal/numeric"
)

// Signal is a picture, a recording or an array with a shape.
type Signal = media.Signal

// Encoding is how a signal was stored.
type Encoding = media.Encoding

// Medium is what a signal's file is for.
type Medium = media.Medium

// The media.
const (
	Numbers = media.Numbers
	Picture = media.Picture
	Sound   = media.Sound
)

// Stack is the signals of one file.
type Stack struct {
	Signals []Signal
	Complex bool // each signal has two channels: its real and its imaginary part

	stored array.Shape // of the array, with its axes of length 1
}

// Allow says what a file may hold besides finite real numbers.
type Allow struct {
	Gaps    bool // NaN, for a sample that is missing
	Complex bool
}

// ReadShaped reads the signals of one file. A picture or recording is one
// signal, and so is each page of a TIFF. Of arrays, a vector, row or column is a
// 1-D signal and a matrix an image. A 3-D array is a stack of images, along its
// last axis in a MAT-file and else along its first, unless it is rows×cols×3,
// which outside a MAT-file is a colour picture.
func ReadShaped(spec string, note func(string)) (Stack, error) {
	return Allow{}.ReadShaped(spec, note)
}

// ReadShaped is the function of that name, for files that may hold more.
func (allow Allow) ReadShaped(spec string, note func(string)) (Stack, error) {
	stack, err := use(spec, note, func(in *input) (Stack, error) {
		in.gaps = allow.Gaps
		if in.format == mediaFormat {
			signals, err := in.readMedia()
			return Stack{Signals: signals}, err
		}
		a, err := in.readStack()
		switch {
		case err != nil:
			return Stack{}, err
		case a.Imag != nil && !allow.Complex:
			return Stack{}, errComplex
		}
		return in.unstack(a), nil
	})
	for i := range stack.Signals {
		if stack.Signals[i].Source = spec; len(stack.Signals) > 1 {
			stack.Signals[i].Source = fmt.Sprintf("%s, image %d", spec, i+1)
		}
	}
	return stack, err
}

func (in *input) readMedia() ([]Signal, error) {
	signals, err := in.media.Read(in.file, in.size)
	if err != nil || !signals[0].Float {
		return signals, err
	}
	for k, channel := range signals[0].Channels {
		if i := in.firstFlaw(channel); i >= 0 {
			return nil, fmt.Errorf("sample %d of channel %d (counting from 1) is %v; remove or fill in such values", i+1, k+1, channel[i])
		}
	}
	return signals, nil
}

// firstFlaw returns the index of the first value that is not allowed, or −1.
func (in *input) firstFlaw(values []float64) int {
	switch {
	case in.infinities:
		return slices.IndexFunc(values, math.IsNaN)
	case in.gaps:
		return slices.IndexFunc(values, func(v float64) bool { return math.IsInf(v, 0) })
	}
	return numeric.FirstNonFinite(values)
}

// mediaArray reads a picture as the matrix of its greys, and a recording as a
// vector or, with several channels, one a row.
func (in *input) mediaArray() (Array, error) {
	signals, err := in.readMedia()
	if err != nil {
		return Array{}, err
	}
	switch s := signals[0]; {
	case len(signals) > 1:
		return Array{}, fmt.Errorf("the file has %d pages; save the one that is meant alone", len(signals))
	case s.Medium == Picture:
		if s.Colour() {
			in.note("took the mean of red, green and blue")
		}
		return Array{Shape: array.Shape{s.Rows, s.Cols}, Data: s.Grey(), Picture: true}, nil
	case len(s.Channels) == 1:
		return Array{Shape: array.Shape{s.Cols}, Data: s.Channels[0]}, nil
	default:
		return Array{Shape: array.Shape{len(s.Channels), s.Cols}, Data: slices.Concat(s.Channels...)}, nil
	}
}

func (in *input) unstack(a Array) Stack {
	stack := Stack{Complex: a.Imag != nil, stored: a.Shape}
	parts := [][]float64{a.Data}
	if stack.Complex {
		parts = append(parts, a.Imag)
	}
	shape := a.Shape.Squeezed()
	rows, cols := shape.Dims()
	switch {
	case len(shape) < 3:
		stack.Signals = []Signal{{Rows: rows, Cols: cols, Channels: parts}}
		return stack
	case in.format != matFormat && shape[2] == 3 && !stack.Complex:
		in.note(fmt.Sprintf("took this %s array for one picture in red, green and blue", shape))
		stack.Signals = []Signal{{Rows: rows, Cols: cols, Channels: deal(a.Data, 3)}}
		return stack
	}
	for _, part := range parts {
		var images [][]float64
		if in.format == matFormat {
			images = deal(part, shape[2])
		} else {
			rows, cols = shape[1], shape[2]
			images = slices.Collect(slices.Chunk(part, rows*cols))
		}
		if stack.Signals == nil {
			stack.Signals = slices.Repeat([]Signal{{Rows: rows, Cols: cols}}, len(images))
		}
		for i, image := range images {
			stack.Signals[i].Channels = append(stack.Signals[i].Channels, image)
		}
	}
	return stack
}

// deal parts values that take turns, as a last axis does.
func deal(values []float64, hands int) [][]float64 {
	parts := make([][]float64, hands)
	for k := range parts {
		parts[k] = make([]float64, len(values)/hands)
		for i := range parts[k] {
			parts[k][i] = values[i*hands+k]
		}
	}
	return parts
}
