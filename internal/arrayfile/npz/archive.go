package npz

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/arrayfile/array"
	"github.com/splista/splista/internal/fault"
)

type kind string

const (
	floats kind = "floats"
	ints   kind = "integers"
	text   kind = "text"
)

// Entry is one named array of an Archive. It shares the data it was made from.
type Entry struct {
	name   string
	kind   kind
	shape  array.Shape
	floats []float64
	ints   []int64
	text   string
}

// Float returns a 0-D float64 array.
func Float(name string, v float64) Entry {
	return Entry{name: name, kind: floats, floats: []float64{v}}
}

// Floats returns a 1-D float64 array, which may be empty.
func Floats(name string, v []float64) Entry {
	return Entry{name: name, kind: floats, shape: array.Shape{len(v)}, floats: v}
}

// Matrix returns a 2-D float64 array.
func Matrix(name string, m mat.Matrix) Entry {
	a := array.FromMatrix(m)
	return Entry{name: name, kind: floats, shape: a.Shape, floats: a.Data}
}

// Int returns a 0-D int64 array.
func Int(name string, v int64) Entry { return Entry{name: name, kind: ints, ints: []int64{v}} }

// Ints returns a 1-D int64 array, which may be empty.
func Ints(name string, v []int64) Entry {
	return Entry{name: name, kind: ints, shape: array.Shape{len(v)}, ints: v}
}

// Text returns a 0-D Unicode array, which Python reads as str(file[name]).
func Text(name, s string) Entry { return Entry{name: name, kind: text, text: s} }

// Under returns the entry with a prefix before its name.
func (e Entry) Under(prefix string) Entry {
	e.name = prefix + e.name
	return e
}

// Under returns the arrays whose names have a prefix, without it.
func (a *Archive) Under(prefix string) *Archive {
	var part Archive
	for _, e := range a.entries {
		if name, ok := strings.CutPrefix(e.name, prefix); ok {
			e.name = name
			part.entries = append(part.entries, e)
		}
	}
	return &part
}

// Archive is every array of an .npz file. A getter whose array is absent, or of
// another type, returns zero and leaves the reason in Err, so that a run of
// getters needs one check. Floats are as stored: they may be NaN.
type Archive struct {
	entries []Entry
	err     error
}

// Err returns the first failure of a getter, marked as wrong input.
func (a *Archive) Err() error { return a.err }

// Has reports whether there is an array of that name.
func (a *Archive) Has(name string) bool { return a.index(name) >= 0 }

// Axes returns the number of axes of an array, or 0 if there is none of that name.
func (a *Archive) Axes(name string) int {
	if i := a.index(name); i >= 0 {
		return len(a.entries[i].shape)
	}
	return 0
}

// Float returns a 0-D float array.
func (a *Archive) Float(name string) float64 {
	if e, ok := a.get(name, floats, 0); ok {
		return e.floats[0]
	}
	return 0
}

// Floats returns a 1-D float array.
func (a *Archive) Floats(name string) []float64 {
	e, _ := a.get(name, floats, 1)
	return e.floats
}

// Matrix returns a 2-D float array that is not empty.
func (a *Archive) Matrix(name string) *mat.Dense {
	e, ok := a.get(name, floats, 2)
	if !ok {
		return nil
	}
	if len(e.floats) == 0 {
		a.fail(name, "is empty")
		return nil
	}
	return mat.NewDense(e.shape[0], e.shape[1], e.floats)
}

// Int returns a 0-D int64 array.
func (a *Archive) Int(name string) int64 {
	if e, ok := a.get(name, ints, 0); ok {
		return e.ints[0]
	}
	return 0
}

// Ints returns a 1-D int64 array.
func (a *Archive) Ints(name string) []int64 {
	e, _ := a.get(name, ints, 1)
	return e.ints
}

// Text returns a 0-D Unicode array.
func (a *Archive) Text(name string) string {
	e, _ := a.get(name, text, 0)
	return e.text
}

func (a *Archive) index(name string) int {
	return slices.IndexFunc(a.entries, func(e Entry) bool { return e.name == name })
}

func (a *Archive) get(name string, want kind, dims int) (Entry, bool) {
	i := a.index(name)
	if i < 0 {
		a.fail(name, "is missing")
		return Entry{}, false
	}
	e := a.entries[i]
	if e.kind != want || len(e.shape) != dims {
		a.fail(name, fmt.Sprintf("holds %d-D %s, not %d-D %s", len(e.shape), e.kind, dims, want))
		return Entry{}, false
	}
	return e, true
}

func (a *Archive) fail(name, problem string) {
	if a.err == nil {
		a.err = fault.Inputf("array %q %s", name, problem)
	}
}
