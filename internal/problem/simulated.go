package problem

import (
	"cmp"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

// simulate draws the signals from the config's model.
func (p *Problem) simulate() error {
	c := &p.Config
	p.prior = priorOf(c.Signals)
	if ability.Of(p.op).Complex.X {
		p.prior = data.Complex{Of: p.prior}
		if err := p.prior.Validate(); err != nil {
			return fault.Inputf("signals.kind is %s, but %w", c.Signals.Kind, err)
		}
	}
	var model data.Sampler = p.prior
	if basis := p.basis(c.Operator.Basis); basis != nil {
		model = inBasis{p.prior, basis}
	}
	if err := p.setNoise(p.expectedRMS); err != nil {
		return err
	}
	_, n := p.op.Dims()
	p.source = func(sigma float64) data.Source { return data.Simulate(p.op, model, sigma) }
	p.validation = p.source(p.sigma).Draw(stream(c.Seed, "validation"), validationCount(n))
	if c.Evaluation.Signals == "" {
		p.test = p.source(p.sigma).Draw(stream(c.Seed, "test"), cmp.Or(c.Evaluation.Trials, defaultTrials(n)))
	}
	for _, x := range []*mat.Dense{p.validation.X, p.test.X} {
		if x != nil && isZero(x.RawMatrix().Data) {
			return fault.Inputf("%d signals of length %d came out all zero: raise signals.sparsity, which is %g", rows(x), n, c.Signals.Sparsity)
		}
	}
	return nil
}

func priorOf(s config.Signals) data.Prior {
	return map[config.SignalKind]data.Prior{
		config.BernoulliGaussian: data.BernoulliGaussian{Sparsity: s.Sparsity},
		config.BernoulliLaplace:  data.BernoulliLaplace{Sparsity: s.Sparsity},
		config.Spikes:            data.Spikes{Sparsity: s.Sparsity},
		config.NonNegative:       data.NonNegative{Sparsity: s.Sparsity},
		config.StudentT:          data.StudentT{Degrees: s.Degrees},
	}[s.Kind]
}

// basis returns the map from coefficients to samples, or nil for the identity.
func (p *Problem) basis(name string) linop.Operator {
	if name == string(unroll.DCT) {
		return blockop.DCT(p.op)
	}
	return nil
}

// inBasis draws signals whose coefficients in a basis follow a prior.
type inBasis struct {
	prior data.Prior
	basis linop.Operator
}

func (b inBasis) Sample(rng *rand.Rand, dst []float64) {
	coefficients := make([]float64, len(dst))
	b.prior.Sample(rng, coefficients)
	b.basis.Apply(dst, coefficients)
}

// expectedRMS is √(E‖Hx‖²/M). With independent coefficients and an orthonormal
// basis Ψ, E‖Hx‖² = variance·‖H‖²_F + ‖HΨ·mean‖². A sample of heavy-tailed
// signals would give it poorly.
func (p *Problem) expectedRMS() float64 {
	m, n := p.op.Dims()
	mean, second := p.prior.Moments()
	norms := linop.ColumnNorms(p.op)
	x, y := make([]float64, n), make([]float64, m)
	floats.AddConst(mean, x)
	if basis := p.basis(p.Config.Operator.Basis); basis != nil {
		coefficients := x
		x = make([]float64, n)
		basis.Apply(x, coefficients)
	}
	p.op.Apply(y, x)
	return math.Sqrt(((second-mean*mean)*floats.Dot(norms, norms)+floats.Dot(y, y))/float64(measuredCount(p.op))) / ability.NoiseShare(p.op)
}

// measuredCount leaves out the zeros that a mask puts in y.
func measuredCount(op linop.Operator) int {
	if selection := ability.Of(op).Selection; selection != nil {
		return selection.Count
	}
	m, _ := op.Dims()
	return m
}
