package main

import (
	"context"
	"io"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/arrayfile/npz"
	"github.com/splista/splista/internal/cubic"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/safefile"
	"github.com/splista/splista/learn"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

// The filters network that splista and PyTorch both run, and its noise.
const (
	pictureLayers, filterSide = 5, 5
	pictureSigma              = 25.0 / 255
	cropSide                  = 48
)

// leaves repeats one small picture of dead leaves, since large ones are slow to draw.
type leaves struct{ shape linop.Shape }

func (l leaves) Sample(rng *rand.Rand, x []float64) {
	tile := linop.Shape{Rows: min(l.shape.Rows, 256), Cols: min(l.shape.Cols, 256)}
	drawn := make([]float64, tile.Len())
	data.DeadLeaves{Shape: tile}.Sample(rng, drawn)
	for i := range x {
		x[i] = drawn[i/l.shape.Cols%tile.Rows*tile.Cols+i%l.shape.Cols%tile.Cols]
	}
}

func newPictures(s size) (p *problem, err error) {
	shape := linop.Shape{Rows: s.Rows, Cols: s.N}
	p = &problem{size: s, op: linop.NewIdentity(shape), sigma: pictureSigma}
	if s.Convolution {
		const side = 19
		box := mat.NewDense(side, side, slices.Repeat([]float64{1.0 / (side * side)}, side*side))
		if p.op, err = linop.NewConvolution2D(box, shape, linop.Circular); err != nil {
			return nil, err
		}
	}
	p.examples = data.Simulate(p.op, leaves{shape}, p.sigma).Draw(rand.New(rand.NewPCG(1, 0)), s.Signals)
	return p, nil
}

// filters returns a briefly trained denoiser around the problem's operator. Its
// taps are adjacent in every layer, which is what PyTorch is fastest at.
func (p *problem) filters(ctx context.Context) (unroll.Network, error) {
	crops, err := newPictures(size{N: cropSide, Rows: cropSide, Signals: 8})
	if err != nil {
		return unroll.Network{}, err
	}
	trained, err := learn.Train(ctx,
		learn.Problem{Operator: crops.op, Sigma: p.sigma, Training: data.Resample(crops.op, crops.examples.X, p.sigma), Validation: crops.examples},
		learn.Settings{Kind: unroll.Filters, Layers: pictureLayers, Size: filterSide, Steps: 30})
	if err != nil {
		return unroll.Network{}, err
	}
	n := trained.Model.Network()
	n.Operator = p.op
	for _, l := range n.Layers {
		l.Bank.Dilation = 1
	}
	return n, nil
}

func (p *problem) megapixels() float64 { return 1e-6 * float64(p.Signals*p.Rows*p.N) }

// filterGFLOP counts the two products of each layer, on the pixels alone.
func (p *problem) filterGFLOP() float64 {
	const taps = filterSide * filterSide
	return 1e-3 * p.megapixels() * pictureLayers * 2 * 2 * taps * (taps - 1)
}

// savePictures writes the problem for torch_filters.py, whose Problem class has these fields.
func (p *problem) savePictures(ctx context.Context, path string) error {
	n, err := p.filters(ctx)
	if err != nil {
		return err
	}
	knots := n.Layers[0].Bank.Splines[0].Knots()
	sites := knots.Sites()[knots.Count+2:]
	var taps, removed, thresholds, steps []float64
	for _, l := range n.Layers {
		taps, thresholds = append(taps, l.Bank.Filters.RawMatrix().Data...), append(thresholds, l.Bank.Thresholds...)
		steps = append(steps, l.Step, l.Bank.Rho, l.Momentum)
		for _, phi := range l.Bank.Splines {
			removed = append(removed, floats.SubTo(slices.Clone(sites), sites, phi.Coefficients()[knots.Count+2:])...)
		}
	}
	byLayer := func(name string, values []float64) npz.Entry {
		return npz.Matrix(name, mat.NewDense(len(n.Layers), len(values)/len(n.Layers), values))
	}
	return safefile.Write(path, func(w io.Writer) error {
		return npz.Write(w,
			npz.Matrix("x", p.examples.X), npz.Matrix("y", p.examples.Y), npz.Int("rows", int64(p.Rows)),
			byLayer("taps", taps), byLayer("removed", removed), byLayer("thresholds", thresholds), byLayer("steps", steps),
			npz.Matrix("to_cubics", cubic.New(kernel.Grid(knots)).OddCubics()), npz.Float("spacing", knots.Step))
	})
}
