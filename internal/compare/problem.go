package compare

import (
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/linop"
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
	Test       data.Pairs

	Baselines []Method
}

// task is the problem as the baselines see it: in terms of coefficients.
type task struct {
	Problem
	network   unroll.Network // that they are compared with
	synthesis linop.Operator // from coefficients to measurements
	tuning    data.Pairs     // the validation signals' coefficients and measurements
	tick      func()         // shows that tuning goes on
}

func newTask(p Problem, network unroll.Network) *task {
	t := &task{Problem: p, network: network, synthesis: p.Operator}
	if p.Basis != nil {
		t.synthesis = linop.Compose(p.Operator, p.Basis)
	}
	t.tuning = data.Pairs{X: t.coefficients(p.Validation.X), Y: p.Validation.Y}
	return t
}

func (t *task) coefficients(samples *mat.Dense) *mat.Dense {
	if t.Basis == nil {
		return samples
	}
	return blockop.Adjoint(t.Basis, samples)
}

func (t *task) samples(coefficients *mat.Dense) *mat.Dense {
	if t.Basis == nil {
		return coefficients
	}
	return blockop.Apply(t.Basis, coefficients)
}

func rows(x mat.Matrix) int {
	count, _ := x.Dims()
	return count
}
