// Package problem turns a config into an operator and signals, and splits the
// signals into those that train, validate and test.
package problem

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/internal/partition"
	"github.com/splista/splista/learn"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

// Problem is the operator and the signals of an experiment. Signals are held
// as samples, whatever the basis.
//
// They come in two forms. Rows have the operator's size. Whole images and
// recordings have their own sizes, and the operator takes windows of them.
type Problem struct {
	Config config.Config // with what the data decided filled in

	note      func(string)
	pattern   *mat.Dense      // the kernel or mask that the config gives, if any
	loaded    linop.Operator  // the matrix that it gives, if any
	imaginary *mat.Dense      // the kernel's imaginary part, if it has one
	complex   ability.Complex // of the operator that is built
	op        linop.Operator
	prior     data.Prior // of the coefficients; nil unless the signals are drawn from one
	sigma     float64    // the middle of a range

	source     func(sigma float64) data.Source // of training pairs
	examples   *mat.Dense                      // the user's training rows
	windows    *windows                        // or those of whole signals
	alone      *alone                          // or measurements without their signals
	validation data.Pairs
	used       map[partition.Digest]bool // the whole signals that train or validate
	sets       string                    // how the user's signals were split

	test       data.Pairs // rows
	testWholes []whole    // or whole signals
}

// Load builds the problem that asked describes. A trained model passes its own
// operator as op; otherwise op is nil. note is told what was skipped or assumed.
func Load(ctx context.Context, asked config.Config, op linop.Operator, note func(string)) (*Problem, error) {
	p := &Problem{Config: asked, note: note, op: op}
	if err := p.readPattern(); err != nil {
		return nil, err
	}
	own, test, err := p.readSets(ctx)
	if err != nil {
		return nil, err
	}
	if op == nil {
		if p.op, err = p.buildOperator(own, test); err != nil {
			return nil, err
		}
	}
	if ability.Of(p.op).Complex.X {
		p.Config.Signals.Complex = new(true)
	}
	m, n := p.op.Dims()
	if err := checkMemory(&p.Config, m, n, ability.Of(p.op).Bytes); err != nil {
		return nil, err
	}
	if err := p.useSets(own, test); err != nil {
		return nil, err
	}
	if p.Config.Evaluation.Trials = len(p.testWholes); p.test.X != nil {
		p.Config.Evaluation.Trials = rows(p.test.X)
	}
	return p, nil
}

func (p *Problem) useSets(own, test *signalSet) (err error) {
	switch {
	case own == nil:
		err = p.simulate()
	case p.Alone():
		err = p.useMeasurements(own)
	case own.wholes == nil:
		err = p.useRows(own)
	default:
		err = p.useWholes(own)
	}
	switch {
	case err != nil || test == nil:
		return err
	case test.wholes == nil:
		return p.useTestRows(test)
	}
	return p.useTestWholes(test)
}

// ForTraining returns the problem as the trainer takes it.
func (p *Problem) ForTraining() learn.Problem {
	if p.Alone() {
		return learn.Problem{
			Operator: p.op, Basis: unroll.Basis(p.Config.Operator.Basis), Sigma: p.sigma, Offset: learn.Offset(p.Config.Noise.Offset),
			Measurements: p.alone.training,
		}
	}
	trained := learn.Problem{
		Operator:   p.op,
		Basis:      unroll.Basis(p.Config.Operator.Basis),
		Sigma:      p.sigma,
		Offset:     learn.Offset(p.Config.Noise.Offset),
		White:      p.Config.Noise.White != nil && *p.Config.Noise.White,
		Training:   p.source(p.sigma),
		Validation: p.validation,
	}
	if p.AnySize() {
		trained.Basis = cmp.Or(trained.Basis, unroll.Identity)
	}
	if r := p.Config.Noise.Range; r != nil {
		spread := noiseRange{p.op, p.source(0), *r}
		trained.Training, trained.SigmaRange = spread, [2]float64{r.Min, r.Max}
		trained.Validation = spread.measure(mat.DenseCopyOf(p.validation.X), stream(p.Config.Seed, "validation"))
	}
	return trained
}

// AnySize reports whether the model is meant for signals of any size, which
// rules out a basis or scaling made for one.
func (p *Problem) AnySize() bool { return p.windows != nil && resizes(p.op) }

func (p *Problem) notef(format string, args ...any) { p.note(fmt.Sprintf(format, args...)) }

// stream returns the generator for one purpose. Streams are independent of
// each other and of the trainer's, so no two sets of signals overlap, and the
// size of one changes no other.
func stream(seed uint64, purpose string) *rand.Rand {
	return rand.New(rand.NewChaCha8(sha256.Sum256(fmt.Appendf(nil, "%d %s", seed, purpose))))
}

func rows(x mat.Matrix) int {
	count, _ := x.Dims()
	return count
}

func isZero(values []float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return v != 0 })
}
