package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/splista/splista/internal/chart"
	"github.com/splista/splista/internal/numeric"
)

// mostSweepPlots bounds the work for a sweep over many keys. Its table is always whole.
const mostSweepPlots = 24

// outOfSight is how far, in dB, a point may lie from all of the learned network's
// and still be on the axes. Exact recovery scores 300 dB, and would flatten the rest.
const outOfSight = 60

// keyWords spell out the keys whose names do not say what they measure.
var keyWords = map[string]struct{ axis, title string }{
	"operator.rate": {"Sampling rate M/N", "the sampling rate"},
	"noise.snr_db":  {"SNR of the measurements (dB)", "that of the measurements"},
}

// inSight returns the range of the SNRs that are drawn to scale.
func (s Sweep) inSight() chart.Range {
	var r chart.Range
	for _, p := range s.Points {
		for _, row := range p.Comparison {
			if row.Role == Learned && numeric.Finite(row.snr()) {
				r.Min, r.Max = min(r.Min, row.SNR), max(r.Max, row.SNR)
			}
		}
	}
	return chart.Range{Min: r.Min - outOfSight, Max: r.Max + outOfSight}
}

// plotted returns the row's SNR, or an infinity if it diverged or is out of sight.
func (r Row) plotted(sight chart.Range) float64 {
	switch {
	case r.Diverged || r.SNR < sight.Min:
		return math.Inf(-1)
	case r.SNR > sight.Max:
		return math.Inf(1)
	}
	return r.SNR
}

// sweepCaption explains the bars of a figure, and its arrows if it has any.
func sweepCaption(f chart.Figure) string {
	caption := "Mean SNR over the test signals. Bars span one standard error each way."
	for _, s := range f.Series {
		if slices.ContainsFunc(s.Y, func(y float64) bool { return math.IsInf(y, 0) }) {
			return caption + " An arrow at the edge marks a method that is off the scale there, or diverged; the table has its figure."
		}
	}
	return caption
}

// sweepPlots returns a plot for each setting of the keys that are not on the x axis.
func (b *builder) sweepPlots() (plots []plot, notes []string) {
	key := b.Sweep.across()
	var settings []string
	groups := map[string][]Point{}
	for _, p := range b.Sweep.Points {
		setting := b.Sweep.setting(p, key.index)
		if groups[setting] == nil {
			settings = append(settings, setting)
		}
		groups[setting] = append(groups[setting], p)
	}
	if len(settings) > mostSweepPlots {
		notes = []string{fmt.Sprintf("The first %d of %d plots are drawn. The table has every point.", mostSweepPlots, len(settings))}
		settings = settings[:mostSweepPlots]
	}
	if len(settings) == 1 {
		f := b.sweepFigure(key, b.Sweep.Points)
		f.Title = "SNR against " + cmp.Or(keyWords[key.name].title, key.name)
		return append([]plot{{Name: "sweep", Figure: f, Caption: sweepCaption(f)}}, gainPlot(f)...), notes
	}
	for i, setting := range settings {
		f := b.sweepFigure(key, groups[setting])
		f.Title = setting
		plots = append(plots, plot{Name: fmt.Sprintf("sweep-%d", i+1), Figure: f, Caption: "With " + setting + ". " + sweepCaption(f)})
	}
	shareYRange(plots)
	return plots, notes
}

func (b *builder) sweepFigure(key sweepKey, points []Point) chart.Figure {
	f := chart.Figure{XLabel: cmp.Or(keyWords[key.name].axis, key.name), YLabel: "SNR (dB)", LogX: key.logarithmic(), OffScale: true}
	points = slices.SortedStableFunc(slices.Values(points), func(p, q Point) int {
		return cmp.Compare(key.position(p), key.position(q))
	})
	all, sight := methods(points), b.Sweep.inSight()
	for i, m := range all {
		s := b.looks.series(m, chart.LinePoints)
		shift := 0.0
		if key.positions == nil {
			// No line joins categories, and their methods stand side by side.
			f.Categories, s.Style = key.values, chart.Points
			shift = 0.6 * ((float64(i)+0.5)/float64(len(all)) - 0.5)
		}
		for _, p := range points {
			row := p.row(m)
			s.X, s.Y, s.Errors = append(s.X, key.position(p)+shift), append(s.Y, row.plotted(sight)), append(s.Errors, row.StdErr)
		}
		f.Series = append(f.Series, s)
	}
	return f
}

// gainPlot redraws the figure of the whole sweep with LASSO's curve taken off.
func gainPlot(f chart.Figure) []plot {
	lasso := slices.IndexFunc(f.Series, func(s chart.Series) bool { return s.Color == roleLooks[LASSO].color })
	if lasso < 0 {
		return nil
	}
	base := f.Series[lasso].Y
	f.Title, f.YLabel, f.Series = "Gain over LASSO", "SNR − LASSO's SNR (dB)", slices.Clone(f.Series)
	for i, s := range f.Series {
		f.Series[i].Y = floats.SubTo(make([]float64, len(base)), s.Y, base)
	}
	return []plot{{Name: "sweep-gain", Figure: f, Caption: "The same points and bars, measured from LASSO's SNR."}}
}

// shareYRange gives the plots one y axis, so that they can be compared by eye.
func shareYRange(plots []plot) {
	var all []chart.Series
	for _, p := range plots {
		all = append(all, p.Series...)
	}
	low, high := extent(all)
	for i := range plots {
		plots[i].YRange = chart.Range{Min: low - 0.08*(high-low), Max: high + 0.08*(high-low)}
	}
}
