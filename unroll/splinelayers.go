package unroll

import (
	"fmt"

	"github.com/splista/splista/bspline"
	"github.com/splista/splista/internal/arrayfile/npz"
	"github.com/splista/splista/internal/cubic"
	"github.com/splista/splista/internal/engine"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/kernel"
)

// splineLayers is the form of layers that have one spline each.
type splineLayers struct{}

//nolint:unparam // it is a builder
func buildProximal[T kernel.Float](n Network, frame *engine.Frame) (engine.Network[T], error) {
	net := engine.NewProximal[T](frame, n.traits().Tied, len(n.Layers), n.Layers[0].Step)
	for t, phi := range shrinkages[T](n.Layers) {
		l := n.Layers[t]
		net.SetLayer(t, phi, l.Threshold, l.Step, l.Momentum)
	}
	return net, nil
}

func buildVAMP[T kernel.Float](n Network, frame *engine.Frame) (engine.Network[T], error) {
	net, err := engine.NewVAMP[T](frame, n.Sigma)
	if err != nil {
		return nil, err
	}
	net.Layers, net.Damping = shrinkages[T](n.Layers), n.Damping
	return net, nil
}

// shrinkages tabulates each layer's spline, once for a run of layers that share it.
func shrinkages[T kernel.Float](layers []Layer) []*engine.Shrinkage[T] {
	b := cubic.New(kernel.Grid(layers[0].Spline.Knots()))
	tables := make([]*engine.Shrinkage[T], len(layers))
	for t, l := range layers {
		if t > 0 && l.Spline == layers[t-1].Spline {
			tables[t] = tables[t-1]
		} else {
			tables[t] = engine.NewShrinkage[T](b, l.Spline.Coefficients())
		}
	}
	return tables
}

// splineCount is the number of different splines in the network.
func (n Network) splineCount() int {
	if n.traits().Tied {
		return 1
	}
	return len(n.Layers)
}

func (splineLayers) validate(n Network) error {
	first := n.Layers[0]
	for t, l := range n.Layers {
		switch {
		case l.Bank != nil || n.Linear != nil:
			return fault.Inputf("a %s network cannot have filters or a linear start", n.Kind)
		case l.Spline == nil:
			return fault.Inputf("layer %d has no spline", t+1)
		case l.Spline.Knots() != first.Spline.Knots():
			return fault.Inputf("layer %d has other knots than the first", t+1)
		case !positive(l.Threshold):
			return fault.Inputf("the threshold of layer %d must be positive, not %g", t+1, l.Threshold)
		}
	}
	return engine.CheckKnots(n.splineCount(), first.Spline.Knots().Count)
}

func (splineLayers) entries(n Network) []npz.Entry {
	var thresholds []float64
	var splines []*bspline.Spline
	for _, l := range n.Layers {
		thresholds, splines = append(thresholds, l.Threshold), append(splines, l.Spline)
	}
	return append(splineEntries(splines[:n.splineCount()]), npz.Floats("threshold", thresholds))
}

func (splineLayers) decode(a *npz.Archive, n *Network) error {
	thresholds := a.Floats("threshold")
	splines, err := decodeSplines(a, n.splineCount())
	if err != nil {
		return err
	}
	if len(thresholds) != len(n.Layers) {
		return fmt.Errorf("%d thresholds and %d steps do not make a network", len(thresholds), len(n.Layers))
	}
	for t := range n.Layers {
		n.Layers[t].Spline, n.Layers[t].Threshold = splines[t%len(splines)], thresholds[t]
	}
	return nil
}
