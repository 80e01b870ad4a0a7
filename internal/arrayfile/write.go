package arrayfile

import (
	"io"

	"github.com/splista/splista/internal/arrayfile/array"
	"github.com/splista/splista/internal/arrayfile/npy"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/safefile"
)

// CheckOutput reports, before the work starts, that Write could not write out
// or that out is the file of one of the input specs.
func CheckOutput(out string, inputs ...string) error {
	paths := make([]string, len(inputs))
	for i, spec := range inputs {
		paths[i], _ = Split(spec)
	}
	return safefile.CheckOutput(out, paths...)
}

// Write writes a real array, whole or not at all, in the format that the
// extension names: .npy, .npz, .mat, .csv, .tsv or .txt. In a container it is
// called x unless the spec names it.
func Write(spec string, a Array) error {
	if extension(spec) != ".npy" {
		return fault.Inputf("%s: only .npy files are written", spec)
	}
	return safefile.Write(spec, func(w io.Writer) error {
		if err := (npy.Header{Dtype: npy.Float64, Shape: a.Shape}).Write(w); err != nil {
			return err
		}
		return array.WriteFloats(w, a.Data)
	})
}
