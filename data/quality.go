package data

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// exact is the relative error that exact recovery counts as: about 313 dB.
const exact = 0x1p-52

// SNR returns the mean over signals of 10 log₁₀(‖x‖²/‖x − x̂‖²) in dB, and its
// standard error. All-zero signals have no SNR and are left out; with no other
// signal the result is 0. Exact recovery counts as 313 dB, the precision of
// float64. An estimate that holds NaN or Inf scores −Inf.
func SNR(x, estimate mat.Matrix) (mean, stderr float64) {
	signals, misses := rowNorms(x, estimate)
	var each []float64
	for i, signal := range signals {
		if math.IsInf(misses[i], 1) {
			return math.Inf(-1), 0
		}
		if signal > 0 {
			each = append(each, -decibels(misses[i], signal))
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
	signals, misses := rowNorms(x, estimate)
	if math.IsInf(floats.Max(misses), 1) {
		return math.Inf(1)
	}
	signal := floats.Norm(signals, 2)
	if signal == 0 {
		return 0
	}
	return decibels(floats.Norm(misses, 2), signal)
}

func decibels(miss, signal float64) float64 { return 20 * math.Log10(max(miss/signal, exact)) }

// rowNorms returns ‖x‖ and ‖x − x̂‖ for each row, with +Inf in place of NaN.
func rowNorms(x, estimate mat.Matrix) (signals, misses []float64) {
	rows, cols := x.Dims()
	if r, c := estimate.Dims(); r != rows || c != cols {
		panic(mat.ErrShape)
	}
	signals, misses = make([]float64, rows), make([]float64, rows)
	truth, guess := make([]float64, cols), make([]float64, cols)
	for i := range rows {
		signals[i] = floats.Norm(mat.Row(truth, i, x), 2)
		misses[i] = floats.Distance(truth, mat.Row(guess, i, estimate), 2)
		if math.IsNaN(misses[i]) {
			misses[i] = math.Inf(1)
		}
	}
	return signals, misses
}
