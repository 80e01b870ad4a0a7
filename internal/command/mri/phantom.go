package mri

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// ellipse adds its level to the pixels inside it.
type ellipse struct{ level, width, height, x, y, degrees float64 }

// sheppLogan is the head of Shepp and Logan, with Toft's higher contrast.
var sheppLogan = []ellipse{
	{1, 0.69, 0.92, 0, 0, 0},
	{-0.8, 0.6624, 0.874, 0, -0.0184, 0},
	{-0.2, 0.11, 0.31, 0.22, 0, -18},
	{-0.2, 0.16, 0.41, -0.22, 0, 18},
	{0.1, 0.21, 0.25, 0, 0.35, 0},
	{0.1, 0.046, 0.046, 0, 0.1, 0},
	{0.1, 0.046, 0.046, 0, -0.1, 0},
	{0.1, 0.046, 0.023, -0.08, -0.605, 0},
	{0.1, 0.023, 0.023, 0, -0.606, 0},
	{0.1, 0.023, 0.046, 0.06, -0.605, 0},
}

// Phantom returns the n×n modified Shepp-Logan phantom on a grid from −1 to 1,
// top row first. n is at least 2.
func Phantom(n int) *mat.Dense { return paint(n, sheppLogan) }

func paint(n int, ellipses []ellipse) *mat.Dense {
	image := mat.NewDense(n, n, nil)
	half := float64(n-1) / 2
	for _, e := range ellipses {
		sin, cos := math.Sincos(e.degrees * math.Pi / 180)
		image.Apply(func(r, c int, level float64) float64 {
			x, y := (float64(c)-half)/half-e.x, (half-float64(r))/half-e.y
			if math.Hypot((x*cos+y*sin)/e.width, (y*cos-x*sin)/e.height) <= 1 {
				return level + e.level
			}
			return level
		}, image)
	}
	return image
}

// RadialMask returns the row-major n×n mask, DC first, of lines at the angles
// lπ/lines, with one sample for each step along a line's longer axis.
//
// Centred lines pass through DC and are rounded to the grid. Off-centre lines
// pass through (−½, −½) and are floored, and DC is added. Those are not
// conjugate-symmetric, so they tell more about a real image.
func RadialMask(n, lines int, offCentre bool) []bool {
	mask := make([]bool, n*n)
	mask[0] = true
	for l := range lines {
		sin, cos := math.Sincos(math.Pi * float64(l) / float64(lines))
		if 2*l == lines {
			cos = 0 // rounding must not tilt the line
		}
		steep, slope := math.Abs(sin) > math.Abs(cos), sin/cos
		if steep {
			slope = cos / sin
		}
		for c := -n / 2; c < n-n/2; c++ {
			across := math.Round(float64(c) * slope)
			if offCentre {
				across = math.Floor((float64(c) + 0.5) * slope)
			}
			row, col := (int(across)+n)%n, (c+n)%n
			if steep {
				row, col = col, row
			}
			mask[row*n+col] = true
		}
	}
	return mask
}
