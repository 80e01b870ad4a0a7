// Package problem turns a config into an operator and signals, and splits the
// signals into those that train, validate and test.
package problem

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/compare"
	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/learn"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

// Problem is the operator and the signals of an experiment. Signals are held
// as samples, whatever the basis.
type Problem struct {
	Config config.Config // with what the data decided filled in

	note  func(string)
	op    linop.Operator
	basis linop.Operator // from coefficients to samples; nil for the identity
	prior data.Prior     // of the coefficients; nil for the user's signals
	sigma float64

	training   data.Source
	examples   *mat.Dense // the user's training signals; nil with a prior
	validation data.Pairs
	test       data.Pairs
}

// Load builds the problem that c describes. A trained model passes its own
// operator as op; otherwise op is nil. note is told what was skipped or assumed.
func Load(asked config.Config, op linop.Operator, note func(string)) (*Problem, error) {
	p := &Problem{Config: asked, note: note}
	c := &p.Config
	own, err := p.readSet("signals.file", c.Signals.File, "signals.measurements", c.Signals.Measurements, c.Signals.Layout)
	if err != nil {
		return nil, err
	}
	test, err := p.readSet("evaluation.signals", c.Evaluation.Signals, "evaluation.measurements", c.Evaluation.Measurements,
		cmp.Or(c.Evaluation.Layout, c.Signals.Layout))
	if err != nil {
		return nil, err
	}
	if op == nil {
		if first := cmp.Or(own, test); first != nil && c.Operator.N == 0 && !kindOf(c.Operator).ownSize {
			c.Operator.N = p.length(first)
		}
		if op, err = p.buildOperator(); err != nil {
			return nil, err
		}
	}
	m, n := op.Dims()
	if err := checkMemory(c, m, n); err != nil {
		return nil, err
	}
	p.op = op
	if c.Operator.Basis == "dct" {
		p.basis = linop.NewDCT(n)
	}
	if own == nil {
		err = p.simulate()
	} else {
		err = p.useSignals(own)
	}
	if err == nil && test != nil {
		err = p.useTestSignals(test)
	}
	if err != nil {
		return nil, err
	}
	c.Evaluation.Trials = rows(p.test.X)
	return p, nil
}

// ForTraining returns the problem as the trainer takes it.
func (p *Problem) ForTraining() learn.Problem {
	return learn.Problem{
		Operator:   p.op,
		Basis:      unroll.Basis(p.Config.Operator.Basis),
		Sigma:      p.sigma,
		Training:   p.training,
		Validation: p.validation,
	}
}

// ForComparison returns the problem as the comparison takes it.
func (p *Problem) ForComparison() compare.Problem {
	c := &p.Config
	compared := compare.Problem{
		Operator: p.op, Basis: p.basis, Prior: p.prior, Sigma: p.sigma, Random: kindOf(c.Operator).maybeRandom,
		Examples: p.examples, Validation: p.validation, Test: p.test,
	}
	if p.examples == nil {
		_, n := p.op.Dims()
		compared.Examples = p.training.Draw(stream(c.Seed, "linear"), statisticsCount(n)).X
	}
	if c.Evaluation.Signals != "" {
		compared.DoubtfulPrior = DescribeSignals(c)
	}
	for _, m := range c.Evaluation.Baselines {
		compared.Baselines = append(compared.Baselines, compare.Method{Name: m.Name, Shape: m.Shape, FullName: m.String()})
	}
	return compared
}

func (p *Problem) notef(format string, args ...any) { p.note(fmt.Sprintf(format, args...)) }

// stream returns the generator for one purpose. Streams are independent of
// each other and of the trainer's, so no two sets of signals overlap, and the
// size of one changes no other.
func stream(seed uint64, purpose string) *rand.Rand {
	return rand.New(rand.NewChaCha8(sha256.Sum256(fmt.Appendf(nil, "%d %s", seed, purpose))))
}

// setNoise sets σ from the config, given the RMS of the noiseless measurements.
func (p *Problem) setNoise(rms func() float64) error {
	level := rms()
	if !(level > 1e-100 && level < 1e100) {
		return fault.Inputf("the measurements of these signals by %s have an RMS of %g, but it must be from 1e-100 to 1e100: rescale them",
			describeOperator(p.Config.Operator, p.op), level)
	}
	if noise := p.Config.Noise; noise.Sigma != nil {
		p.sigma = *noise.Sigma
	} else {
		p.sigma = level * math.Pow(10, -*noise.SNR/20)
	}
	return nil
}

func rows(x mat.Matrix) int {
	count, _ := x.Dims()
	return count
}

func isZero(values []float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return v != 0 })
}
