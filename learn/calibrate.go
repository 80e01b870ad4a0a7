package learn

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/engine"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/noise"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/unroll"
)

// Each use of the training source has its own stream of random numbers, so that
// none depends on what was drawn before it. Batches take those from batchStream up.
const (
	calibrationStream uint64 = 0x6c6561726e<<24 + iota
	validationStream
	vampStream
	batchStream
	linearStream = calibrationStream - 1
	noiseStream  = calibrationStream - 100
)

// calibration is what a sample of training signals says about the problem.
type calibration struct {
	source             data.Source
	seed               uint64
	sample, validation data.Pairs
	network            unroll.Network // without kind and layers
	frame              *engine.Frame
	symmetry           Symmetry
	peak               float64 // the largest weighted coefficient
	// measurements, if not nil, are what VAMP is fitted to in place of the source,
	// and with findSigma the network's σ is only a first guess.
	measurements *mat.Dense
	findSigma    bool
	// equalize allows weights that even out the columns, and equalized says that the
	// network's are such. surveyed says that other frames are tried in any case.
	equalize, equalized, surveyed bool
}

func calibrate(p Problem, s Settings) (*calibration, error) {
	if err := p.validate(); err != nil {
		return nil, err
	}
	if err := s.checkComplex(p.Operator); err != nil {
		return nil, err
	}
	c := &calibration{source: p.Training, seed: s.Seed, validation: p.Validation, equalize: !s.NoEqualizing}
	c.network = unroll.Network{Operator: p.Operator, Basis: p.Basis, Sigma: p.Sigma, SigmaRange: p.SigmaRange}
	sample, err := c.draw(calibrationStream, c.affordable(512))
	if err != nil {
		return nil, err
	}
	if c.validation == (data.Pairs{}) {
		c.validation, err = c.draw(validationStream, c.affordable(128))
	}
	if err := cmp.Or(err, c.validation.Validate(p.Operator)); err != nil {
		return nil, fmt.Errorf("validation: %w", err)
	}
	if numeric.RMS(c.validation.X) == 0 {
		return nil, fault.Inputf("the validation signals are all zero")
	}
	if _, noisy := c.source.(recorrupted); noisy {
		sample.X = sample.Y // which is nearer the signals than the targets are
	}
	c.sample = sample
	return c, c.measure(sample, s.Scaling)
}

// inFrame returns the calibration for another basis and scaling.
func (c calibration) inFrame(basis unroll.Basis, scaling bool) (*calibration, error) {
	c.network.Basis, c.network.Weights = basis, nil
	return &c, c.measure(c.sample, scaling)
}

// affordable lowers a number of signals so that long ones stay within about
// 30 MB.
func (c *calibration) affordable(count int) int {
	m, n := c.network.Operator.Dims()
	return max(4, min(count, 1<<22/(m+n)))
}

func (c *calibration) draw(stream uint64, count int) (data.Pairs, error) {
	pairs := c.source.Draw(rand.New(rand.NewPCG(c.seed, stream)), count)
	if err := pairs.Validate(c.network.Operator); err != nil {
		return pairs, fmt.Errorf("training: %w", err)
	}
	if rows, _ := pairs.X.Dims(); rows != count {
		return pairs, fault.Inputf("the training source gave %d examples when asked for %d", rows, count)
	}
	return pairs, nil
}

// measure sets the units, weights, peak and symmetry.
func (c *calibration) measure(sample data.Pairs, scaling bool) error {
	n := &c.network
	n.SignalRMS, n.MeasurementRMS = numeric.RMS(sample.X), numeric.RMS(sample.Y)
	if n.SignalRMS == 0 || n.MeasurementRMS == 0 {
		return fault.Inputf("the training signals or their measurements are all zero")
	}
	const smallest, largest = 1e-60, 1e60 // keeps L and the step within float64
	if min(n.SignalRMS, n.MeasurementRMS) < smallest || max(n.SignalRMS, n.MeasurementRMS) > largest {
		return fault.Inputf("the signals have an RMS of %.3g and the measurements of %.3g; rescale both to between %g and %g",
			n.SignalRMS, n.MeasurementRMS, smallest, largest)
	}
	coefficients := c.coefficients(sample.X)
	if scaling {
		n.Weights = weights(coefficients, isComplex(n.Operator))
		for i := range coefficients.RawMatrix().Rows {
			floats.Div(coefficients.RawRowView(i), n.Weights)
		}
	}
	if c.peak, c.symmetry = c.peakOf(coefficients), Odd; !isComplex(n.Operator) {
		c.symmetry = symmetry(coefficients.RawMatrix().Data)
	}
	c.reframe()
	return nil
}

// reframe makes the frame anew after a change to the network.
func (c *calibration) reframe() {
	n := c.network
	c.frame = engine.NewFrame(n.Operator, n.Basis == unroll.DCT, n.Weights, noise.Correction(n.Noise), n.SignalRMS, n.MeasurementRMS)
}

// coefficients returns signals in the basis, unweighted, in a new matrix.
func (c *calibration) coefficients(x *mat.Dense) *mat.Dense {
	if basis := basisFor(c.network.Operator, c.network.Basis); basis != nil {
		return blockop.Adjoint(basis, x)
	}
	return mat.DenseCopyOf(x)
}

func (c *calibration) precision() unroll.Precision {
	if c.network.Sigma < 1e-5*c.network.MeasurementRMS {
		return unroll.Float64
	}
	return unroll.Float32
}

// weights returns each coefficient's RMS, scaled to an RMS of 1. The floor lets
// a coefficient be recovered although it was never large in training.
func weights(coefficients *mat.Dense, paired bool) []float64 {
	const floor = 0.25 // of the mean
	_, n := coefficients.Dims()
	w := make([]float64, n)
	for j := range w {
		w[j] = mat.Norm(coefficients.ColView(j), 2)
	}
	for j := 0; paired && j < n/2; j++ {
		w[j] = math.Hypot(w[j], w[n/2+j])
		w[n/2+j] = w[j]
	}
	lowest := floor * stat.Mean(w, nil)
	for j := range w {
		w[j] = max(w[j], lowest)
	}
	floats.Scale(math.Sqrt(float64(n))/floats.Norm(w, 2), w)
	return w
}

// symmetry is Free if the values lean to one sign, by count or by size, both
// noticeably and by more than chance would explain.
func symmetry(values []float64) Symmetry {
	leans := func(f func(float64) float64) bool {
		var sum, size, squares float64
		for _, v := range values {
			if v != 0 {
				v = f(v)
				sum, size, squares = sum+v, size+math.Abs(v), squares+v*v
			}
		}
		return math.Abs(sum) > max(0.05*size, 4*math.Sqrt(squares))
	}
	if leans(func(v float64) float64 { return v }) || leans(func(v float64) float64 { return math.Copysign(1, v) }) {
		return Free
	}
	return Odd
}
