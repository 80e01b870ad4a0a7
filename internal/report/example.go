package report

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/splista/splista/internal/chart"
	"github.com/splista/splista/internal/kernel"
)

// window is the most samples whose markers a panel keeps apart.
const window = 40

func (b *builder) example() section {
	s := section{Title: "A recovered signal"}
	switch e := b.Example; {
	case len(e.Truth) == 0:
	case e.Complex:
		s.Plots = b.magnitudePlots()
	case e.Width > 0:
		s.Title, s.Pictures = "A recovered image", e.pictures()
	case b.dense():
		s.Plots = append(b.traces(), b.errorPlot()...)
	default:
		s.Plots = append([]plot{b.stems()}, b.errorPlot()...)
	}
	return s
}

// stems draws a sparse signal sample by sample.
func (b *builder) stems() plot {
	truth := b.Example.Truth
	from, to := busiest(truth, window)
	f := chart.Figure{Title: "One " + b.Example.noun("signal"), XLabel: "Sample n", YLabel: "x[n]", Series: []chart.Series{
		{Name: "Truth", X: indices(from, to), Y: truth[from:to], Style: chart.Stems, Marker: chart.Ring, Color: chart.Black},
	}}
	caption := "The true signal and its estimates."
	if b.Example.Unknown {
		f.Series, caption = nil, "Estimates of a signal that nobody has seen."
	}
	for _, e := range b.Example.Estimates {
		if len(e.Signal) == len(truth) {
			s := b.looks.series(e.Method, chart.Points)
			s.X, s.Y = indices(from, to), e.Signal[from:to]
			f.Series = append(f.Series, s)
		}
	}
	if to-from < len(truth) {
		caption += fmt.Sprintf(" Of %d samples, the %d with the most energy are shown.", len(truth), to-from)
	}
	return plot{Name: "signal", Figure: f, Caption: caption}
}

func (b *builder) errorPlot() []plot {
	truth := b.Example.Truth
	f := chart.Figure{Title: "Error on one test signal", XLabel: "Sample n", YLabel: "Estimate − truth"}
	for _, e := range b.Example.Estimates {
		if len(e.Signal) == len(truth) {
			s := b.looks.series(e.Method, chart.Thin)
			s.Y = floats.SubTo(make([]float64, len(truth)), e.Signal, truth)
			f.Series = append(f.Series, s)
		}
	}
	if len(f.Series) == 0 || b.Example.Unknown {
		return nil
	}
	return []plot{{Name: "signal-error", Figure: f, Caption: "The error of each estimate, over the whole signal."}}
}

// magnitudePlots is the stems and the errors of a complex signal, as magnitudes.
func (b *builder) magnitudePlots() []plot {
	whole := b.Example
	defer func() { b.Example = whole }()
	errors := b.errorPlot()
	for _, p := range errors {
		for i, s := range p.Figure.Series {
			p.Figure.Series[i].Y = kernel.Abs(s.Y)
		}
		errors[0].Figure.YLabel = "|Estimate − truth|"
	}
	b.Example = Example{Truth: kernel.Abs(whole.Truth), Unknown: whole.Unknown}
	for _, e := range whole.Estimates {
		e.Signal = kernel.Abs(e.Signal)
		b.Example.Estimates = append(b.Example.Estimates, e)
	}
	stems := b.stems()
	stems.Figure.YLabel, stems.Caption = "|x[n]|", stems.Caption+" The signal is complex, and these are magnitudes."
	return append([]plot{stems}, errors...)
}

func indices(from, to int) []float64 {
	index := make([]float64, to-from)
	for i := range index {
		index[i] = float64(from + i)
	}
	return index
}

// busiest returns the window of x, at most width long, that has the most energy.
func busiest(x []float64, width int) (from, to int) {
	width, most := min(width, len(x)), 0.0
	for next := 0; next < len(x); next += max(width/4, 1) {
		start := min(next, len(x)-width)
		if energy := floats.Norm(x[start:start+width], 2); energy > most {
			from, most = start, energy
		}
	}
	return from, from + width
}
