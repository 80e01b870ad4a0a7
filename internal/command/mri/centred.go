package mri

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Centre returns fftshift(image). That is the image of k-space which was made as
// fftshift(fft2(ifftshift(x))), as fastMRI and BART make it.
func Centre(image *mat.Dense) *mat.Dense {
	rows, cols := image.Dims()
	centred := mat.NewDense(rows, cols, nil)
	for r := range rows {
		row := image.RawRowView(r)
		centred.SetRow((r+rows/2)%rows, slices.Concat(row[cols-cols/2:], row[:cols-cols/2]))
	}
	return centred
}

// LooksSwapped reports whether an image seems to have its quadrants swapped: an
// object is in the corners with nothing in the middle, or a scene has its edges in
// the middle and runs on smoothly across its own.
func LooksSwapped(image *mat.Dense) bool {
	const clearly = 3
	rows, cols := image.Dims()
	var middle, corners float64
	for r := range rows {
		for c, v := range image.RawRowView(r) {
			down, across := math.Abs((float64(r)+0.5)/float64(rows)-0.5), math.Abs((float64(c)+0.5)/float64(cols)-0.5)
			if max(down, across) < 0.15 {
				middle += math.Abs(v)
			} else if min(down, across) > 0.35 {
				corners += math.Abs(v)
			}
		}
	}
	// Either convention for an odd side leaves the seam within one line of the middle.
	seam := func(m mat.Matrix) bool {
		lines, _ := m.Dims()
		inside := max(jump(m, lines/2), jump(m, (lines+1)/2))
		return inside > clearly*max(jump(m, 0), jump(m, lines/4), jump(m, 3*lines/4))
	}
	return corners > clearly*middle || seam(image) && seam(image.T())
}

// jump is the difference between a row and the one before it, around the torus.
func jump(m mat.Matrix, row int) (sum float64) {
	rows, cols := m.Dims()
	for c := range cols {
		sum += math.Abs(m.At(row%rows, c) - m.At((row+rows-1)%rows, c))
	}
	return sum
}
