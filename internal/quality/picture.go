package quality

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/splista/splista/internal/kernel"
)

// PSNR returns 10 log₁₀(peak²/mean squared error), where peak is the range of the
// values: 1 for images from 0 to 1. It is −Inf for an estimate that is not finite.
func PSNR(x, estimate []float64, peak float64) float64 {
	miss := floats.Distance(x, estimate, 2)
	if !(miss <= math.MaxFloat64) {
		return math.Inf(-1)
	}
	return -Decibels(miss, peak*math.Sqrt(float64(len(x))))
}

// SSIM returns the structural similarity of two images stored row by row, as
// scikit-image's defaults define it: the mean over all whole 7×7 windows, with
// uniform weights and sample variances. A shorter side shortens the window. It is 0
// for an estimate that is not finite.
func SSIM(x, estimate []float64, rows, cols int, peak float64) float64 {
	const side, c1, c2 = 7, 0.01 * 0.01, 0.03 * 0.03
	height, width := min(side, rows), min(side, cols)
	count := float64(height * width)
	unbias := count / max(count-1, 1)
	means := newWindowMeans(height, width, cols)
	a, b := make([]float64, cols), make([]float64, cols)
	total := 0.0
	for i := range rows {
		kernel.Convert(a, x[i*cols:][:cols], 1/peak)
		kernel.Convert(b, estimate[i*cols:][:cols], 1/peak)
		if means.add(i, a, b); i < height-1 {
			continue
		}
		m := means.result()
		for j, ma := range m[0] {
			mb := m[1][j]
			both, squares := ma*mb, ma*ma+mb*mb
			total += (2*both + c1) * (2*unbias*(m[2][j]-both) + c2) / ((squares + c1) * (unbias*(m[3][j]-squares) + c2))
		}
	}
	if math.IsNaN(total) {
		return 0
	}
	return total / float64((rows-height+1)*(cols-width+1))
}

// windowMeans gives the means of a, b, ab and a² + b² in a row of windows. It keeps
// only the rows that those windows cover.
type windowMeans struct {
	taps       []float64
	recent     [][4][]float64 // means along each row
	sums       [4][]float64
	ab, square []float64
}

func newWindowMeans(height, width, cols int) *windowMeans {
	w := &windowMeans{
		taps: slices.Repeat([]float64{1 / float64(height*width)}, width), recent: make([][4][]float64, height),
		ab: make([]float64, cols), square: make([]float64, cols),
	}
	for k := range w.sums {
		w.sums[k] = make([]float64, cols-width+1)
		for i := range w.recent {
			w.recent[i][k] = make([]float64, cols-width+1)
		}
	}
	return w
}

func (w *windowMeans) add(row int, a, b []float64) {
	kernel.Times(w.ab, a, a)
	kernel.Times(w.square, b, b)
	kernel.Axpby(w.square, 1, w.square, 1, w.ab)
	kernel.Times(w.ab, a, b)
	for k, values := range [4][]float64{a, b, w.ab, w.square} {
		kernel.Filter(w.recent[row%len(w.recent)][k], values, w.taps, 0)
	}
}

func (w *windowMeans) result() [4][]float64 {
	for k, sum := range w.sums {
		clear(sum)
		for _, row := range w.recent {
			kernel.Axpby(sum, 1, sum, 1, row[k])
		}
	}
	return w.sums
}
