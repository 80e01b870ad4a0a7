package npy_test

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/splista/splista/internal/arrayfile/array"
	"github.com/splista/splista/internal/arrayfile/npy"
)

func BenchmarkRead(b *testing.B) {
	for dtype, size := range map[string]int{"<f8": 8, "<f4": 4, "<i2": 2, "|u1": 1, "<c16": 16} {
		b.Run(dtype[1:], func(b *testing.B) {
			var file bytes.Buffer
			require.NoError(b, npy.Header{Dtype: dtype, Shape: array.Shape{1000, 1000}}.Write(&file))
			file.Write(make([]byte, size*1000*1000))
			b.ReportAllocs()
			for b.Loop() {
				r := bytes.NewReader(file.Bytes())
				h, err := npy.ReadHeader(r)
				require.NoError(b, err)
				_, err = h.Read(r, r.Size(), r.Size())
				require.NoError(b, err)
			}
		})
	}
}

// Large arrays are streamed and small ones go through npyio.
func TestSizeChangesNoNumber(t *testing.T) {
	content := make([]byte, 8<<18+8)
	for i := range content {
		content[i] = byte(i * i % 251 &^ 0x40) // no exponent is that of NaN
	}
	for dtype, size := range map[string]int{"<f8": 8, ">f4": 4, ">i2": 2, "<u4": 4, "|i1": 1, ">u8": 8} {
		read := func(count int) []float64 {
			h := npy.Header{Dtype: dtype, Shape: array.Shape{count}}
			a, err := h.Read(bytes.NewReader(content), int64(count*size), int64(count*size))
			require.NoError(t, err)
			return a.Data
		}
		require.Equal(t, read(1000), read(1<<18 + 1)[:1000], dtype)
	}
}

func TestNumbersStartOnABoundary(t *testing.T) {
	for _, length := range []int{0, 1, 10, 10_000} {
		var file bytes.Buffer
		require.NoError(t, npy.WriteArray(&file, array.Array{Shape: array.Shape{length}, Data: make([]float64, length)}))
		require.Zero(t, (file.Len()-8*length)%64)
	}
}
