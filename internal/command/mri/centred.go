package mri

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"
)

// Centre makes the scan that of fftshift(image), which is the true image if the
// k-space was made as fftshift(fft2(ifftshift(x))), as fastMRI and BART make it. Moving
// the result instead would leave a network to work across the image's edges.
func (s *Scan) Centre() {
	turns := func(frequency, side int) float64 { return float64(frequency*(side/2)%side) / float64(side) }
	for i := range s.KSpace {
		s.KSpace[i] *= cmplx.Rect(1, -2*math.Pi*(turns(i/s.Cols, s.Rows)+turns(i%s.Cols, s.Cols)))
	}
}

// SwappedAdvice says what to do about an image that LooksSwapped.
func SwappedAdvice(centred bool) string {
	if centred {
		return "the image's quadrants look swapped; if the k-space is fftshift(fft2(x)), give --shifted in place of --centred"
	}
	return "the image's quadrants look swapped; if the k-space is fftshift(fft2(ifftshift(x))), as in fastMRI and BART, add --centred"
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
