// Package arrayfile reads and writes users' arrays: NumPy's .npy and .npz,
// MATLAB's .mat, HDF5 (only read) and delimited text; and their pictures and recordings,
// one at a time or by the folder.
//
// A spec is a path, or "PATH:NAME" for one array of a container. A file is read
// by its content and written by its extension. Errors about a file name it and
// are marked as wrong input. A note function is told what was skipped or
// assumed; it may be nil.
package arrayfile

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/arrayfile/array"
)

// Array is a scalar, vector or matrix. One that was read is not empty and holds
// only finite numbers. Dense gives it as a matrix, and String names its file
// and shape for a message.
type Array = array.Array

// Matrix returns m as an array to write. It may share m's data.
func Matrix(m mat.Matrix) Array { return array.FromMatrix(m) }

// Split parts a spec into the path and the array's name, which may be empty.
// Either may hold colons: a file that exists decides, and else the extension.
func Split(spec string) (path, name string) {
	if _, err := os.Stat(spec); err == nil {
		return spec, ""
	}
	path = spec
	for i := len(filepath.VolumeName(spec)); i < len(spec); i++ {
		if spec[i] != ':' {
			continue
		}
		if info, err := os.Stat(spec[:i]); err == nil && !info.IsDir() {
			return spec[:i], spec[i+1:]
		}
		if path == spec && slices.Contains([]string{".npz", ".mat", ".h5", ".hdf5"}, extension(spec[:i])) {
			path, name = spec[:i], spec[i+1:]
		}
	}
	return path, name
}

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

// prefixed returns a note function that names source and is never nil.
func prefixed(source string, note func(string)) func(string) {
	return func(s string) {
		if note != nil {
			note(source + ": " + s)
		}
	}
}
