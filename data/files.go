package data

import (
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/arrayfile"
)

// ReadMatrix reads a real matrix from a NumPy .npy or .npz file, a MATLAB .mat
// file of level 5, or text such as CSV. "D.mat:D" picks one array of several.
// A 1-D array is one row. Empty arrays, NaN and infinities are errors.
//
// If note is not nil, it is told of what was skipped, such as a header row.
func ReadMatrix(path string, note func(string)) (*mat.Dense, error) {
	a, err := arrayfile.Read(path, note)
	if err != nil {
		return nil, err
	}
	return a.Dense(), nil
}

// WriteMatrix writes m in the format that the extension of path names: .npy,
// .npz, .mat, .csv, .tsv or .txt. In .npz and .mat files it is called x, unless
// path names it, as in "out.mat:H". After an error the file is as it was.
func WriteMatrix(path string, m mat.Matrix) error {
	return arrayfile.Write(path, arrayfile.Matrix(m))
}
