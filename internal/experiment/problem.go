package experiment

import (
	"cmp"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/linop"
)

// problem is the operator and the signals of an experiment. Signals are held
// as samples, whatever the basis.
type problem struct {
	config config.Config // with what the data decided filled in
	op     linop.Operator
	basis  linop.Operator // from coefficients to samples; nil for the identity
	prior  data.Prior     // of the coefficients; nil for the user's signals
	sigma  float64

	training   data.Source
	examples   *mat.Dense // the user's training signals; nil with a prior
	validation data.Pairs
	test       data.Pairs
}

// load builds the problem that c describes. A trained model passes its own
// operator as op; otherwise op is nil.
func (r *Runner) load(c config.Config, op linop.Operator) (*problem, error) {
	own, err := r.readSet("signals.file", c.Signals.File, "signals.measurements", c.Signals.Measurements, c.Signals.Layout)
	if err != nil {
		return nil, err
	}
	test, err := r.readSet("evaluation.signals", c.Evaluation.Signals, "evaluation.measurements", c.Evaluation.Measurements,
		cmp.Or(c.Evaluation.Layout, c.Signals.Layout))
	if err != nil {
		return nil, err
	}
	if op == nil {
		if first := cmp.Or(own, test); first != nil && c.Operator.N == 0 && c.Operator.Kind != config.OperatorFile {
			c.Operator.N = r.length(first)
		}
		if op, err = r.operator(&c); err != nil {
			return nil, err
		}
	}
	m, n := op.Dims()
	if err := checkMemory(&c, m, n); err != nil {
		return nil, err
	}
	p := &problem{config: c, op: op}
	if c.Operator.Basis == "dct" {
		p.basis = linop.NewDCT(n)
	}
	if own == nil {
		err = p.simulate()
	} else {
		err = r.useSignals(p, own)
	}
	if err == nil && test != nil {
		err = r.useTestSignals(p, test)
	}
	if err != nil {
		return nil, err
	}
	p.config.Evaluation.Trials = rows(p.test.X)
	return p, nil
}

// simulate draws the signals from the config's model.
func (p *problem) simulate() error {
	c := &p.config
	p.prior = priorOf(c.Signals)
	var model data.Sampler = p.prior
	if p.basis != nil {
		model = inBasis{p.prior, p.basis}
	}
	if err := p.setNoise(p.expectedRMS); err != nil {
		return err
	}
	_, n := p.op.Dims()
	p.training = data.Simulate(p.op, model, p.sigma)
	p.validation = p.training.Draw(stream(c.Seed, "validation"), validationCount(n))
	if c.Evaluation.Signals == "" {
		p.test = p.training.Draw(stream(c.Seed, "test"), cmp.Or(c.Evaluation.Trials, defaultTrials(n)))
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

// setNoise sets σ from the config, given the RMS of the noiseless measurements.
func (p *problem) setNoise(rms func() float64) error {
	level := rms()
	if !(level > 1e-100 && level < 1e100) {
		return fault.Inputf("the measurements of these signals by %s have an RMS of %g, but it must be from 1e-100 to 1e100: rescale them",
			describeOperator(p.config.Operator, p.op), level)
	}
	if noise := p.config.Noise; noise.Sigma != nil {
		p.sigma = *noise.Sigma
	} else {
		p.sigma = level * math.Pow(10, -*noise.SNR/20)
	}
	return nil
}

// expectedRMS is √(E‖Hx‖²/M). With independent coefficients and an orthonormal
// basis Ψ, E‖Hx‖² = variance·‖H‖²_F + ‖HΨ·mean‖². A sample of heavy-tailed
// signals would give it poorly.
func (p *problem) expectedRMS() float64 {
	m, n := p.op.Dims()
	mean, second := p.prior.Moments()
	norms := linop.ColumnNorms(p.op)
	x, y := make([]float64, n), make([]float64, m)
	floats.AddConst(mean, x)
	if p.basis != nil {
		coefficients := x
		x = make([]float64, n)
		p.basis.Apply(x, coefficients)
	}
	p.op.Apply(y, x)
	return math.Sqrt(((second-mean*mean)*floats.Dot(norms, norms) + floats.Dot(y, y)) / float64(m))
}

func rows(x mat.Matrix) int {
	count, _ := x.Dims()
	return count
}
