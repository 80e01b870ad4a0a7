package experiment

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/solve"
	"github.com/splista/splista/unroll"
)

// baseline is a classical method, tuned and ready for the test signals.
type baseline struct {
	label    string
	tuned    *tunedPenalty // if it is one
	note     string
	estimate estimator // gives coefficients
}

// preparer tunes a baseline. Its error says why the baseline is left out.
type preparer func(*bench, context.Context, config.Method) (*baseline, error)

// preparers has every baseline that is not just a penalty by its own name.
var preparers = map[string]preparer{
	config.LASSO:  (*bench).lasso,
	config.GAMP:   (*bench).gamp,
	config.VAMP:   (*bench).vamp,
	config.Genie:  (*bench).genie,
	config.Linear: (*bench).linear,
}

var labels = map[string]string{config.LASSO: "LASSO", config.GAMP: "GAMP", config.VAMP: "VAMP", config.Genie: "Genie", config.Linear: "Linear"}

// lineUp returns the baselines to run: LASSO first, since gains are measured
// from it, and the linear estimate last, since real signals often favour it.
func lineUp(asked []config.Method) []config.Method {
	others := slices.DeleteFunc(slices.Clone(asked), func(m config.Method) bool { return m.Name == config.LASSO || m.Name == config.Linear })
	return slices.Concat([]config.Method{{Name: config.LASSO}}, others, []config.Method{{Name: config.Linear}})
}

// bench is the problem as the baselines see it: in terms of coefficients.
type bench struct {
	*problem
	synthesis linop.Operator // from coefficients to measurements
	tuning    data.Pairs     // the validation signals' coefficients and measurements
	scaling   []float64      // the learned network's, or nil
	tick      func()         // shows that tuning goes on
}

func newBench(p *problem, scaling []float64) *bench {
	b := &bench{problem: p, synthesis: p.op, scaling: scaling}
	if p.basis != nil {
		b.synthesis = linop.Compose(p.op, p.basis)
	}
	b.tuning = data.Pairs{X: b.coefficients(p.validation.X), Y: p.validation.Y}
	return b
}

func (b *bench) coefficients(samples *mat.Dense) *mat.Dense {
	if b.basis == nil {
		return samples
	}
	return blockop.Adjoint(b.basis, samples)
}

func (b *bench) samples(coefficients *mat.Dense) *mat.Dense {
	if b.basis == nil {
		return coefficients
	}
	return blockop.Apply(b.basis, coefficients)
}

// patience is the size of operator past which a decomposition, or message
// passing that does not settle, takes far longer than the rest of a run.
const patience = 2048

var errNoPrior = errors.New("the true prior of signals from a file is not known")

func (b *bench) gamp(context.Context, config.Method) (*baseline, error) {
	if b.prior == nil {
		return nil, errNoPrior
	}
	if _, n := b.op.Dims(); b.config.Operator.Kind == config.Convolution && n > patience {
		return nil, errors.New("it assumes a random matrix, and is very slow to settle on a long convolution")
	}
	return &baseline{estimate: func(ctx context.Context, test data.Pairs) (*solve.Estimate, error) {
		return solve.GAMP(ctx, b.synthesis, test.Y, b.prior, b.sigma)
	}}, nil
}

func (b *bench) vamp(context.Context, config.Method) (*baseline, error) {
	if b.prior == nil {
		return nil, errNoPrior
	}
	if m, n := b.op.Dims(); min(m, n) > patience && b.config.Network.Kind != string(unroll.VAMP) {
		return nil, fmt.Errorf("a %d×%d operator is slow to decompose, so that is done only beside a vamp network", m, n)
	}
	return &baseline{estimate: func(ctx context.Context, test data.Pairs) (*solve.Estimate, error) {
		return solve.VAMP(ctx, b.synthesis, test.Y, b.prior, b.sigma)
	}}, nil
}

func (b *bench) genie(context.Context, config.Method) (*baseline, error) {
	const densest = 0.9
	truth := b.sparseCoefficients(b.test.X)
	height, width := truth.Dims()
	nonZero := floats.Count(func(v float64) bool { return v != 0 }, truth.RawMatrix().Data)
	if share := float64(nonZero) / float64(height*width); share > densest {
		return nil, fmt.Errorf("%.0f%% of the coefficients are not zero, so there is no support to know", 100*share)
	}
	return &baseline{estimate: func(ctx context.Context, test data.Pairs) (*solve.Estimate, error) {
		return solve.Genie(ctx, b.synthesis, data.Pairs{X: b.sparseCoefficients(test.X), Y: test.Y}, b.sigma)
	}}, nil
}

// sparseCoefficients has zeros for the coefficients that are only the rounding
// error of samples, which may have been stored as float32.
func (b *bench) sparseCoefficients(samples *mat.Dense) *mat.Dense {
	x := b.coefficients(samples)
	for i := 0; b.basis != nil && i < rows(x); i++ {
		limit := 3e-7 * numeric.RMS(numeric.Rows(x, i, i+1))
		for j, v := range x.RawRowView(i) {
			if math.Abs(v) < limit {
				x.Set(i, j, 0)
			}
		}
	}
	return x
}

func (b *bench) linear(ctx context.Context, _ config.Method) (*baseline, error) {
	examples := b.examples
	if examples == nil {
		_, n := b.op.Dims()
		examples = b.training.Draw(stream(b.config.Seed, "linear"), statisticsCount(n)).X
	}
	fit, err := solve.FitLinear(ctx, b.synthesis, b.coefficients(examples), b.tuning)
	if err != nil {
		return nil, err
	}
	return &baseline{label: "Linear (" + fit.Name + ")", estimate: func(ctx context.Context, test data.Pairs) (*solve.Estimate, error) {
		return fit.Apply(ctx, test.Y)
	}}, nil
}
