package data

import (
	"iter"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/splista/splista/internal/quality"
)

// SNR returns the mean over signals of 10 log₁₀(‖x‖²/‖x − x̂‖²) in dB, and its
// standard error. All-zero signals have no SNR and are left out; with no other
// signal the result is 0. Exact recovery counts as 313 dB, the precision of
// float64. An estimate that holds NaN or Inf scores −Inf.
func SNR(x, estimate mat.Matrix) (mean, stderr float64) {
	var each []float64
	for truth, guess := range rowPairs(x, estimate) {
		if snr := quality.SNR(truth, guess); math.IsInf(snr, -1) {
			return snr, 0
		} else if !math.IsNaN(snr) {
			each = append(each, snr)
		}
	}
	if len(each) < 2 {
		return floats.Sum(each), 0
	}
	mean, deviation := stat.MeanStdDev(each, nil)
	return mean, stat.StdErr(deviation, float64(len(each)))
}

// NMSE returns 10 log₁₀(Σ‖x − x̂‖²/Σ‖x‖²) in dB, summed over signals. It is 0
// when all signals are zero, about −313 for exact recovery, and +Inf for an
// estimate that holds NaN or Inf.
func NMSE(x, estimate mat.Matrix) float64 {
	var signal, miss float64
	for truth, guess := range rowPairs(x, estimate) {
		signal = math.Hypot(signal, floats.Norm(truth, 2))
		miss = math.Hypot(miss, floats.Distance(truth, guess, 2))
	}
	switch {
	case !(miss <= math.MaxFloat64):
		return math.Inf(1)
	case signal == 0:
		return 0
	}
	return quality.Decibels(miss, signal)
}

// rowPairs yields the rows of two matrices side by side, in reused buffers.
func rowPairs(a, b mat.Matrix) iter.Seq2[[]float64, []float64] {
	rows, cols := a.Dims()
	if r, c := b.Dims(); r != rows || c != cols {
		panic(mat.ErrShape)
	}
	return func(yield func(a, b []float64) bool) {
		left, right := make([]float64, cols), make([]float64, cols)
		for i := range rows {
			if !yield(mat.Row(left, i, a), mat.Row(right, i, b)) {
				return
			}
		}
	}
}
