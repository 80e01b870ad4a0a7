package unroll_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/arrayfile/npz"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

func save(tb testing.TB, n unroll.Network) string {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), "model.npz")
	require.NoError(tb, newModel(tb, n).Save(path))
	return path
}

func read(tb testing.TB, path string) []byte {
	tb.Helper()
	content, err := os.ReadFile(path)
	require.NoError(tb, err)
	return content
}

func write(tb testing.TB, content []byte) string {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), "model.npz")
	require.NoError(tb, os.WriteFile(path, content, 0o600))
	return path
}

// members returns the .npy files inside an .npz file.
func members(tb testing.TB, content []byte) map[string][]byte {
	tb.Helper()
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	require.NoError(tb, err)
	files := map[string][]byte{}
	for _, f := range archive.File {
		r, err := f.Open()
		require.NoError(tb, err)
		files[f.Name], err = io.ReadAll(r)
		require.NoError(tb, err)
	}
	return files
}

func writeMembers(tb testing.TB, files map[string][]byte) string {
	tb.Helper()
	var buffer bytes.Buffer
	archive := zip.NewWriter(&buffer)
	for name, content := range files {
		w, err := archive.CreateHeader(&zip.FileHeader{Name: name})
		require.NoError(tb, err)
		_, err = w.Write(content)
		require.NoError(tb, err)
	}
	require.NoError(tb, archive.Close())
	return write(tb, buffer.Bytes())
}

// replace writes a model with one of its arrays changed.
func replace(t *testing.T, model []byte, entry npz.Entry) string {
	t.Helper()
	var replacement bytes.Buffer
	require.NoError(t, npz.Write(&replacement, entry))
	files := members(t, model)
	maps.Copy(files, members(t, replacement.Bytes()))
	return writeMembers(t, files)
}

func TestSavedModelLoadsWhole(t *testing.T) {
	filter, err := linop.NewConvolution([]float64{0.5, 1, -0.3, 0.1}, 20, linop.Same)
	require.NoError(t, err)
	for _, op := range []linop.Operator{gaussian(14, 20), filter} {
		for _, kind := range kinds {
			n := network(t, kind, op)
			if kind == unroll.FISTA {
				n.Precision, n.Basis, n.Weights = unroll.Float32, unroll.DCT, floats.Span(make([]float64, 20), 1, 0.3)
			}
			path := save(t, n)
			loaded, err := unroll.Load(path)
			require.NoError(t, err)
			y := examples(op, 3).Y
			assert.Equal(t, apply(t, newModel(t, n), y), apply(t, loaded, y))
			assert.Equal(t, read(t, path), read(t, save(t, loaded.Network())))
		}
	}
}

// The fixtures were saved by the release that brought in their version. They
// must never be regenerated.
func TestModelsOfEveryVersionStillGiveTheirResults(t *testing.T) {
	for version := 1; version <= 2; version++ {
		files, err := filepath.Glob(fmt.Sprintf("testdata/v%d/*.npz", version))
		require.NoError(t, err)
		require.GreaterOrEqual(t, len(files), 3)
		for _, file := range files {
			name := strings.TrimSuffix(file, ".npz")
			model, err := unroll.Load(name + ".npz")
			require.NoError(t, err)
			y, err := data.ReadMatrix(name+"-y.csv", nil)
			require.NoError(t, err)
			want, err := data.ReadMatrix(name+"-x.csv", nil)
			require.NoError(t, err)
			assert.InDeltaSlice(t, want.RawMatrix().Data, apply(t, model, y).RawMatrix().Data, 1e-4, name)
		}
	}
}

type ownOperator struct{ linop.Operator }

func TestOwnOperatorNeedsLoadWith(t *testing.T) {
	op := ownOperator{gaussian(14, 20)}
	n := network(t, unroll.ISTA, op)
	path := save(t, n)
	_, err := unroll.Load(path)
	require.ErrorContains(t, err, "LoadWith")
	_, err = unroll.LoadWith(path, gaussian(13, 20))
	require.ErrorContains(t, err, "13×20, but the model was trained with 14×20")
	loaded, err := unroll.LoadWith(path, op)
	require.NoError(t, err)
	y := examples(op, 3).Y
	assert.Equal(t, apply(t, newModel(t, n), y), apply(t, loaded, y))
}

func TestDamagedModelIsRefusedByName(t *testing.T) {
	whole := read(t, save(t, network(t, unroll.FISTA, gaussian(6, 9))))
	refused := func(path, message string) {
		t.Helper()
		_, err := unroll.Load(path)
		require.ErrorContains(t, err, path)
		require.ErrorContains(t, err, message)
	}
	for message, entry := range map[string]npz.Entry{
		"format version 3":      npz.Int("format_version", 3),
		"unknown network kind":  npz.Text("kind", "lista"),
		"unknown operator":      npz.Text("operator", "radon"),
		"1 steps":               npz.Floats("step", []float64{1}),
		"knots in all":          npz.Int("knot_count", 1e12),
		"noise level":           npz.Float("sigma", math.NaN()),
		"was trained with 7×9":  npz.Ints("shape", []int64{7, 9}),
		"shape is [6 100000000": npz.Ints("shape", []int64{6, 1e12}),
	} {
		refused(replace(t, whole, entry), message)
	}
	for name := range members(t, whole) {
		if files := members(t, whole); name != "knots.npy" {
			delete(files, name)
			refused(writeMembers(t, files), "")
		}
	}
	refused(write(t, whole[:len(whole)/2]), "")
	flipped := slices.Clone(whole)
	flipped[bytes.Index(whole, members(t, whole)["H.npy"])+200] ^= 1
	refused(write(t, flipped), "")
}

func TestLoadSpendsNothingOnAClaimedSize(t *testing.T) {
	filter, err := linop.NewConvolution([]float64{1, 0.5}, 9, linop.Same)
	require.NoError(t, err)
	n := network(t, unroll.VAMP, filter)
	n.Basis = unroll.DCT
	path := replace(t, read(t, save(t, n)), npz.Ints("shape", []int64{1 << 27, 1 << 27}))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	model, err := unroll.Load(path)
	require.NoError(t, err)
	_, err = model.Apply(t.Context(), mat.NewDense(1, 9, nil))
	runtime.ReadMemStats(&after)
	require.ErrorContains(t, err, "rows of length 134217728")
	assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(10<<20))
}

// FuzzLoad replaces one array of a model, so that mutations get past the
// checksums. With no such array, the bytes are the whole file.
func FuzzLoad(f *testing.F) {
	var models []map[string][]byte
	for i, kind := range kinds {
		whole := read(f, fmt.Sprintf("testdata/v1/%s.npz", kind))
		f.Add(uint8(i), "", whole)
		models = append(models, members(f, whole))
		for name, content := range models[i] {
			f.Add(uint8(i), name, content)
		}
	}
	f.Fuzz(func(t *testing.T, which uint8, name string, content []byte) {
		files := maps.Clone(models[int(which)%len(models)])
		path := write(t, content)
		if _, ok := files[name]; ok {
			files[name] = content
			path = writeMembers(t, files)
		}
		model, err := unroll.Load(path)
		if err != nil {
			require.ErrorContains(t, err, path)
			return
		}
		m, _ := model.Network().Operator.Dims()
		if x, err := model.Apply(t.Context(), mat.NewDense(1, m, slices.Repeat([]float64{0.5}, m))); err == nil {
			require.False(t, floats.HasNaN(x.RawRowView(0)))
		}
	})
}
