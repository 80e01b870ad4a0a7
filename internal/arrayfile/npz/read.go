package npz

import (
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/splista/splista/internal/arrayfile/array"
	"github.com/splista/splista/internal/arrayfile/npy"
	"github.com/splista/splista/internal/fault"
)

const int64Dtype = "<i8"

// ReadFile is Read for the file at path, which its errors name.
func ReadFile(path string) (*Archive, error) {
	f, size, err := array.OpenFile(path)
	if err != nil {
		return nil, fault.Inputf("%s: %w", path, err)
	}
	defer f.Close() //nolint:errcheck // only read
	a, err := Read(f, size)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return a, nil
}

// Read reads every array of an .npz file and verifies its checksum. The limits
// on size hold for all the arrays together. Errors are marked as wrong input.
func Read(r io.ReaderAt, size int64) (*Archive, error) {
	f, err := Open(r, size)
	if err != nil {
		return nil, fault.Input(err)
	}
	total := 0
	for i, m := range f.members {
		values := max(int64(m.Shape.Len()), length(f.entries[i])/8)
		if err := array.CheckSize(total+int(min(values, 1<<60)), size); err != nil {
			return nil, fault.Inputf("array %.60q: %w", m.Name, err)
		}
		total += int(values)
	}
	a := &Archive{entries: make([]Entry, len(f.members))}
	for i, m := range f.members {
		e := &a.entries[i]
		e.name, e.shape = m.Name, m.Shape
		err := visit(f.entries[i], func(h npy.Header, r io.Reader) error {
			if err := e.read(h, r, length(f.entries[i]), size); err != nil {
				return err
			}
			return verify(r)
		})
		if err != nil {
			return nil, fault.Inputf("array %.60q: %w", m.Name, err)
		}
	}
	return a, nil
}

func (e *Entry) read(h npy.Header, r io.Reader, size, stored int64) error {
	if h.Dtype == int64Dtype && len(h.Shape) < 2 {
		return e.readInts(h, r, size)
	}
	if digits, ok := strings.CutPrefix(h.Dtype, "<U"); ok && len(h.Shape) == 0 {
		if n, err := strconv.ParseUint(digits, 10, 24); err == nil {
			return e.readText(h, r, size, int(n))
		}
	}
	a, err := h.Read(r, size, stored)
	if err == nil && a.Imag != nil {
		return errors.New("the array is complex")
	}
	e.kind, e.floats = floats, a.Data
	return err
}

func (e *Entry) readInts(h npy.Header, r io.Reader, size int64) (err error) {
	if err = h.CheckLength(size, 8); err == nil {
		e.kind = ints
		e.ints, err = h.ReadInts(r)
	}
	return err
}

func (e *Entry) readText(h npy.Header, r io.Reader, size int64, characters int) (err error) {
	if err = h.CheckLength(size, 4*characters); err == nil {
		e.kind = text
		e.text, err = h.ReadText(r)
	}
	return err
}
