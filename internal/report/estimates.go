package report

import (
	"fmt"
	"slices"

	"github.com/splista/splista/internal/numeric"
)

// estimated reports whether the rows have figures from measurements alone.
func estimated(rows []Row) bool {
	return slices.ContainsFunc(rows, func(r Row) bool { return r.Estimated != nil })
}

// onlyEstimated reports whether they have no true figures beside those.
func onlyEstimated(rows []Row) bool {
	return estimated(rows) && !slices.ContainsFunc(rows, func(r Row) bool { return numeric.Finite(r.SNR) })
}

// withEstimates adds their columns to a table, in place of those that need the
// truth if there is none.
func withEstimates(table [][]string, rows []Row) [][]string {
	if !estimated(rows) {
		return table
	}
	for i, line := range table {
		cells := []string{"Prediction error (est.)", "SNR of Hx (dB, est.)"}
		if i > 0 {
			cells = rows[i-1].estimatedCells()
		}
		if onlyEstimated(rows) {
			line = []string{line[0], line[3], line[4]}
		}
		table[i] = slices.Insert(line, 1, cells...)
	}
	return table
}

func (r Row) estimatedCells() []string {
	if r.Estimated == nil || r.Diverged || !numeric.Finite(r.Estimated.Error) {
		return []string{none, none}
	}
	return []string{fmt.Sprintf("%#.4g", r.Estimated.Error), number("%.2f", r.Estimated.SNR)}
}

// guide names what sets the scale of an example, and its zoom.
func (e Example) guide() string {
	if e.Unknown {
		return "the learned estimate"
	}
	return "the truth"
}

// noun is what a caption calls the example, which may be an "image" or a "signal".
func (e Example) noun(what string) string {
	if e.Unknown {
		return "measured " + what
	}
	return "test " + what
}
