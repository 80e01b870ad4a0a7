package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/splista/splista/internal/chart"
	"github.com/splista/splista/internal/layerview"
	"github.com/splista/splista/internal/numeric"
)

// fewPoints is the most points of a curve that are marked one by one.
const fewPoints = 32

func curveStyle(points int) chart.Style {
	if points <= fewPoints {
		return chart.LinePoints
	}
	return chart.Line
}

// levels returns a horizontal line at the test SNR of each method with one of the roles.
func (b *builder) levels(from, to float64, roles ...Role) []chart.Series {
	var lines []chart.Series
	for _, row := range b.Comparison {
		if slices.Contains(roles, row.Role) && numeric.Finite(row.snr()) {
			s := b.looks.series(row.Method, chart.Dashed)
			if row.Role != LASSO {
				s.Style = chart.Dotted
			}
			s.X, s.Y = []float64{from, to}, []float64{row.SNR, row.SNR}
			lines = append(lines, s)
		}
	}
	return lines
}

func (b *builder) learningCurve() []plot {
	training := chart.Series{Name: "Training", Style: chart.Thin, Color: chart.Shade(0.1)}
	validation := b.looks.series(Method{"Validation", Learned}, chart.Line)
	for _, step := range b.Learning {
		addPoint(&training, float64(step.Step), step.TrainingSNR)
		addPoint(&validation, float64(step.Step), step.ValidationSNR)
	}
	validation.Style = curveStyle(len(validation.Y))
	curves := slices.DeleteFunc([]chart.Series{training, validation}, func(s chart.Series) bool { return len(s.Y) == 0 })
	if len(curves) == 0 {
		return nil
	}
	first, last := float64(b.Learning[0].Step), float64(b.Learning[len(b.Learning)-1].Step)
	f := chart.Figure{Title: "Learning curve", XLabel: cmp.Or(b.view.TrainingAxis, "Step"), YLabel: "SNR (dB)"}
	f.Series = append(curves, b.levels(first, last, LASSO, GAMP)...)
	f.YRange = aboveCollapse(f.Series)
	return []plot{{Name: "learning", Figure: f,
		Caption: "SNR on training and validation signals as training goes on. Level lines are test SNRs from the comparison."}}
}

func (b *builder) snrByLayer() []plot {
	f := chart.Figure{Title: "SNR by layer", XLabel: "Layer or iteration", YLabel: "Test SNR (dB)"}
	layers := 0
	for _, c := range b.ByLayer {
		s := b.looks.series(c.Method, curveStyle(len(c.SNR)))
		for i, snr := range c.SNR {
			s.X, s.Y = append(s.X, float64(i+1)), append(s.Y, snr)
		}
		f.Series, layers = append(f.Series, s), max(layers, len(c.SNR))
	}
	if layers == 0 {
		return nil
	}
	f.Series = append(f.Series, b.levels(1, float64(layers), LASSO, GAMP)...)
	f.YRange = aboveCollapse(f.Series)
	return []plot{{Name: "snr-by-layer", Figure: f,
		Caption: fmt.Sprintf("The estimate after each layer, beside ISTA and FISTA on the LASSO problem after as many iterations, "+
			"on %d of the test signals. Level lines are methods run to the end.", b.ByLayerSignals)}}
}

func addPoint(s *chart.Series, x, y float64) {
	if numeric.Finite(y) {
		s.X, s.Y = append(s.X, x), append(s.Y, y)
	}
}

// aboveCollapse returns the range for curves of SNR. An estimate that blew up
// scores hundreds of dB below zero, and would flatten all the rest.
func aboveCollapse(series []chart.Series) chart.Range {
	const floor = -10.0
	low, high := extent(series)
	if low >= floor || high <= floor {
		return chart.Range{}
	}
	return chart.Range{Min: floor, Max: high + 0.06*(high-floor)}
}

// extent returns the least and the greatest finite y of the series.
func extent(series []chart.Series) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, s := range series {
		for _, y := range s.Y {
			if numeric.Finite(y) {
				low, high = min(low, y), max(high, y)
			}
		}
	}
	return low, high
}

// schedulePlots draws the numbers that a network learns beside its splines.
func (b *builder) schedulePlots() (plots []plot) {
	for _, s := range b.view.Schedules {
		plots = append(plots, plot{Name: s.Name, Figure: scheduleFigure(b.view, s), Caption: s.Caption})
	}
	return plots
}

func scheduleFigure(v layerview.View, schedule layerview.Schedule) chart.Figure {
	f := chart.Figure{Title: schedule.Title, XLabel: "Layer", YLabel: "Value", LogY: schedule.Log}
	for i, c := range schedule.Curves {
		shade := 1 - float64(i)/float64(max(len(schedule.Curves)-1, 1))
		s := chart.Series{Name: c.Label, Style: curveStyle(len(v.Layers)), Color: chart.Shade(shade), Marker: chart.Marker(i)}
		unit := 1.0
		if c.Relative {
			unit = v.Value(c.Scalar, v.At(1)[0])
			s.Name += fmt.Sprintf(" / %.3g", unit)
		}
		for number := 1 + c.Skip; number <= len(v.Layers); number++ {
			addPoint(&s, float64(number), v.Value(c.Scalar, v.At(number)[0])/unit)
		}
		f.Series = append(f.Series, s)
	}
	return f
}
