package report

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/splista/splista/internal/chart"
)

// window is the most samples whose markers a panel keeps apart.
const window = 40

func (b *builder) example() []plot {
	truth := b.Example.Truth
	if len(truth) == 0 {
		return nil
	}
	from, to := busiest(truth)
	var index []float64
	for i := from; i < to; i++ {
		index = append(index, float64(i))
	}
	signal := chart.Figure{Title: "One test signal", XLabel: "Sample n", YLabel: "x[n]", Series: []chart.Series{
		{Name: "Truth", X: index, Y: truth[from:to], Style: chart.Stems, Marker: chart.Ring, Color: chart.Black},
	}}
	misses := chart.Figure{Title: "Error on one test signal", XLabel: "Sample n", YLabel: "Estimate − truth"}
	for _, e := range b.Example.Estimates {
		if len(e.Signal) != len(truth) {
			continue
		}
		s := b.looks.series(e.Method, chart.Points)
		s.X, s.Y = index, e.Signal[from:to]
		signal.Series = append(signal.Series, s)

		miss := b.looks.series(e.Method, chart.Thin)
		miss.Y = floats.SubTo(make([]float64, len(truth)), e.Signal, truth)
		misses.Series = append(misses.Series, miss)
	}
	caption := "The true signal and its estimates."
	if to-from < len(truth) {
		caption += fmt.Sprintf(" Of %d samples, the %d with the most energy are shown.", len(truth), to-from)
	}
	plots := []plot{{Name: "signal", Figure: signal, Caption: caption}}
	if len(misses.Series) > 0 {
		plots = append(plots, plot{Name: "signal-error", Figure: misses, Caption: "The error of each estimate, over the whole signal."})
	}
	return plots
}

// busiest returns the window of x that has the most energy.
func busiest(x []float64) (from, to int) {
	width, most := min(window, len(x)), 0.0
	for next := 0; next < len(x); next += window / 4 {
		start := min(next, len(x)-width)
		if energy := floats.Norm(x[start:start+width], 2); energy > most {
			from, most = start, energy
		}
	}
	return from, from + width
}
