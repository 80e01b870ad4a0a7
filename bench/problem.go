package main

import (
	"io"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/bspline"
	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/arrayfile/npz"
	"github.com/splista/splista/internal/safefile"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

// The problem of Kamilov and Mansour.
const (
	measurementRate = 0.7
	sparsity        = 0.2
	noiseDB         = 30
	lassoWeight     = 0.0077 // near the λ with the best SNR
	istaWeight      = 0.04   // the λ of the soft threshold that the spline follows
	lassoSignals    = 128
	vampLayers      = 12
)

var (
	// paperKnots are 8001 knots on [−5, 5], which the peers use.
	paperKnots = bspline.Knots{Step: 5.0 / 4000, Count: 4000}
	// defaultKnots are as many as training uses by default, and reach as far.
	defaultKnots = bspline.Knots{Step: 5.0 / 1020, PerOctave: 4, Count: 32}
)

// A size picks one problem. The same size gives the same numbers in any process.
type size struct {
	N, Layers, Signals int
	Convolution        bool // a 4-point box filter in place of a Gaussian matrix
	DefaultKnots       bool // in place of the paper's; for splista alone
	// Rows, if not zero, makes each signal a noisy picture N pixels wide. Convolution
	// then blurs it, and Folder is where the job "command" finds its files.
	Rows   int
	Folder string
}

type problem struct {
	size
	op       linop.Operator
	sigma    float64
	source   data.Source
	examples data.Pairs
}

func newProblem(s size) (*problem, error) {
	if s.Rows > 0 {
		return newPictures(s)
	}
	p, rng := &problem{size: s}, rand.New(rand.NewPCG(1, 0))
	if s.Convolution {
		var err error
		if p.op, err = linop.NewConvolution([]float64{0.25, 0.25, 0.25, 0.25}, s.N, linop.Full); err != nil {
			return nil, err
		}
	} else {
		p.op = linop.Gaussian(rng, int(math.Round(measurementRate*float64(s.N))), s.N)
	}
	energy := 0.0
	for _, norm := range linop.ColumnNorms(p.op) {
		energy += sparsity * norm * norm
	}
	m, _ := p.op.Dims()
	p.sigma = math.Sqrt(energy/float64(m)) * math.Pow(10, -noiseDB/20.0)
	p.source = data.Simulate(p.op, data.BernoulliGaussian{Sparsity: sparsity}, p.sigma)
	p.examples = data.Pairs{X: mat.NewDense(s.Signals, s.N, nil), Y: mat.NewDense(s.Signals, m, nil)}
	// Drawn one by one, the first signals are the same however many there are.
	for i := range s.Signals {
		one := p.source.Draw(rng, 1)
		p.examples.X.SetRow(i, one.X.RawRowView(0))
		p.examples.Y.SetRow(i, one.Y.RawRowView(0))
	}
	return p, nil
}

func (p *problem) knots() bspline.Knots {
	if p.DefaultKnots {
		return defaultKnots
	}
	return paperKnots
}

// ista returns the network that splista and its peers all run.
func (p *problem) ista() (unroll.Network, error) {
	step := 1 / linop.SquaredNorm(p.op)
	coefficients := p.knots().Sites()
	for i, z := range coefficients {
		coefficients[i] = math.Copysign(max(0, math.Abs(z)-istaWeight*step), z)
	}
	spline, err := bspline.New(p.knots(), coefficients)
	return unroll.Network{
		Kind: unroll.ISTA, Operator: p.op,
		Layers:    slices.Repeat([]unroll.Layer{{Spline: spline, Threshold: 1, Step: step}}, p.Layers),
		SignalRMS: math.Sqrt(sparsity), MeasurementRMS: p.sigma * math.Pow(10, noiseDB/20.0),
	}, err
}

// passGFLOP counts one pass of all the signals through a dense ISTA network:
// only the products with S, of which the first layer needs none.
func (p *problem) passGFLOP() float64 {
	if p.Convolution {
		return 0
	}
	return 2e-9 * float64(p.N) * float64(p.N) * float64(p.Layers-1) * float64(p.Signals)
}

// save writes the problem for peers.py, whose Problem class has these fields.
func (p *problem) save(path string) error {
	network, err := p.ista()
	if err != nil {
		return err
	}
	layer := network.Layers[0]
	return safefile.Write(path, func(w io.Writer) error {
		return npz.Write(w,
			npz.Matrix("h", linop.Materialize(p.op)), npz.Matrix("x", p.examples.X), npz.Matrix("y", p.examples.Y),
			npz.Floats("coefficients", layer.Spline.Coefficients()), npz.Float("spacing", paperKnots.Step),
			npz.Float("step", layer.Step), npz.Float("weight", lassoWeight), npz.Int("layers", int64(p.Layers)))
	})
}
