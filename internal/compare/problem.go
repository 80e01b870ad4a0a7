package compare

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/engine"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/solve"
	"github.com/splista/splista/unroll"
)

// Problem is what every method is tuned and tested on. Signals are held as
// samples, whatever the basis.
type Problem struct {
	Operator linop.Operator
	Random   bool           // the operator may be like a random matrix
	Basis    linop.Operator // from coefficients to samples; nil for the identity
	Prior    data.Prior     // of the coefficients; nil if it is not known
	// DoubtfulPrior describes the prior, if the test signals need not follow it.
	DoubtfulPrior string
	Sigma         float64

	Examples   *mat.Dense // training signals, for their statistics
	Validation data.Pairs

	// Test holds all the test signals. If they are Whole, they are images or
	// recordings of their own sizes, of which the other signals are windows.
	Test  []Batch
	Whole bool
	Greys *Greys // nil unless the signals are scored as images

	// Measurements that were recorded, not simulated, have the noise that a model
	// may have learned to correct.
	RecordedValidation, RecordedTest bool
	// Unseen, if not nil, takes the place of Examples and Validation, and Test may be empty.
	Unseen *Unseen

	Baselines []Method
}

// Greys is the range of an image's values.
type Greys struct {
	Black, White float64
	Clip         bool // the range is known beforehand, so every estimate may use it
}

// task is the problem as the baselines see it: in terms of coefficients.
type task struct {
	Problem
	network   unroll.Network // that they are compared with
	synthesis linop.Operator // from coefficients to measurements
	tuning    data.Pairs     // the validation signals' coefficients and measurements
	ownBasis  bool           // the network has learned filters in place of Basis
	tick      func()         // shows that tuning goes on
}

func newTask(p Problem, network unroll.Network) *task {
	t := &task{Problem: p, network: network, synthesis: p.Operator}
	if t.ownBasis = t.needsDCT(); t.ownBasis {
		t.Basis = linop.NewDCT(linop.ShapeOf(p.Operator).Len())
	}
	if t.Basis != nil {
		t.synthesis = linop.Compose(p.Operator, t.Basis)
	}
	t.tuning = data.Pairs{X: t.coefficients(p.Validation.X), Y: p.Validation.Y}
	return t
}

// needsDCT reports whether penalties would be at an unfair disadvantage in the
// samples: the network learns its own transform, and the DCT is the sparser.
func (t *task) needsDCT() bool {
	shape := linop.ShapeOf(t.Operator)
	if traits, _ := engine.TraitsOf(t.network.Kind); !traits.Bank || t.Prior != nil || shape.Rows > 1 || t.resizes() {
		return false
	}
	size := func(x *mat.Dense) float64 { return floats.Norm(mat.DenseCopyOf(x).RawMatrix().Data, 1) }
	return size(blockop.Adjoint(linop.NewDCT(shape.Cols), t.Validation.X)) < size(t.Validation.X)
}

// resizes reports whether any test signal needs the operator at another size.
func (p Problem) resizes() bool {
	return p.Unseen != nil && p.Unseen.Operator != p.Operator || slices.ContainsFunc(p.Test, func(b Batch) bool { return b.Operator != p.Operator })
}

func (t *task) coefficients(samples *mat.Dense) *mat.Dense {
	if t.Basis == nil {
		return samples
	}
	return blockop.Adjoint(t.Basis, samples)
}

// inSamples takes a solver's results, and turns its coefficients into samples.
func (t *task) inSamples(estimate *solve.Estimate, err error) (*solve.Estimate, error) {
	if err == nil && t.Basis != nil {
		estimate.X = blockop.Apply(t.Basis, estimate.X)
	}
	return estimate, err
}

func rows(x mat.Matrix) int {
	count, _ := x.Dims()
	return count
}

// sparseMethodsSuit reports whether methods for sparse signals are worth their
// time. For images and recordings that takes a look at the examples.
func (t *task) sparseMethodsSuit() bool {
	const small, most = 0.1, 0.7 // of the RMS; of the samples
	if t.Prior != nil || !t.Whole && t.Greys == nil {
		return true
	}
	values := t.tuning.X.RawMatrix().Data
	limit := small * numeric.RMS(t.tuning.X)
	return float64(floats.Count(func(v float64) bool { return math.Abs(v) < limit }, values)) > most*float64(len(values))
}
