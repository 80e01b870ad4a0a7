package npz_test

import (
	"bytes"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/arrayfile/npz"
	"github.com/splista/splista/internal/fault"
)

var matrix = mat.NewDense(2, 3, []float64{1, 2, 3, 4, 5, 6})

func example(t *testing.T) []byte {
	t.Helper()
	var b bytes.Buffer
	require.NoError(t, npz.Write(&b,
		npz.Text("kind", "φ′ 😀"), npz.Text("blank", ""), npz.Int("seed", math.MinInt64+1), npz.Ints("sizes", []int64{3, -4}),
		npz.Float("limit", math.Inf(1)), npz.Floats("none", nil), npz.Floats("steps", []float64{0.1, 0.2}), npz.Matrix("H", matrix)))
	return b.Bytes()
}

func read(content []byte) (*npz.Archive, error) {
	return npz.Read(bytes.NewReader(content), int64(len(content)))
}

func TestArchiveReadsBack(t *testing.T) {
	a, err := read(example(t))
	require.NoError(t, err)
	assert.Equal(t, "φ′ 😀", a.Text("kind"))
	assert.Empty(t, a.Text("blank"))
	assert.Equal(t, int64(math.MinInt64+1), a.Int("seed"))
	assert.Equal(t, []int64{3, -4}, a.Ints("sizes"))
	assert.True(t, math.IsInf(a.Float("limit"), 1))
	assert.Empty(t, a.Floats("none"))
	assert.Equal(t, []float64{0.1, 0.2}, a.Floats("steps"))
	assert.Equal(t, matrix, a.Matrix("H"))
	assert.False(t, a.Has("absent"))
	require.NoError(t, a.Err())

	assert.Zero(t, a.Float("steps"))
	assert.Nil(t, a.Matrix("absent"))
	require.EqualError(t, a.Err(), `array "steps" holds 1-D floats, not 0-D floats`)
	assert.True(t, fault.IsInput(a.Err()))
}

func TestShortArraysKeepTheirShape(t *testing.T) {
	var b bytes.Buffer
	require.NoError(t, npz.Write(&b, npz.Ints("none", nil), npz.Ints("int", []int64{7}), npz.Floats("float", []float64{7}), npz.Matrix("H", matrix.Slice(1, 2, 1, 2))))
	a, err := read(b.Bytes())
	require.NoError(t, err)
	assert.Empty(t, a.Ints("none"))
	assert.Equal(t, []int64{7}, a.Ints("int"))
	assert.Equal(t, []float64{7}, a.Floats("float"))
	assert.Equal(t, mat.NewDense(1, 1, []float64{5}), a.Matrix("H"))
	require.NoError(t, a.Err())
}

func TestNoChangedByteChangesANumber(t *testing.T) {
	content := example(t)
	for i := range content {
		content[i] ^= 0x10
		if a, err := read(content); err == nil && a.Has("H") {
			assert.Equal(t, matrix, a.Matrix("H"), "byte %d", i)
		}
		content[i] ^= 0x10
	}
}
