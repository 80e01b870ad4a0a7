package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/splista/splista/internal/chart"
	"github.com/splista/splista/internal/inspect"
	"github.com/splista/splista/unroll"
)

const (
	// mostCurves is the number of layers whose shrinkage one plot tells apart.
	mostCurves = 5
	// samples is the number of points of a curve on each side of zero.
	samples = 240
	// earlyBias is the power that draws the layers shown towards the first.
	earlyBias = 1.5
)

func (b *builder) fittedByLayer() bool { return b.Network != nil && b.Network.Kind == unroll.VAMP }

// view shows some layers of a network on common axes.
type view struct {
	kind   unroll.Kind
	depth  int
	layers []inspect.Shrinkage
	// z and phi name the input and the output, and units explains them.
	z, phi, units string
}

func newView(n unroll.Network) view {
	v := view{kind: n.Kind, depth: len(n.Layers), layers: spread(inspect.Shrinkages(n), mostCurves), z: "z", phi: "φ(z)"}
	switch n.Kind {
	case unroll.FISTA:
		v.z, v.phi, v.units = "z / τ", "φ(z) / τ", " Each layer is drawn in units of its own threshold τ."
	case unroll.VAMP:
		v.units = " A layer's input z is in standard deviations of the error it has to remove."
	}
	return v
}

// spread returns at most count of the layers, from the first to the last, with
// more of the early ones, where a network changes fastest.
func spread(all []inspect.Shrinkage, count int) []inspect.Shrinkage {
	if len(all) <= count {
		return all
	}
	chosen := make([]inspect.Shrinkage, count)
	for i := range chosen {
		share := math.Pow(float64(i)/float64(count-1), earlyBias)
		chosen[i] = all[i+int(math.Round(share*float64(len(all)-count)))]
	}
	return chosen
}

// unit returns the length that is 1 on the axes of a layer's curve.
func (v view) unit(s inspect.Shrinkage) float64 {
	if v.kind == unroll.ISTA {
		return 1
	}
	return s.Threshold
}

// tau returns the threshold of the soft thresholding to compare with, on the axes.
func (v view) tau() float64 { return v.layers[0].Threshold / v.unit(v.layers[0]) }

func (v view) series(s inspect.Shrinkage) chart.Series {
	if v.kind == unroll.ISTA {
		return chart.Series{Name: "Learned", Color: roleLooks[Learned].color}
	}
	// The shade depends on the layer alone, so it is the same in every plot.
	shade := math.Pow(float64(s.Number-1)/float64(max(v.depth-1, 1)), 1/earlyBias)
	return chart.Series{Name: fmt.Sprint("Layer ", s.Number), Color: chart.Shade(shade)}
}

// inputs returns points from −reach to reach that are densest near zero, at the scale of tau.
func inputs(reach, tau float64) []float64 {
	end := math.Asinh(reach / tau)
	z := floats.Span(make([]float64, 2*samples+1), -end, end)
	for i, u := range z {
		z[i] = tau * math.Sinh(u)
	}
	return z
}

func trace(s chart.Series, x []float64, f func(float64) float64) chart.Series {
	s.X, s.Y = x, make([]float64, len(x))
	for i := range x {
		s.Y[i] = f(x[i])
	}
	return s
}

// figure plots y(z, φ(z)) over ±reach, for soft thresholding and for each layer.
func (v view) figure(title, label string, reach float64, y func(z, phi float64) float64) chart.Figure {
	tau := v.tau()
	z := inputs(reach, tau)
	soft := chart.Series{Name: fmt.Sprintf("Soft threshold at %.3g", tau), Style: chart.Dashed, Color: roleLooks[LASSO].color}
	f := chart.Figure{Title: title, XLabel: "Input " + v.z, YLabel: label, XRange: chart.Range{Min: -reach, Max: reach}}
	for _, s := range v.layers {
		unit := v.unit(s)
		f.Series = append(f.Series, trace(v.series(s), z, func(z float64) float64 { return y(z, s.Shrink(z*unit)/unit) }))
	}
	f.Series = append(f.Series, trace(soft, z, func(z float64) float64 { return y(z, z-max(-tau, min(z, tau))) }))
	return f
}

