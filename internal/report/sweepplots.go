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

// outOfSight is how far, in dB, a point may lie above the learned network's best
// and still be drawn. Exact recovery scores 300 dB, and would flatten the rest.
const outOfSight = 60

// keyWords spell out the keys whose names do not say what they measure.
var keyWords = map[string]struct{ axis, title string }{
	"operator.rate": {"Sampling rate M/N", "the sampling rate"},
	"noise.snr_db":  {"SNR of the measurements (dB)", "that of the measurements"},
}

// ceiling returns the highest SNR to draw, and whether some method is above it.
func (s Sweep) ceiling() (limit float64, exceeded bool) {
	highest := 0.0
	for _, p := range s.Points {
		for _, row := range p.Comparison {
			if !numeric.Finite(row.snr()) {
				continue
			}
			if highest = max(highest, row.SNR); row.Role == Learned {
				limit = max(limit, row.SNR)
			}
		}
	}
	return limit + outOfSight, highest > limit+outOfSight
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
	ceiling, exceeded := b.Sweep.ceiling()
	if exceeded {
		notes = append(notes, fmt.Sprintf("The plots leave out SNRs above %.0f dB. The table has them.", ceiling))
	}
	const caption = "Mean SNR over the test signals. Bars span one standard error each way."
	if len(settings) == 1 {
		f := b.sweepFigure(key, b.Sweep.Points, ceiling)
		f.Title = "SNR against " + cmp.Or(keyWords[key.name].title, key.name)
		return append([]plot{{Name: "sweep", Figure: f, Caption: caption}}, gainPlot(f)...), notes
	}
	for i, setting := range settings {
		f := b.sweepFigure(key, groups[setting], ceiling)
		f.Title = setting
		plots = append(plots, plot{Name: fmt.Sprintf("sweep-%d", i+1), Figure: f, Caption: "With " + setting + ". " + caption})
	}
	shareYRange(plots)
	return plots, notes
}

func (b *builder) sweepFigure(key sweepKey, points []Point, ceiling float64) chart.Figure {
	f := chart.Figure{XLabel: cmp.Or(keyWords[key.name].axis, key.name), YLabel: "SNR (dB)", LogX: key.logarithmic()}
	points = slices.SortedStableFunc(slices.Values(points), func(p, q Point) int {
		return cmp.Compare(key.position(p), key.position(q))
	})
	all := methods(points)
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
			if row.SNR > ceiling {
				row.SNR = math.NaN()
			}
			s.X, s.Y, s.Errors = append(s.X, key.position(p)+shift), append(s.Y, row.snr()), append(s.Errors, row.StdErr)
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
