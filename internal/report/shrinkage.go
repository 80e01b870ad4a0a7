package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/splista/splista/internal/chart"
	"github.com/splista/splista/internal/layerview"
)

const (
	// mostCurves is the number of layers whose shrinkage one plot tells apart.
	mostCurves = 5
	// samples is the number of points of a curve on each side of zero.
	samples = 240
	// earlyBias is the power that draws the layers shown towards the first.
	earlyBias = 1.5
)

// overlay shows some layers of a network on common axes.
type overlay struct {
	layerview.View
	layers []layerview.Shrinkage
	// relative draws each layer in units of its own threshold.
	relative bool
	// peak is about the size of the largest elements of a signal.
	peak float64
}

func (b *builder) overlay(layers []layerview.Shrinkage) overlay {
	peak := max(6*b.view.SignalRMS, floats.Norm(b.Example.Truth, math.Inf(1)))
	return overlay{b.view, spread(layers, mostCurves), b.view.Units == layerview.OfThreshold, peak}
}

// spread returns at most count of the layers, from the first to the last, with
// more of the early ones, where a network changes fastest.
func spread(all []layerview.Shrinkage, count int) []layerview.Shrinkage {
	if len(all) <= count {
		return all
	}
	chosen := make([]layerview.Shrinkage, count)
	for i := range chosen {
		share := math.Pow(float64(i)/float64(count-1), earlyBias)
		chosen[i] = all[i+int(math.Round(share*float64(len(all)-count)))]
	}
	return chosen
}

// unit returns the length that is 1 on the axes of a layer's curve.
func (v overlay) unit(s layerview.Shrinkage) float64 {
	if v.relative {
		return s.Threshold
	}
	return 1
}

// label writes a quantity in the overlay's units.
func (v overlay) label(quantity string) string {
	if v.relative {
		return quantity + " / τ"
	}
	return quantity
}

// tau returns the first layer's threshold, on the axes.
func (v overlay) tau() float64 { return v.layers[0].Threshold / v.unit(v.layers[0]) }

// reach returns the largest input worth showing, on the axes. The knots go on
// for thousands of thresholds, at which scale any shrinkage is the identity.
func (v overlay) reach() float64 {
	if v.Units != layerview.OfSignal {
		return 24
	}
	return max(v.peak, 8*v.tau())
}

func (v overlay) series(s layerview.Shrinkage) chart.Series {
	if v.Tied {
		return chart.Series{Name: "Learned", Color: roleLooks[Learned].color}
	}
	last := len(v.layers) - 1
	shade := 1 - float64(last-slices.IndexFunc(v.layers, func(l layerview.Shrinkage) bool { return l.Number == s.Number }))/float64(max(last, 1))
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

// figure plots y(z, φ(z)) for each layer and for soft thresholding.
func (v overlay) figure(title, label string, z []float64, y func(z, phi float64) float64) chart.Figure {
	f := chart.Figure{Title: title, XLabel: "Input " + v.label("z"), YLabel: label, XRange: chart.Range{Min: z[0], Max: z[len(z)-1]}}
	for _, s := range v.layers {
		unit := v.unit(s)
		f.Series = append(f.Series, trace(v.series(s), z, func(z float64) float64 { return y(z, s.Shrink(z*unit)/unit) }))
	}
	tau := v.tau()
	soft := chart.Series{Name: fmt.Sprintf("Soft threshold at %.3g", tau), Style: chart.Dashed, Color: roleLooks[LASSO].color}
	f.Series = append(f.Series, trace(soft, z, func(z float64) float64 { return y(z, z-max(-tau, min(z, tau))) }))
	return f
}

// shapePlot stays near zero. Over the whole range of the signals every shrinkage
// looks like the diagonal, and only biasPlot tells them apart.
func (v overlay) shapePlot() plot {
	f := v.figure("Shrinkage near zero", "Output "+v.label("φ(z)"), inputs(6*v.tau(), v.tau()), func(_, phi float64) float64 { return phi })
	return plot{Name: "shrinkage", Figure: f,
		Caption: strings.TrimSpace("Small inputs, where the network has to tell signal from noise. " + v.Input)}
}

func (v overlay) biasPlot() plot {
	label := "z − φ(z)"
	if v.relative {
		label = v.label("(" + label + ")")
	}
	z := floats.LogSpan(make([]float64, 2*samples), v.tau()/10, v.reach())
	f := v.figure("What the shrinkage takes off", label, z, func(z, phi float64) float64 { return z - phi })
	f.LogX = true
	return plot{Name: "shrinkage-bias", Figure: f,
		Caption: "For positive inputs. Soft thresholding takes the same amount off every large one, and that is LASSO's bias."}
}

func (b *builder) shrinkage() section {
	s := section{Title: "The learned shrinkage"}
	if len(b.view.Layers) == 0 {
		return s
	}
	if b.view.Banks {
		return b.banks()
	}
	all := b.view.Shrinkages()
	v := b.overlay(all)
	s.Plots = []plot{v.shapePlot(), v.biasPlot()}
	s.Aside = layerview.NoPenalty(all)
	if monotone := slices.DeleteFunc(slices.Clone(all), func(s layerview.Shrinkage) bool { return !s.Spline.Monotone() }); len(monotone) > 0 {
		b.overlay(monotone).addPenalty(&s)
	}
	return s
}
