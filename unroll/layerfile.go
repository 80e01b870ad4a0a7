package unroll

import (
	"cmp"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/bspline"
	"github.com/splista/splista/internal/arrayfile/npz"
	"github.com/splista/splista/internal/cubic"
	"github.com/splista/splista/internal/engine"
	"github.com/splista/splista/internal/kernel"
)

func layerEntries(n Network) []npz.Entry {
	var step, momentum []float64
	for _, l := range n.Layers {
		step, momentum = append(step, l.Step), append(momentum, l.Momentum)
	}
	return append(kinds[n.Kind].layers.entries(n), npz.Floats("step", step), npz.Floats("momentum", momentum))
}

func decodeLayers(a *npz.Archive, n *Network) error {
	step, momentum := a.Floats("step"), a.Floats("momentum")
	_, unknown := engine.TraitsOf(n.Kind)
	if err := cmp.Or(a.Err(), unknown); err != nil {
		return err
	}
	if len(step) < 1 || len(step) > engine.MaxLayers || len(momentum) != len(step) {
		return fmt.Errorf("%d steps and %d momenta do not make a network", len(step), len(momentum))
	}
	n.Layers = make([]Layer, len(step))
	for t := range n.Layers {
		n.Layers[t] = Layer{Step: step[t], Momentum: momentum[t]}
	}
	return kinds[n.Kind].layers.decode(a, n)
}

// splineEntries saves splines that all have the same knots, one a row.
func splineEntries(splines []*bspline.Spline) []npz.Entry {
	k := splines[0].Knots()
	var knots []float64
	for j := -k.Count - 3; j <= k.Count+3; j++ {
		knots = append(knots, cubic.Knot(kernel.Grid(k), j))
	}
	coefficients := mat.NewDense(len(splines), len(k.Sites()), nil)
	for i, s := range splines {
		coefficients.SetRow(i, s.Coefficients())
	}
	return []npz.Entry{
		npz.Float("knot_step", k.Step),
		npz.Int("knots_per_octave", int64(k.PerOctave)),
		npz.Int("knot_count", int64(k.Count)),
		// The full knot vector is only for other readers, such as SciPy's BSpline.
		npz.Floats("knots", knots),
		npz.Matrix("coefficients", coefficients),
	}
}

func decodeSplines(a *npz.Archive, count int) ([]*bspline.Spline, error) {
	knots := bspline.Knots{Step: a.Float("knot_step"), PerOctave: int(a.Int("knots_per_octave")), Count: int(a.Int("knot_count"))}
	coefficients := a.Matrix("coefficients")
	if err := a.Err(); err != nil {
		return nil, err
	}
	if rows, _ := coefficients.Dims(); rows != count {
		return nil, fmt.Errorf("%d splines do not make a network that needs %d", rows, count)
	}
	if err := engine.CheckKnots(count, knots.Count); err != nil {
		return nil, err
	}
	splines := make([]*bspline.Spline, count)
	for i := range splines {
		var err error
		if splines[i], err = bspline.New(knots, coefficients.RawRowView(i)); err != nil {
			return nil, err
		}
	}
	return splines, nil
}
