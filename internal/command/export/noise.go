package export

import (
	"slices"
	"strconv"
	"strings"

	"github.com/splista/splista/internal/noise"
)

// jsonNoise is the model's correction of y and H.
type jsonNoise struct {
	Mean     []float64   `json:"mean,omitempty"`
	Baseline int         `json:"baseline,omitempty"`
	Gains    []float64   `json:"gains,omitempty"`
	Mixing   [][]float64 `json:"mixing,omitempty"`
}

// noise returns nil if the model corrects nothing.
func (j job) noise() *jsonNoise {
	e := j.Noise
	if noise.Correction(e).Idle() {
		return nil
	}
	out := &jsonNoise{Mean: e.Mean, Baseline: e.Baseline, Gains: e.Gains}
	for i := 0; e.Mixing != nil && i < e.Mixing.RawMatrix().Rows; i++ {
		out.Mixing = append(out.Mixing, e.Mixing.RawRowView(i))
	}
	return out
}

// Corrections returns the lines of a C header that say how to correct y and H.
func (h header) Corrections() (lines []string) {
	e := h.correction
	add := func(needed bool, line string) {
		if needed {
			lines = append(lines, line)
		}
	}
	if e == nil {
		return nil
	}
	add(true, "Before all that, in this order:")
	add(e.Mean != nil, "  subtract "+h.Name+"_noise_mean (one value, or one for each element) from y;")
	add(e.Baseline > 0, "  from y and each column of H, subtract the least-squares polynomial of degree "+strconv.Itoa(e.Baseline-1)+";")
	add(e.Gains != nil, "  multiply y and each column of H, element by element, by "+h.Name+"_noise_gains;")
	add(e.Mixing != nil, "  multiply y and H from the left by the square matrix "+h.Name+"_noise_mixing, stored row by row;")
	last := len(lines) - 1
	lines[last] = strings.TrimSuffix(lines[last], ";") + "."
	return lines
}

// NoiseArrays returns the arrays that Corrections names.
func (h header) NoiseArrays() []variable {
	if h.correction == nil {
		return nil
	}
	e := h.correction
	all := []variable{{Name: "noise_mean", Values: e.Mean}, {Name: "noise_gains", Values: e.Gains}, {Name: "noise_mixing", Values: slices.Concat(e.Mixing...)}}
	return slices.DeleteFunc(all, func(v variable) bool { return len(v.Values) == 0 })
}
