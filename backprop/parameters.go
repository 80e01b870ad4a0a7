package backprop

import (
	"iter"
	"math"

	"github.com/splista/splista/internal/engine"
	"github.com/splista/splista/unroll"
)

// Layer is a view of one layer's part of θ, or of a gradient. A slice is empty
// where the network has no such parameter.
type Layer struct {
	// Coefficients are those of the spline. A Filters network has odd splines,
	// and holds the coefficients right of zero of each in turn.
	Coefficients []float64
	LogThreshold []float64 // log(τ/τ₀), for each spline
	LogStep      []float64 // log(γ/γ₀)
	Momentum     []float64
	// Filters holds each filter's coordinates in the orthonormal DCT of its window.
	Filters []float64
	LogRho  []float64 // log(ρ/ρ₀)
}

// layout says where a network's parameters lie in θ: in groups, of which ISTA
// has one and the others one a layer. It gives the length of each part of one.
type layout struct {
	groups                                           int
	coefficients, thresholds, schedule, filters, rho int
}

func layoutOf(n unroll.Network) layout {
	has, _ := engine.TraitsOf(n.Kind)
	at := layout{groups: len(n.Layers), thresholds: 1, schedule: 1}
	if has.Tied {
		at.groups, at.schedule = 1, 0
	}
	if b := n.Layers[0].Bank; has.Bank {
		count := len(b.Splines)
		at.coefficients, at.thresholds = count*(b.Splines[0].Knots().Count+1), count
		at.filters, at.rho = count*b.Size.Len(), 1
	} else {
		at.coefficients = len(n.Layers[0].Spline.Coefficients())
	}
	return at
}

func (at layout) len() int {
	return at.groups * (at.coefficients + at.thresholds + 2*at.schedule + at.filters + at.rho)
}

func (at layout) layer(theta []float64, t int) Layer {
	rest := theta[t%at.groups*(at.len()/at.groups):]
	take := func(n int) []float64 {
		part := rest[:n]
		rest = rest[n:]
		return part
	}
	return Layer{take(at.coefficients), take(at.thresholds), take(at.schedule), take(at.schedule), take(at.filters), take(at.rho)}
}

// Layers yields the parts of theta by layer. For ISTA there is only one, which
// all layers share. It panics if theta is too short.
func (w *Workspace) Layers(theta []float64) iter.Seq2[int, Layer] {
	return func(yield func(int, Layer) bool) {
		for t := range w.at.groups {
			if !yield(t, w.at.layer(theta, t)) {
				return
			}
		}
	}
}

// Parameters returns θ for the network that the workspace was made from.
func (w *Workspace) Parameters() []float64 {
	theta := make([]float64, w.at.len())
	for t, p := range w.Layers(theta) {
		l := w.network.Layers[t]
		w.core.shrinkages(p, l)
		copy(p.Momentum, []float64{l.Momentum})
	}
	return theta
}

// schedule returns layer t with the step and momentum of theta.
func (w *Workspace) schedule(theta []float64, t int) unroll.Layer {
	l, p := w.network.Layers[t], w.at.layer(theta, t)
	if w.at.schedule > 0 {
		l.Step *= math.Exp(p.LogStep[0])
		l.Momentum = p.Momentum[0]
	}
	return l
}

// Network returns the network with the parameters theta.
func (w *Workspace) Network(theta []float64) (unroll.Network, error) {
	n := w.network
	if err := w.checkLength(theta); err != nil {
		return n, err
	}
	n.Layers = make([]unroll.Layer, len(n.Layers))
	for t, p := range w.Layers(theta) {
		var err error
		if n.Layers[t], err = w.core.withShrinkages(w.schedule(theta, t), p); err != nil {
			return n, err
		}
	}
	for t := w.at.groups; t < len(n.Layers); t++ {
		n.Layers[t] = n.Layers[0]
	}
	return n, n.Validate()
}
