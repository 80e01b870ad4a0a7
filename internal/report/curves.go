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

// levels returns a horizontal line at the test SNR of the network's rival, and
// of GAMP. Images get none: the curves are of a few, and they differ widely.
func (b *builder) levels(from, to float64) []chart.Series {
	var lines []chart.Series
	rival := reference(b.Comparison)
	for _, row := range b.Comparison {
		if (row.Method == rival.Method || row.Role == GAMP) && numeric.Finite(row.snr()) && b.Example.Width == 0 {
			s := b.looks.series(row.Method, chart.Dashed)
			if row.Role == GAMP {
				s.Style = chart.Dotted
			}
			s.X, s.Y = []float64{from, to}, []float64{row.SNR, row.SNR}
			lines = append(lines, s)
		}
	}
	return lines
}

// addLevels draws the levels on a plot, and says what they are.
func (b *builder) addLevels(p plot, from, to float64) []plot {
	if lines := b.levels(from, to); lines != nil {
		p.Series = append(p.Series, lines...)
		p.Caption += " Level lines are test SNRs from the comparison."
	}
	p.YRange = aboveCollapse(p.Series)
	return []plot{p}
}

func (b *builder) learningCurve() []plot {
	training := chart.Series{Name: "Training", Style: chart.Thin, Color: chart.Shade(0.1)}
	validation := b.looks.series(Method{"Validation", Learned}, chart.Line)
	// Thousands of single batches would hide the trend behind their scatter.
	const mostPoints, averagedPoints = 1200, 60
	size := 1
	if len(b.Learning) > mostPoints {
		size = len(b.Learning) / averagedPoints
		training.Name = fmt.Sprintf("Training, means of %d steps", size)
	}
	for steps := range slices.Chunk(b.Learning, size) {
		var sum, count float64
		for _, step := range steps {
			if numeric.Finite(step.TrainingSNR) {
				sum, count = sum+step.TrainingSNR, count+1
			}
		}
		addPoint(&training, float64(steps[len(steps)/2].Step), sum/count)
	}
	for _, step := range b.Learning {
		addPoint(&validation, float64(step.Step), step.ValidationSNR)
	}
	validation.Style = curveStyle(len(validation.Y))
	curves := slices.DeleteFunc([]chart.Series{training, validation}, func(s chart.Series) bool { return len(s.Y) == 0 })
	if len(curves) == 0 {
		return nil
	}
	first, last := float64(b.Learning[0].Step), float64(b.Learning[len(b.Learning)-1].Step)
	f := chart.Figure{Title: "Learning curve", XLabel: cmp.Or(b.view.TrainingAxis, "Step"), YLabel: "SNR (dB)"}
	if estimated(b.Comparison) {
		f.Series, f.YLabel = curves[len(curves)-1:], "Estimated SNR (dB)"
		f.Series[0].Name = "Estimate"
		return []plot{{Name: "learning", Figure: f, Caption: "The SNR as training goes on, estimated without true signals."}}
	}
	f.Series = curves
	return b.addLevels(plot{Name: "learning", Figure: f, Caption: "SNR on training and validation signals as training goes on."}, first, last)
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
	caption := fmt.Sprintf("The estimate after each layer, on %d of the test signals.", b.ByLayerSignals)
	if len(b.ByLayer) > 1 {
		caption += " ISTA and FISTA solve the LASSO problem, for as many iterations."
	}
	return b.addLevels(plot{Name: "snr-by-layer", Figure: f, Caption: caption}, 1, float64(layers))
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
	if len(b.view.Layers) == 0 {
		return nil
	}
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
