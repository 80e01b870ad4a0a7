package arrayfile_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"codeberg.org/sbinet/npyio"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/arrayfile"
)

func findPython(t *testing.T) string {
	t.Helper()
	const probe = "import importlib.util as u; assert u.find_spec('scipy') and u.find_spec('pandas') and u.find_spec('PIL')"
	for _, python := range []string{"python3", "/usr/bin/python3"} {
		if exec.CommandContext(t.Context(), python, "-c", probe).Run() == nil {
			return python
		}
	}
	t.Skip("needs Python with SciPy, pandas and PIL")
	return ""
}

func TestAgreesWithNumPySciPyAndPandas(t *testing.T) {
	python, dir := findPython(t), t.TempDir()
	for _, ext := range extensions {
		require.NoError(t, arrayfile.Write(filepath.Join(dir, "ours"+ext), arrayfile.Matrix(mat.NewDense(2, 3, slices.Concat(clean...)))))
		z := arrayfile.Array{Shape: []int{2, 3}, Data: slices.Concat(clean...), Imag: []float64{1, 0, -1e-9, 2, 3, 1e21}}
		require.NoError(t, arrayfile.Write(filepath.Join(dir, "complex"+ext), z))
	}
	cmd := exec.CommandContext(t.Context(), python, "-X", "utf8", "testdata/peers.py", dir)
	cmd.Stderr = os.Stderr
	listing, err := cmd.Output()
	require.NoError(t, err)

	read, refusals := 0, 0
	for line := range strings.Lines(string(listing)) {
		spec, reference, _ := strings.Cut(strings.TrimRight(line, "\r\n"), "\t")
		got, err := arrayfile.ReadComplex(spec, nil)
		if reference == "" {
			refusals++
			assert.Error(t, err, spec)
		} else if read++; assert.NoError(t, err) {
			assert.True(t, mat.CEqual(readReference(t, reference), got), spec)
		}
	}
	require.Positive(t, read)
	t.Logf("%d arrays read, %d refused", read, refusals)
}

func readReference(t *testing.T, path string) *mat.CDense {
	t.Helper()
	r, err := npyio.NewReader(strings.NewReader(string(must(os.ReadFile(path)))))
	require.NoError(t, err)
	var values []complex128
	require.NoError(t, r.Read(&values))
	return mat.NewCDense(r.Header.Descr.Shape[0], r.Header.Descr.Shape[1], values)
}

func readFloats(t *testing.T, path string) (shape []int, values []float64) {
	t.Helper()
	r, err := npyio.NewReader(strings.NewReader(string(must(os.ReadFile(path)))))
	require.NoError(t, err)
	require.NoError(t, r.Read(&values))
	return r.Header.Descr.Shape, values
}
