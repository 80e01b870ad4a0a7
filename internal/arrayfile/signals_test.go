package arrayfile_test

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/arrayfile"
)

var extensions = []string{".npy", ".npz", ".mat", ".csv", ".tsv", ".txt"}

func random(rows, cols int) *mat.Dense {
	rng, m := rand.New(rand.NewPCG(1, 2)), mat.NewDense(rows, cols, nil)
	m.Apply(func(_, _ int, _ float64) float64 { return rng.NormFloat64() * math.Exp(20*rng.NormFloat64()) }, m)
	return m
}

func blocks(r *arrayfile.Reader, size int) iter.Seq2[*mat.Dense, error] {
	return func(yield func(*mat.Dense, error) bool) {
		for first := 0; first < r.Count; first += size {
			if !yield(r.Block(first, min(size, r.Count-first))) {
				return
			}
		}
	}
}

func tryStream(t *testing.T, spec string, want arrayfile.Expect, size int) (*mat.Dense, error) {
	t.Helper()
	r, err := arrayfile.OpenSignals(t.Context(), spec, want, t.TempDir(), nil)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	var values []float64
	for block, err := range blocks(r, size) {
		if err != nil {
			return nil, err
		}
		values = append(values, block.RawMatrix().Data...)
	}
	return mat.NewDense(r.Count, len(values)/r.Count, values), nil
}

func stream(t *testing.T, spec string, want arrayfile.Expect, size int) *mat.Dense {
	t.Helper()
	m, err := tryStream(t, spec, want, size)
	require.NoError(t, err)
	return m
}

func TestWrittenFilesReadBackExactly(t *testing.T) {
	for _, m := range []mat.Matrix{
		random(7, 5), random(1, 4), random(4, 1), random(6, 6).Slice(1, 4, 2, 4), random(3, 2).T(),
		mat.NewDense(3, 3, []float64{0, 1, 2, 1, 0.5, 5e-324, 2, math.MaxFloat64, 1e21}), // like labels
	} {
		for _, ext := range extensions {
			path := filepath.Join(t.TempDir(), "x"+ext)
			require.NoError(t, arrayfile.Write(path, arrayfile.Matrix(m)))
			a, err := arrayfile.Read(path, func(s string) { t.Error(s) })
			require.NoError(t, err)
			assert.True(t, mat.Equal(m, a.Dense()), ext)
		}
	}
}

func TestTablesMayHoldInfinitiesButNoNaN(t *testing.T) {
	for _, ext := range extensions {
		path, table := filepath.Join(t.TempDir(), "x"+ext), mat.NewDense(2, 2, []float64{-1, math.Inf(1), 1, math.Inf(-1)})
		require.NoError(t, arrayfile.Write(path, arrayfile.Matrix(table)))
		assert.Equal(t, table, must(arrayfile.ReadTable(path, nil)).Dense())
		table.Set(1, 0, math.NaN())
		require.NoError(t, arrayfile.Write(path, arrayfile.Matrix(table)))
		_, err := arrayfile.ReadTable(path, nil)
		require.ErrorContains(t, err, "row 2, column 1")
	}
}

func TestLayout(t *testing.T) {
	for _, c := range []struct {
		rows, cols, length int
		layout             arrayfile.Layout
		columns            bool
		message            string
	}{
		{2, 3, 3, "", false, ""},
		{3, 2, 3, arrayfile.Auto, true, ""},
		{3, 1, 3, "", true, ""},
		{3, 1, 0, "", true, ""},
		{3, 3, 3, "", false, "--layout"},
		{3, 3, 3, arrayfile.Rows, false, ""},
		{3, 3, 3, arrayfile.Columns, true, ""},
		{2, 3, 0, arrayfile.Columns, true, ""},
		{2, 4, 3, "", false, "error: Y.npy (2×4) does not fit H.npy (3×9)"},
		{2, 3, 3, arrayfile.Columns, false, "error: Y.npy (2×3) does not fit H.npy (3×9): its columns"},
		{2, 3, 3, "diagonal", false, "error: --layout"},
	} {
		stored, message := random(c.rows, c.cols), ""
		a := arrayfile.Matrix(stored)
		a.Source = "Y.npy"
		want := arrayfile.Expect{Length: c.length, From: "H.npy (3×9)", Layout: c.layout}
		signals, form, err := arrayfile.Orient(a, want, func(s string) { message = s })
		if err != nil {
			message = "error: " + err.Error()
		} else {
			assert.True(t, c.columns && mat.Equal(signals, stored.T()) || !c.columns && mat.Equal(signals, stored), c)
			assert.True(t, mat.Equal(stored, form.Array(signals).Dense()), c)
		}
		assert.Contains(t, message, c.message)
		assert.Equal(t, c.message == "", message == "", message)
	}
}

