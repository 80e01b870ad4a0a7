package cli

import (
	"bytes"
	"encoding/binary"
	"math"
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/splista/splista/internal/arrayfile/array"
	"github.com/splista/splista/internal/arrayfile/npy"
	"github.com/splista/splista/internal/fft"
	"github.com/splista/splista/linop"
)

// putDFT saves a DFT times scale, after fftshift if shifted.
func putDFT(t *testing.T, path string, spectrum []complex128, shape linop.Shape, scale float64, shifted bool) {
	t.Helper()
	values := make([]complex128, len(spectrum))
	for i, v := range spectrum {
		values[shiftedIndex(i, shape, shifted)] = v * complex(scale, 0)
	}
	var b bytes.Buffer
	require.NoError(t, npy.Header{Dtype: "<c16", Shape: array.Shape{shape.Rows, shape.Cols}}.Write(&b))
	require.NoError(t, binary.Write(&b, binary.LittleEndian, values))
	require.NoError(t, os.WriteFile(path, b.Bytes(), 0o600))
}

func shiftedIndex(i int, s linop.Shape, shifted bool) int {
	if !shifted {
		return i
	}
	return (i/s.Cols+s.Rows/2)%s.Rows*s.Cols + (i%s.Cols+s.Cols/2)%s.Cols
}

func TestApplyTakesCentredKSpace(t *testing.T) {
	shape := sized(15, 16) // fftshift and ifftshift differ on an odd side
	blob, moved := make([]float64, shape.Len()), make([]float64, shape.Len())
	for i := range blob {
		blob[i] = math.Exp(-math.Pow(math.Hypot(float64(i/16-6), float64(i%16-9)), 2) / 8)
	}
	for i := range moved {
		moved[i] = blob[shiftedIndex(i, shape, true)]
	}
	op := surely(linop.NewFourier(shape, slices.Repeat([]bool{true, true, false}, shape.Len()/3)))
	m, _ := op.Dims()
	y := make([]float64, m)
	op.Apply(y, blob)
	want := direct(t, saveOn(t, op), op, y)
	putDFT(t, "k.npy", fft.Spectrum(moved, 15, 16), shape, 1, true)

	got, said := applied(t, "k.npy", "x.npy", "--centred", "--norm", "backward")
	assert.InDeltaSlice(t, want, got[0].Channels[0], 1e-9)
	assert.NotContains(t, said, "swapped")
	_, said = applied(t, "k.npy", "x.npy", "--shifted", "--norm", "backward")
	assert.Contains(t, said, "add --centred")
}

func TestApplyTakesKSpaceInEitherScaleAndOrder(t *testing.T) {
	shape, x := sized(9, 16), speckle(9, 16, 1)
	sampling := func(every int) (linop.Operator, []float64) {
		keep, centred := make([]bool, shape.Len()), speckle(9, 16, 1)
		clear(centred.Channels[0])
		for i := 0; i < len(keep); i += every {
			keep[i], centred.Channels[0][shiftedIndex(i, shape, true)] = true, 1
		}
		put(t, "centred.png", centred)
		op := surely(linop.NewFourier(shape, keep))
		m, _ := op.Dims()
		y := make([]float64, m)
		op.Apply(y, x.Channels[0])
		return op, y
	}
	t.Chdir(t.TempDir())
	op, y := sampling(3)
	n := saveOn(t, op)
	want, spectrum := direct(t, n, op, y), fft.Spectrum(x.Channels[0], 9, 16)
	for _, c := range []struct {
		scale   float64
		shifted bool
		flags   []string
		note    string
	}{
		{1, false, nil, "divided by √N = 12"},
		{1.0 / 12, false, nil, "orthonormal"},
		{1, true, nil, "taken to be fftshifted"},
		{1.0 / 12, true, []string{"--shifted", "--norm", "ortho"}, ""},
	} {
		putDFT(t, "k.npy", spectrum, shape, c.scale, c.shifted)
		got, said := applied(t, "k.npy", "x.npy", c.flags...)
		assert.InDeltaSlice(t, want, got[0].Channels[0], 1e-9)
		assert.Equal(t, 9, got[0].Rows)
		assert.Contains(t, said, c.note)
		assert.NotContains(t, said, "warning")
	}
	_, said := applied(t, "k.npy", "x.npy", "--shifted=false")
	assert.Contains(t, said, "try --shifted=true")

	op, y = sampling(5)
	got, _ := applied(t, "k.npy", "x.npy", "--mask", "centred.png")
	assert.InDeltaSlice(t, direct(t, n, op, y), got[0].Channels[0], 1e-9)

	putDFT(t, "turned.npy", spectrum, sized(16, 9), 1, false)
	refuses(t, "the k-space is 16×9, but the mask is 9×16", "--y turned.npy --out x.npy")
	refuses(t, "x.npy is real", "--y x.npy --out z.npy")
}
