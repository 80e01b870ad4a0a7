package report

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/splista/splista/internal/chart"
)

// zoomSamples is the length of the stretch that a zoom shows.
const zoomSamples = 64

// dense reports whether the signal is better drawn as a line than sample by sample.
func (b *builder) dense() bool {
	e := b.Example
	zeros := floats.Count(func(v float64) bool { return v == 0 }, e.Truth)
	return slices.ContainsFunc(e.Estimates, func(e Estimate) bool { return e.Role == TV }) || e.Measured.Signal != nil && 2*zeros < len(e.Truth)
}

// traces draws the versions of a 1-D signal below each other, and a stretch of
// them on top of each other.
func (b *builder) traces() []plot {
	truth := b.Example.Truth
	changes := floats.SubTo(make([]float64, len(truth)-1), truth[1:], truth[:len(truth)-1])
	from, to := busiest(append(changes, 0), min(zoomSamples, (len(truth)+1)/2))
	gap := 1.15 * (floats.Max(truth) - floats.Min(truth))
	whole := chart.Figure{Title: "One " + b.Example.noun("signal"), XLabel: "Sample n", YLabel: "x[n], shifted"}
	zoom := chart.Figure{Title: "Zoom", XLabel: "Sample n", YLabel: "x[n]"}
	for i, v := range b.Example.versions() {
		s := chart.Series{Name: v.Name, Style: chart.Thin, Color: chart.Black}
		truth := i == 0 && !b.Example.Unknown
		if !truth && v.Method == b.Example.Measured.Method {
			s.Color = chart.Grey
		} else if !truth {
			s = b.looks.series(v.Method, chart.Thin)
		}
		s.Y = slices.Clone(v.Signal)
		floats.AddConst(-float64(i)*gap, s.Y)
		whole.Series = append(whole.Series, s)

		if s.X, s.Y = indices(from, to), v.Signal[from:to]; truth {
			s.Style = chart.Line
		}
		zoom.Series = append(zoom.Series, s)
	}
	return []plot{
		{Name: "signal", Figure: whole, Caption: fmt.Sprintf("From the top, in the order of the legend. Each trace is %.3g below the last.", gap)},
		{Name: "signal-zoom", Figure: zoom, Caption: fmt.Sprintf("The %d samples over which %s changes most.", to-from, b.Example.guide())},
	}
}
