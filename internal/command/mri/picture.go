package mri

import (
	"image"
	"image/color"
	"image/png"
	"io"
	"math"

	"gonum.org/v1/gonum/mat"
)

// WritePNG writes a 16-bit grey picture, black at the least value and white at
// the greatest.
func WritePNG(w io.Writer, m mat.Matrix) error {
	rows, cols := m.Dims()
	picture := image.NewGray16(image.Rect(0, 0, cols, rows))
	if black, white := mat.Min(m), mat.Max(m); white > black {
		for r := range rows {
			for c := range cols {
				picture.SetGray16(c, r, color.Gray16{Y: uint16(math.Round((m.At(r, c) - black) / (white - black) * math.MaxUint16))})
			}
		}
	}
	return png.Encode(w, picture)
}
