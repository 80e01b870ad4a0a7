package backprop

import (
	"iter"
	"math"
	"slices"

	"github.com/splista/splista/bspline"
	"github.com/splista/splista/unroll"
)

// Layer is a view of one layer's part of θ, or of a gradient. The last three
// slices have one element, or none where the network has no such parameter.
type Layer struct {
	Coefficients []float64
	LogThreshold []float64 // log(τ/τ₀)
	LogStep      []float64 // log(γ/γ₀)
	Momentum     []float64
}

// layout says where a network's parameters lie in θ: in groups, of which ISTA
// has one and FISTA one a layer.
type layout struct {
	coefficients, groups int
	schedule             int // 1 if a group has a step and a momentum, else 0
}

func layoutOf(n unroll.Network) layout {
	count := len(n.Layers[0].Spline.Coefficients())
	if n.Kind == unroll.ISTA {
		return layout{count, 1, 0}
	}
	return layout{count, len(n.Layers), 1}
}

func (at layout) len() int { return at.groups * (at.coefficients + 1 + 2*at.schedule) }

func (at layout) layer(theta []float64, t int) Layer {
	group := theta[t%at.groups*(at.len()/at.groups):]
	rest := group[at.coefficients+1:]
	return Layer{
		group[:at.coefficients], group[at.coefficients : at.coefficients+1],
		rest[:at.schedule], rest[at.schedule : 2*at.schedule],
	}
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
		copy(p.Coefficients, l.Spline.Coefficients())
		copy(p.Momentum, []float64{l.Momentum})
	}
	return theta
}

// schedule returns layer t under theta, but for its spline.
func (w *Workspace) schedule(theta []float64, t int) unroll.Layer {
	l, p := w.network.Layers[t], w.at.layer(theta, t)
	l.Threshold *= math.Exp(p.LogThreshold[0])
	if w.network.Kind == unroll.FISTA {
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
	var splines []*bspline.Spline
	for _, p := range w.Layers(theta) {
		spline, err := bspline.New(n.Layers[0].Spline.Knots(), p.Coefficients)
		if err != nil {
			return n, err
		}
		splines = append(splines, spline)
	}
	n.Layers = slices.Clone(n.Layers)
	for t := range n.Layers {
		n.Layers[t] = w.schedule(theta, t)
		n.Layers[t].Spline = splines[t%len(splines)]
	}
	return n, n.Validate()
}
