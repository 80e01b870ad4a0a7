package arrayfile

import (
	"slices"

	"github.com/splista/splista/internal/fault"
)

// Mask marks the samples of a signal that were measured, row by row.
type Mask struct {
	Source     string
	Rows, Cols int // a 1-D signal has one row
	Keep       []bool
}

// ReadMask reads an array that is not zero where a sample was measured, or a
// picture that is bright there.
func ReadMask(spec string, note func(string)) (Mask, error) {
	a, err := Read(spec, note)
	if err != nil {
		return Mask{}, err
	}
	m := Mask{Source: spec, Keep: make([]bool, len(a.Data))}
	m.Rows, m.Cols = a.Shape.Squeezed().Dims()
	half := slices.Max(a.Data) / 2 // a picture's compression may have left a ripple
	for i, v := range a.Data {
		m.Keep[i] = v != 0 && (!a.Picture || v > half)
	}
	if !slices.Contains(m.Keep, true) {
		return Mask{}, fault.Inputf("%s is all zero, so it measures nothing", a)
	}
	return m, nil
}

// Unshift returns rows of cols values with the centre moved to the first place,
// as numpy.fft.ifftshift does.
func Unshift[T any](values []T, cols int) []T {
	rows, moved := len(values)/cols, make([]T, 0, len(values))
	for r := range rows {
		row := values[(r+rows/2)%rows*cols:][:cols]
		moved = append(append(moved, row[cols/2:]...), row[:cols/2]...)
	}
	return moved
}
