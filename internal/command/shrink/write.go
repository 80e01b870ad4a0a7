package shrink

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/arrayfile/text"
	"github.com/splista/splista/internal/chart"
	"github.com/splista/splista/internal/safefile"
)

// Grid is where curves are sampled: at Points even steps over ±Reach, and at
// each threshold. A Reach of 0 is chosen from the curves.
type Grid struct {
	Reach  float64
	Points int
}

// thresholdsShown is the default reach, in thresholds.
const thresholdsShown = 5

// inputs returns the grid's z. With whole, a file's own samples are added, so
// that a table made from it loses nothing.
func (g Grid) inputs(curves []Curve, whole bool) []float64 {
	var z []float64
	var natural float64
	for _, c := range curves {
		if c.threshold > 0 {
			natural = max(natural, thresholdsShown*c.threshold)
		} else {
			natural = max(natural, -c.inputs[0], c.inputs[len(c.inputs)-1])
		}
		z = append(append(z, c.corners()...), c.inputs...)
	}
	reach := cmp.Or(g.Reach, natural)
	if !whole || g.Reach != 0 {
		z = slices.DeleteFunc(z, func(v float64) bool { return math.Abs(v) > reach })
	}
	last := g.Points - 1
	for i := range g.Points {
		z = append(z, reach*float64(2*i-last)/float64(last))
	}
	slices.Sort(z)
	return slices.Compact(z)
}

// corners returns the ends of the dead zone, and a point just past an end at
// which the shrinkage jumps.
func (c Curve) corners() []float64 {
	if !c.Conditions.DeadZone || c.inputs != nil && c.Conditions.Continuous {
		return nil
	}
	z := []float64{c.Conditions.Lower, c.Conditions.Upper}
	if !c.Conditions.Continuous {
		const past = 1 + 1e-14
		z = append(z, z[0]*past, z[1]*past)
	}
	return z
}

func sample(f func(float64) float64, z []float64) []float64 {
	values := make([]float64, len(z))
	for i, v := range z {
		values[i] = f(v)
	}
	return values
}

// Plot draws the shrinkages beside their penalties, as .svg or .png.
func Plot(path string, curves []Curve, g Grid) error {
	z := g.inputs(curves, false)
	ends := []float64{z[0], z[len(z)-1]}
	identity := chart.Series{X: ends, Y: ends, Style: chart.Dotted, Color: chart.Grey}
	shrinkages := chart.Figure{Title: "Shrinkage", XLabel: "z", YLabel: "s(z)", Series: []chart.Series{identity}}
	penalties := chart.Figure{Title: "Penalty", XLabel: "x", YLabel: "P(x)"}
	for i, c := range curves {
		series := chart.Series{Name: c.Label, X: z, Y: sample(c.shrink, z), Color: chart.Palette(i)}
		if i%2 == 1 { // curves often coincide, and dashes let the one below show
			series.Style = chart.Dashed
		}
		shrinkages.Series = append(shrinkages.Series, series)
		if c.penalty != nil {
			series.Y = sample(c.penalty.Value, z)
			penalties.Series = append(penalties.Series, series)
		}
	}
	return chart.Save(path, shrinkages, penalties)
}

// Tabulate writes z and, for each curve, s(z), s′(z), P(z) and P′(z). It returns
// the names of the columns, which only a .csv file holds.
func Tabulate(spec string, curves []Curve, g Grid) ([]string, error) {
	z := g.inputs(curves, true)
	names, data := []string{"z"}, slices.Clone(z)
	for i, c := range curves {
		suffix := "_" + c.suffix
		if len(curves) == 1 {
			suffix = ""
		} else if slices.Contains(names, "phi"+suffix) {
			suffix += fmt.Sprint("_", i+1)
		}
		names = append(names, "phi"+suffix, "dphi"+suffix)
		data = slices.Concat(data, sample(c.shrink, z), sample(c.slope, z))
		if c.penalty != nil {
			names = append(names, "penalty"+suffix, "dpenalty"+suffix)
			data = slices.Concat(data, sample(c.penalty.Value, z), sample(c.penalty.Derivative, z))
		}
	}
	table := mat.DenseCopyOf(mat.NewDense(len(names), len(z), data).T())
	if strings.EqualFold(filepath.Ext(spec), ".csv") {
		return names, safefile.Write(spec, func(w io.Writer) error {
			fmt.Fprintln(w, strings.Join(names, ","))
			return text.NewWriter(w, ',', len(names)).Write(table.RawMatrix().Data)
		})
	}
	return names, arrayfile.Write(spec, arrayfile.Matrix(table))
}
