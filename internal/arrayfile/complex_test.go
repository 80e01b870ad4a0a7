package arrayfile_test

import (
	"fmt"
	"math"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/arrayfile"
)

// complexFile holds signals whose rows are real parts and then imaginary parts.
func complexFile(t *testing.T, ext string, signals *mat.Dense, layout arrayfile.Layout) (string, arrayfile.Array) {
	t.Helper()
	count, width := signals.Dims()
	re, im := signals.Slice(0, count, 0, width/2), signals.Slice(0, count, width/2, width)
	if layout == arrayfile.Columns {
		re, im = re.T(), im.T()
	}
	path, a := filepath.Join(t.TempDir(), "z"+ext), arrayfile.Matrix(re)
	a.Source, a.Imag = path, arrayfile.Matrix(im).Data
	require.NoError(t, arrayfile.Write(path, a))
	return path, a
}

func TestComplexSignalsKeepTheirLayout(t *testing.T) {
	const count, length = 5, 3
	signals, anyNumbers := random(count, 2*length), arrayfile.Allow{Complex: true}
	for _, ext := range []string{".npy", ".npz", ".mat", ".csv"} {
		for _, layout := range []arrayfile.Layout{arrayfile.Rows, arrayfile.Columns} {
			t.Run(fmt.Sprint(ext, layout), func(t *testing.T) {
				path, a := complexFile(t, ext, signals, layout)
				require.Equal(t, a, must(anyNumbers.Read(path, nil)))
				want := arrayfile.Expect{Length: length, Complex: true}
				whole, form, err := arrayfile.ReadSignals(path, want, nil)
				require.NoError(t, err)
				assert.Equal(t, signals, whole)
				assert.Equal(t, a.Imag, form.Array(whole).Imag)

				r := must(arrayfile.OpenSignals(t.Context(), path, want, t.TempDir(), nil))
				defer r.Close()
				assert.True(t, r.Complex)
				for _, size := range []int{2, count} {
					assert.Equal(t, signals, stream(t, path, want, size))
					a.Source = filepath.Join(t.TempDir(), "x"+ext)
					require.NoError(t, arrayfile.WriteSignals(t.Context(), a.Source, r.Form, count, length, blocks(r, size)))
					assert.Equal(t, a, must(anyNumbers.Read(a.Source, nil)))
					assert.Equal(t, signals, stream(t, a.Source, want, size))
				}

				_, err = tryStream(t, path, arrayfile.Expect{}, 1)
				require.ErrorContains(t, err, "complex")
				_, _, err = arrayfile.Orient(a, arrayfile.Expect{}, nil)
				require.ErrorContains(t, err, "complex")
			})
		}
	}
}

func TestRealSignalsCanBeReadAsComplex(t *testing.T) {
	for _, ext := range []string{".npy", ".mat", ".csv"} {
		path := filepath.Join(t.TempDir(), "x"+ext)
		require.NoError(t, arrayfile.Write(path, arrayfile.Matrix(mat.NewDense(1, 2, []float64{1.5, 2}))))
		r := must(arrayfile.OpenSignals(t.Context(), path, arrayfile.Expect{Complex: true}, t.TempDir(), nil))
		assert.False(t, r.Complex)
		assert.Equal(t, []float64{1.5, 2, 0, 0}, must(r.Block(0, 1)).RawMatrix().Data)
		r.Close()
	}
}

func TestFlawInAnImaginaryPartIsPlaced(t *testing.T) {
	signals := random(4, 6)
	signals.Set(3, 4, math.NaN())
	for layout, want := range map[arrayfile.Layout]string{arrayfile.Rows: "row 4, column 2", arrayfile.Columns: "row 2, column 4"} {
		path, _ := complexFile(t, ".npy", signals, layout)
		_, err := tryStream(t, path, arrayfile.Expect{Length: 3, Complex: true}, 2)
		require.ErrorContains(t, err, want)
	}
}

func TestComplexStacksReadBack(t *testing.T) {
	stack := arrayfile.Stack{Complex: true}
	for i := range 2 {
		parts := random(4, 12)
		stack.Signals = append(stack.Signals, arrayfile.Signal{Rows: 4, Cols: 3, Channels: [][]float64{parts.RawRowView(i), parts.RawRowView(i + 2)}})
	}
	for _, ext := range []string{".npy", ".mat"} {
		path := filepath.Join(t.TempDir(), "z"+ext)
		require.NoError(t, arrayfile.WriteShaped(path, stack))
		back := must(arrayfile.Allow{Complex: true}.ReadShaped(path, nil))
		require.Len(t, back.Signals, 2)
		assert.Equal(t, stack.Signals[1].Channels, back.Signals[1].Channels)
	}
	require.ErrorContains(t, stack.Check("z.png"), "complex")
}
