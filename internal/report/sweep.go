package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/splista/splista/internal/chart"
)

// mostSweepPlots bounds the work for a sweep over many keys. Its table is always whole.
const mostSweepPlots = 24

// sweepKey is a key of a sweep and the values it takes.
type sweepKey struct {
	index  int
	name   string
	values []string
	// positions holds the values as numbers, or is nil if one is not a number.
	positions []float64
}

func (p Point) value(key int) string {
	if key >= len(p.Values) {
		return ""
	}
	return p.Values[key]
}

func (s Sweep) key(index int) sweepKey {
	k := sweepKey{index: index, name: s.Keys[index]}
	for _, p := range s.Points {
		if !slices.Contains(k.values, p.value(index)) {
			k.values = append(k.values, p.value(index))
		}
	}
	for _, value := range k.values {
		number, err := strconv.ParseFloat(value, 64)
		if err != nil || !finite(number) {
			k.positions = nil
			break
		}
		k.positions = append(k.positions, number)
	}
	return k
}

// across returns the key to put on the x axis: one that varies, a numeric one
// if possible, and of those the one with the most values.
func (s Sweep) across() sweepKey {
	best := s.key(0)
	for i := 1; i < len(s.Keys); i++ {
		k := s.key(i)
		if cmp.Or(cmp.Compare(min(len(k.values), 2), min(len(best.values), 2)),
			cmp.Compare(len(k.positions), len(best.positions)),
			cmp.Compare(len(k.values), len(best.values))) > 0 {
			best = k
		}
	}
	return best
}

func (k sweepKey) position(p Point) float64 {
	i := slices.Index(k.values, p.value(k.index))
	if k.positions == nil {
		return float64(i)
	}
	return k.positions[i]
}

// logarithmic reports whether the values would crowd one end of a linear axis.
func (k sweepKey) logarithmic() bool {
	if len(k.positions) < 3 {
		return false
	}
	sorted := slices.Sorted(slices.Values(k.positions))
	low, middle, high := sorted[0], sorted[(len(sorted)-1)/2], sorted[len(sorted)-1]
	return low > 0 && high >= 16*low && middle < high/4+low
}

// setting writes the keys of a point with their values, but for the key skip.
func (s Sweep) setting(p Point, skip int) string {
	var parts []string
	for i, key := range s.Keys {
		if i != skip {
			parts = append(parts, key+" = "+p.value(i))
		}
	}
	return strings.Join(parts, ", ")
}

// same reports whether two rows of different points belong to one curve. Names
// may differ, as when each point chooses its own kind of network.
func (m Method) same(other Method) bool {
	return m.Role == other.Role && (m.Role != Other || m.Name == other.Name)
}

// methods returns each method that appears at any of the points, once.
func methods(points []Point) []Method {
	var all []Method
	for _, p := range points {
		for _, row := range p.Comparison {
			if i := slices.IndexFunc(all, row.same); i < 0 {
				all = append(all, row.Method)
			} else if all[i].Name != row.Name {
				all[i].Name = roleLooks[row.Role].label
			}
		}
	}
	return all
}

// row returns how a method did at the point, with NaN if it did not run there.
func (p Point) row(m Method) Row {
	if i := slices.IndexFunc(p.Comparison, func(r Row) bool { return r.same(m) }); i >= 0 {
		return p.Comparison[i]
	}
	return Row{Method: m, SNR: math.NaN()}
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
	const caption = "Mean SNR over the test signals. Bars span one standard error each way."
	if len(settings) == 1 {
		f := b.sweepFigure(key, b.Sweep.Points)
		f.Title = "SNR against " + key.name
		return append([]plot{{Name: "sweep", Figure: f, Caption: caption}}, gainPlot(f)...), nil
	}
	for i, setting := range settings {
		f := b.sweepFigure(key, groups[setting])
		f.Title = setting
		plots = append(plots, plot{Name: fmt.Sprintf("sweep-%d", i+1), Figure: f, Caption: "With " + setting + ". " + caption})
	}
	shareYRange(plots)
	return plots, notes
}

func (b *builder) sweepFigure(key sweepKey, points []Point) chart.Figure {
	f := chart.Figure{XLabel: key.name, YLabel: "SNR (dB)", LogX: key.logarithmic()}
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
