package learn

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/splista/splista/bspline"
	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/basis"
	"github.com/splista/splista/internal/engine"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/parallel"
	"github.com/splista/splista/internal/quality"
	"github.com/splista/splista/unroll"
)

var (
	vampSignals = int(engine.Env("VSIG", 512))
	// vampRows is the number of signals whose sums are added first. It is fixed,
	// so that the number of cores changes no result.
	vampRows = 32
	// smoothing is the weight, in points, of the penalty on differences between
	// neighbouring coefficients.
	smoothing = engine.Env("SMOOTH", 1)
	// Layers are dropped from the end if they lose more than harm dB.
	harm = 0.1
)

var dampings = []float64{0, engine.Env("D1", 0.15), engine.Env("D2", 0.4)}

// fitVAMP fits a network for each damping and keeps the best.
func (c *calibration) fitVAMP(ctx context.Context, s Settings) (*Result, error) {
	if s.Precision == unroll.Float64 {
		return fitVAMP[float64](ctx, c, s)
	}
	return fitVAMP[float32](ctx, c, s)
}

func fitVAMP[T kernel.Float](ctx context.Context, c *calibration, s Settings) (*Result, error) {
	net, err := engine.NewVAMP[T](c.frame, c.network.Sigma)
	if err != nil {
		return nil, err
	}
	examples, err := c.draw(vampStream, c.affordable(vampSignals))
	if err != nil {
		return nil, err
	}
	knots := s.knots(1.25*c.peak/c.network.SignalRMS/net.NoiseFloor(), 4)
	s.Knots = knots.Count
	f := &vampFit[T]{
		Settings: s, net: net, knots: knots, basis: basis.New(kernel.Grid(knots)),
		training: newCohort(c.frame, net, examples), validation: newCohort(c.frame, net, c.validation),
	}
	best := vampTrial{snr: math.Inf(-1)}
	for i, damping := range dampings {
		trial, err := f.try(ctx, damping, func(layer int, snr float64) {
			s.report(unroll.VAMP, "fitting", i*s.Layers+layer, len(dampings)*s.Layers, max(best.snr, snr))
		})
		if err != nil {
			return nil, err
		}
		if trial.snr > best.snr {
			best = trial
		}
	}
	if best.layers == nil {
		return nil, errors.New("vamp diverged on this operator; use the kind fista or auto")
	}
	network := c.network
	network.Kind, network.Precision, network.Layers, network.Damping = unroll.VAMP, s.Precision, best.layers, best.damping
	model, err := unroll.New(network)
	if err != nil {
		return nil, err
	}
	return &Result{Model: model, ValidationSNR: best.snr, History: best.history, Settings: s}, nil
}

type vampFit[T kernel.Float] struct {
	Settings
	net                  *engine.VAMP[T]
	knots                bspline.Knots
	basis                *basis.Basis
	training, validation *cohort[T]
}

type vampTrial struct {
	damping, snr float64
	layers       []unroll.Layer
	history      []Record
}

// try pushes the examples through the network a layer at a time, and fits each
// denoiser just before they reach it.
func (f *vampFit[T]) try(ctx context.Context, damping float64, done func(layer int, snr float64)) (vampTrial, error) {
	f.net.Layers, f.net.Damping = nil, damping
	trial := vampTrial{damping: damping, snr: math.Inf(-1)}
	var layers []unroll.Layer
	bestSNR := math.Inf(-1)
	for t := range f.Layers {
		if err := errors.Join(f.training.linear(ctx, t), f.validation.linear(ctx, t)); err != nil {
			return trial, ctx.Err()
		}
		spline, err := f.denoiser()
		if err != nil {
			break // the examples have diverged, so the layers so far are all there is
		}
		f.net.Layers = append(f.net.Layers, engine.NewShrinkage[T](f.basis, spline.Coefficients()))
		record := Record{Step: t + 1, TrainingSNR: orNaN(f.training.denoise(t)), ValidationSNR: orNaN(f.validation.denoise(t))}
		layers, trial.history = append(layers, unroll.Layer{Spline: spline, Threshold: 1}), append(trial.history, record)
		if snr := record.ValidationSNR; snr >= bestSNR-harm {
			trial.layers, trial.snr, bestSNR = layers, snr, max(bestSNR, snr)
		}
		done(t+1, bestSNR)
	}
	return trial, nil
}

// denoiser returns the spline that takes u = r/w nearest to x/w over the
// training signals. It fits the remainder u − φ(u), which stays bounded, so that
// smoothing continues φ with slope 1 where there are no points.
func (f *vampFit[T]) denoiser() (*bspline.Spline, error) {
	parts := make([]*basis.Regression, len(f.training.blocks))
	parallel.Ranges(len(parts), 1, func(_, i, _ int) {
		b, part := f.training.blocks[i], basis.NewRegression(f.basis)
		for k := range b.truth.Rows {
			scale, x := 1/float64(b.pass.W[k]), b.truth.Row(k)
			for j, r := range b.pass.R.Row(k) {
				part.Add(float64(r)*scale, (float64(r)-float64(x[j]))*scale)
			}
		}
		parts[i] = part
	})
	all := basis.NewRegression(f.basis)
	for _, part := range parts {
		all.Merge(part, f.Symmetry == Odd)
	}
	remainder, err := all.Solve(smoothing)
	if err != nil {
		return nil, err
	}
	coefficients := f.knots.Sites()
	floats.Sub(coefficients, remainder)
	f.constraint().Project(f.knots, coefficients)
	return bspline.New(f.knots, coefficients)
}

// cohort is a set of examples that goes through a VAMP network in step.
type cohort[T kernel.Float] struct {
	blocks []cohortBlock[T]
	scores *quality.Scores
}

type cohortBlock[T kernel.Float] struct {
	pass     *engine.VAMPPass[T]
	stage    *engine.Stage[T]
	y, truth kernel.Block[T]
}

func newCohort[T kernel.Float](frame *engine.Frame, net *engine.VAMP[T], examples data.Pairs) *cohort[T] {
	count, n := examples.X.Dims()
	split := engine.Split{Count: count, Rows: vampRows}
	c := &cohort[T]{make([]cohortBlock[T], split.Blocks()), quality.NewScores(examples.X, 1)}
	for i := range c.blocks {
		first, end := split.Range(i)
		b := cohortBlock[T]{pass: net.NewVAMPPass(end - first), stage: engine.NewStage[T](frame, end-first)}
		b.y, b.truth = b.stage.Measurements(examples.Y, first, end), kernel.NewBlock[T](end-first, n)
		for k := range b.truth.Rows {
			b.stage.Coefficients(b.truth.Row(k), examples.X.RawRowView(first+k))
		}
		c.blocks[i] = b
	}
	return c
}

// linear runs the first half of layer t.
func (c *cohort[T]) linear(ctx context.Context, t int) error {
	return parallel.For(ctx, len(c.blocks), func(_, i int) {
		b := c.blocks[i]
		if t == 0 {
			b.pass.Start(b.y)
		}
		b.pass.Linear(t)
	})
}

// denoise runs the second half of layer t and returns the mean SNR.
func (c *cohort[T]) denoise(t int) float64 {
	parallel.Ranges(len(c.blocks), 1, func(_, i, _ int) {
		b := c.blocks[i]
		x := b.pass.Denoise(t)
		for k := range x.Rows {
			c.scores.Record(0, i*vampRows+k, b.stage.Samples(x.Row(k)))
		}
	})
	return c.scores.Mean(0)
}