// Copying signals from any format to any other must keep the array as it was.
func TestStreamsKeepTheLayout(t *testing.T) {
	const count, length = 23, 5
	signals, dir := random(count, length), t.TempDir()
	for i, stored := range []arrayfile.Array{arrayfile.Matrix(signals), arrayfile.Matrix(signals.T())} {
		in := filepath.Join(dir, "in.npy")
		require.NoError(t, arrayfile.Write(in, stored))
		for j, ext := range append(extensions, ".npy", ".csv") {
			r, err := arrayfile.OpenSignals(t.Context(), in, arrayfile.Expect{Length: length}, dir, nil)
			require.NoError(t, err)
			out := filepath.Join(dir, fmt.Sprint(i, "-", j, ext))
			require.NoError(t, arrayfile.WriteSignals(t.Context(), out, r.Form, count, length, blocks(r, 4)))
			r.Close()
			a, err := arrayfile.Read(out, nil)
			require.NoError(t, err)
			assert.Equal(t, stored.Dense(), a.Dense(), out)
			assert.Equal(t, signals, stream(t, out, arrayfile.Expect{Length: length}, 7), out)
			in = out
		}
	}
	assert.Empty(t, must(filepath.Glob(filepath.Join(dir, ".*"))), "scratch files")
}

func TestVectorStaysOneDimensional(t *testing.T) {
	y, form, err := arrayfile.ReadSignals(save(t, "y.npy", npyFile("<f8", "6,", cleanRows)), arrayfile.Expect{Length: 6}, nil)
	require.NoError(t, err)
	assert.Equal(t, []int{6}, []int(form.Array(y).Shape))
}

func TestFailedStreamLeavesNothing(t *testing.T) {
	failure := errors.New("failed")
	for _, ext := range extensions {
		dir := t.TempDir()
		err := arrayfile.WriteSignals(t.Context(), filepath.Join(dir, "x"+ext), arrayfile.Form{}, 4, 3,
			func(yield func(*mat.Dense, error) bool) { _ = yield(random(2, 3), nil) && yield(nil, failure) })
		require.ErrorIs(t, err, failure)
		assert.Empty(t, must(os.ReadDir(dir)))
	}
}

func TestReadingTextStopsOnCancel(t *testing.T) {
	path := filepath.Join(t.TempDir(), "y.csv")
	require.NoError(t, arrayfile.Write(path, arrayfile.Matrix(random(100, 100))))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := arrayfile.OpenSignals(ctx, path, arrayfile.Expect{}, t.TempDir(), nil)
	assert.ErrorIs(t, err, context.Canceled)
}

func TestCheckOutput(t *testing.T) {
	in := save(t, "data.mat:Y", "")
	dir := filepath.Dir(in)
	require.ErrorContains(t, arrayfile.CheckOutput(filepath.Join(dir, "data.mat:X"), in), "would overwrite the input")
	require.ErrorContains(t, arrayfile.CheckOutput(filepath.Join(dir, "x.xlsx"), in), "must end in")
	require.ErrorContains(t, arrayfile.CheckOutput(filepath.Join(dir, "x.mat:2x"), in), "not a MATLAB name")
	require.NoError(t, arrayfile.CheckOutput(filepath.Join(dir, "x.MAT:X"), in))

	full := save(t, "full.mat", matlab{le}.file(matlab{le}.clean("H")))
	require.ErrorContains(t, arrayfile.CheckOutput(full+":X"), "it holds H (2×3)")
	require.NoError(t, arrayfile.CheckOutput(full+":H"))
}
