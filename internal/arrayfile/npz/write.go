package npz

import (
	"archive/zip"
	"cmp"
	"io"

	"github.com/splista/splista/internal/arrayfile/array"
	"github.com/splista/splista/internal/arrayfile/npy"
)

// Write writes the entries in order. Equal entries give equal bytes: nothing is
// compressed and no time is recorded.
func Write(w io.Writer, entries ...Entry) error {
	z := zip.NewWriter(w)
	for _, e := range entries {
		member, err := create(z, e.name)
		if err != nil {
			return err
		}
		if err := e.write(member); err != nil {
			return err
		}
	}
	return z.Close()
}

// WriteOne writes an .npz file whose only array is the .npy data from fill.
func WriteOne(w io.Writer, name string, fill func(io.Writer) error) error {
	z := zip.NewWriter(w)
	member, err := create(z, name)
	if err != nil {
		return err
	}
	if err := fill(member); err != nil {
		return err
	}
	return z.Close()
}

func create(z *zip.Writer, name string) (io.Writer, error) {
	const firstDate = 1<<5 | 1                                                                              // 1 January 1980; some tools refuse a date of zero
	return z.CreateHeader(&zip.FileHeader{Name: name + ".npy", Method: zip.Store, ModifiedDate: firstDate}) //nolint:staticcheck // Modified would add a second timestamp
}

func (e Entry) write(w io.Writer) error {
	switch {
	case e.kind == text:
		return npy.Write(w, cmp.Or(e.text, "\x00")) // NumPy's empty string
	case e.kind == ints && len(e.shape) == 0:
		return npy.Write(w, e.ints[0])
	case e.kind == ints && len(e.ints) == 0:
		return npy.Header{Dtype: int64Dtype, Shape: e.shape}.Write(w)
	case e.kind == ints:
		return npy.Write(w, e.ints)
	}
	return npy.WriteArray(w, array.Array{Shape: e.shape, Data: e.floats})
}
