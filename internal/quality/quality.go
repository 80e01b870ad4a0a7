// Package quality scores estimates one signal at a time, so that a network can
// be scored layer by layer without storing its estimates.
package quality

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Decibels returns the size of an error relative to a signal, given their norms.
// No error counts as the precision of float64, about −313 dB.
func Decibels(miss, signal float64) float64 { return 20 * math.Log10(max(miss/signal, 0x1p-52)) }

// SNR returns 10 log₁₀(‖x‖²/‖x − x̂‖²). It is −Inf for an estimate that is not
// finite, and otherwise NaN for an all-zero signal, which has no SNR.
func SNR(x, estimate []float64) float64 {
	signal, miss := floats.Norm(x, 2), floats.Distance(x, estimate, 2)
	switch {
	case math.IsNaN(miss) || math.IsInf(miss, 1):
		return math.Inf(-1)
	case signal == 0:
		return math.NaN()
	}
	return -Decibels(miss, signal)
}

// Mean returns the mean SNR of the signals that have one, or 0 if none has.
func Mean(snr []float64) float64 {
	var sum, count float64
	for _, v := range snr {
		if !math.IsNaN(v) {
			sum, count = sum+v, count+1
		}
	}
	return sum / max(count, 1)
}

// Scores holds the SNR of each signal after each layer.
type Scores struct {
	truth *mat.Dense
	snr   *mat.Dense
	part  func([]float64) []float64
}

// NewScores returns room to score estimates of the rows of truth.
func NewScores(truth *mat.Dense, layers int) *Scores {
	return &Scores{truth, mat.NewDense(layers, truth.RawMatrix().Rows, nil), func(x []float64) []float64 { return x }}
}

// On makes only a part of each signal count, and returns s.
func (s *Scores) On(part func([]float64) []float64) *Scores {
	s.part = part
	return s
}

// Record scores one estimate. Calls for different signals may be concurrent.
func (s *Scores) Record(layer, signal int, estimate []float64) {
	s.snr.Set(layer, signal, SNR(s.part(s.truth.RawRowView(signal)), s.part(estimate)))
}

// Mean returns the mean SNR after a layer.
func (s *Scores) Mean(layer int) float64 { return Mean(s.snr.RawRowView(layer)) }