func (b *builder) shrinkage() section {
	s := section{Title: "The learned shrinkage"}
	if b.Network == nil || len(b.Network.Layers) == 0 {
		return s
	}
	v := newView(*b.Network)
	reach := 0.0
	for _, l := range v.layers {
		reach = max(reach, l.Reach()/v.unit(l))
	}
	near := min(6*v.tau(), reach/2)
	output := func(_, phi float64) float64 { return phi }
	removed := func(z, phi float64) float64 { return z - phi }
	s.Plots = []plot{
		{Name: "shrinkage", Figure: v.figure("Shrinkage", "Output "+v.phi, reach, output),
			Caption: "The whole function, out to its last knots." + v.units},
		{Name: "shrinkage-zoom", Figure: v.figure("Shrinkage near zero", "Output "+v.phi, near, output),
			Caption: "The region where small inputs are told from noise."},
		{Name: "shrinkage-bias", Figure: v.figure("What the shrinkage takes off", v.z+" − "+v.phi, min(4*near, reach), removed),
			Caption: "Soft thresholding takes the same amount off every large input, and that is LASSO's bias."},
	}
	penalty, notes := penaltyPlot(*b.Network, min(2*near, reach))
	s.Plots, s.Notes = slices.Concat(s.Plots, penalty, schedulePlot(*b.Network)), notes
	return s
}

// penaltyPlot draws the penalties of the monotone layers over ±reach, and says
// what they are like and why others have none.
func penaltyPlot(n unroll.Network, reach float64) (plots []plot, notes []string) {
	all := inspect.Shrinkages(n)
	if why := inspect.NoPenalty(all); why != "" {
		notes = append(notes, why)
	}
	v := newView(n)
	v.layers = spread(slices.DeleteFunc(all, func(s inspect.Shrinkage) bool { return !s.Spline.Monotone() }), mostCurves)
	if len(v.layers) == 0 {
		return nil, notes
	}
	f := chart.Figure{Title: "Induced penalty", XLabel: "x", YLabel: "P(x)", XRange: chart.Range{Min: -reach, Max: reach}}
	caption := "The penalty P for which φ(z) minimizes ½(z − x)² + γP(x), where γ is the step."
	slope := 1.0
	switch n.Kind {
	case unroll.ISTA:
		slope = n.Layers[0].Threshold / n.Layers[0].Step
	case unroll.FISTA:
		f.XLabel, f.YLabel = "x / τ", "γP(x) / τ²"
	case unroll.VAMP:
		caption = "The penalty P for which φ(z) minimizes ½(z − x)² + P(x)."
	}
	x := inputs(reach, v.tau()/8)
	for _, l := range v.layers {
		p, err := l.Penalty()
		if err != nil {
			notes = append(notes, fmt.Sprintf("The penalty of layer %d cannot be drawn: %v.", l.Number, err))
		}
		if p == nil {
			continue
		}
		unit, scale := v.unit(l), 1.0
		if n.Kind == unroll.FISTA {
			scale = l.Step / (unit * unit)
		}
		f.Series = append(f.Series, trace(v.series(l), x, func(x float64) float64 { return scale * p.Value(x*unit) }))
		if n.Kind == unroll.ISTA {
			notes = append(notes, strings.Split(strings.TrimSpace(p.Conditions().String()), "\n")...)
		}
	}
	l1 := chart.Series{Name: "ℓ1, the soft threshold's", Style: chart.Dashed, Color: roleLooks[LASSO].color}
	f.Series = append(f.Series, trace(l1, x, func(x float64) float64 { return slope * math.Abs(x) }))
	return []plot{{Name: "penalty", Figure: f, Caption: caption}}, notes
}

// schedulePlot draws the numbers that a fista network learns beside its splines.
func schedulePlot(n unroll.Network) []plot {
	if n.Kind != unroll.FISTA {
		return nil
	}
	style, first := curveStyle(len(n.Layers)), n.Layers[0]
	threshold := chart.Series{Name: fmt.Sprintf("Threshold τ / %.3g", first.Threshold), Style: style, Color: chart.Indigo}
	step := chart.Series{Name: fmt.Sprintf("Step γ / %.3g", first.Step), Style: style, Color: chart.Olive, Marker: chart.Square}
	momentum := chart.Series{Name: "Momentum", Style: style, Color: chart.Wine, Marker: chart.Triangle}
	for i, l := range n.Layers {
		addPoint(&threshold, float64(i+1), l.Threshold/first.Threshold)
		addPoint(&step, float64(i+1), l.Step/first.Step)
		if i > 0 { // the first layer has no earlier move to carry on
			addPoint(&momentum, float64(i+1), l.Momentum)
		}
	}
	f := chart.Figure{Title: "Threshold, step and momentum", XLabel: "Layer", YLabel: "Value", Series: []chart.Series{threshold, step, momentum}}
	return []plot{{Name: "schedule", Figure: f, Caption: "Thresholds and steps are divided by those of the first layer."}}
}
