package unroll

import (
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/bspline"
	"github.com/splista/splista/internal/arrayfile/npz"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/linop"
)

// entries gives the arrays "filters", "threshold" and "coefficients" a row for
// each filter, layer after layer.
func (bankLayers) entries(n Network) []npz.Entry {
	var taps, thresholds, rho []float64
	var splines []*bspline.Spline
	var dilations []int64
	for _, l := range n.Layers {
		b := l.Bank
		taps, thresholds = append(taps, b.Filters.RawMatrix().Data...), append(thresholds, b.Thresholds...)
		dilations = append(dilations, int64(b.Dilation))
		rho, splines = append(rho, b.Rho), append(splines, b.Splines...)
	}
	size := n.Layers[0].Bank.Size
	entries := append(splineEntries(splines),
		npz.Ints("filter_shape", []int64{int64(size.Rows), int64(size.Cols)}),
		npz.Matrix("filters", mat.NewDense(len(splines), size.Len(), taps)),
		npz.Floats("threshold", thresholds), npz.Floats("rho", rho), npz.Ints("dilation", dilations),
	)
	if n.Linear != nil {
		entries = append(entries, npz.Floats("start_offset", n.Linear.Offset), npz.Matrix("start_gain", n.Linear.Gain))
	}
	if n.Sparse {
		entries = append(entries, npz.Int("sparse", 1))
	}
	if n.Misfit > 0 {
		entries = append(entries, npz.Float("misfit", n.Misfit))
	}
	return entries
}

func (bankLayers) decode(a *npz.Archive, n *Network) error {
	size, filters, thresholds, rho := a.Ints("filter_shape"), a.Matrix("filters"), a.Floats("threshold"), a.Floats("rho")
	dilations := a.Ints("dilation")
	if a.Has("start_gain") {
		n.Linear = &Linear{a.Floats("start_offset"), a.Matrix("start_gain")}
	}
	n.Sparse = a.Has("sparse") && a.Int("sparse") != 0
	if a.Has("misfit") {
		n.Misfit = a.Float("misfit")
	}
	if err := a.Err(); err != nil {
		return err
	}
	depth, total := len(n.Layers), filters.RawMatrix().Rows
	if len(size) != 2 || total == 0 || total%depth != 0 || len(thresholds) != total || len(rho) != depth || len(dilations) != depth {
		return fmt.Errorf("%d filters, %d thresholds and %d steps do not make %d layers", total, len(thresholds), min(len(rho), len(dilations)), depth)
	}
	splines, err := decodeSplines(a, total)
	if err != nil {
		return err
	}
	for t := range n.Layers {
		from, to := t*total/depth, (t+1)*total/depth
		n.Layers[t].Bank = &Bank{
			linop.Shape{Rows: int(size[0]), Cols: int(size[1])}, int(dilations[t]),
			numeric.Rows(filters, from, to), splines[from:to], thresholds[from:to], rho[t],
		}
	}
	return nil
}
