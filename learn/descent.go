package learn

import (
	"context"
	"math"
	"slices"

	"github.com/splista/splista/backprop"
	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/internal/quality"
	"github.com/splista/splista/unroll"
)

const (
	// validations is how many times a descent is scored after its start.
	validations = 12
	// A fall of setback dB below the best score undoes the steps since then.
	setback = 1.5
)

// A plan is what a kind of network brings to a descent.
type plan struct {
	workspace *backprop.Workspace
	// project moves a layer's parameters back to those allowed.
	project func(backprop.Layer)
	// augment, if not nil, alters freshly drawn examples.
	augment func(data.Pairs)
	// rates, if not nil, holds a factor on the rate for each parameter, and
	// warmUp is the number of steps over which the rate rises.
	rates  []float64
	warmUp int
}

// descent trains one network by its gradient.
type descent struct {
	*checkpoint
	Settings
	plan
	data     *calibration
	brief    bool
	batches  []data.Pairs // those of one chunk
	chunk    int
	gradient []float64
}

// run is Algorithm 2 of Kamilov and Mansour: draw a few examples, and
//
//	c ← proj(c − μ∇E(c))
//
// Slopes above 1 compound over the layers, so a gradient explodes now and then.
// Hence the clipping and the validation, which can undo a bad stretch. The state
// changes only after the calls that can be cancelled, so it can always resume.
func (d *descent) run(ctx context.Context) error {
	for {
		if err := d.validateIfDue(ctx); err != nil || d.step == d.Steps {
			return err
		}
		examples, err := d.batch(d.step)
		if err != nil {
			return err
		}
		each, err := d.workspace.Gradient(ctx, d.theta, examples)
		if err != nil {
			return err
		}
		d.clipAndAverage(each)
		rate := d.update()
		for _, layer := range d.workspace.Layers(d.theta) {
			d.project(layer)
		}
		d.step++
		d.history = append(d.history, Record{d.step, orNaN(quality.Mean(each.SNR)), math.NaN(), rate})
		d.report(d.stage(), d.step, d.Steps, d.bestSNR)
	}
}

func (d *descent) stage() string {
	if d.brief {
		return "trying"
	}
	return "training"
}

// validateIfDue scores the parameters, keeps them if they are the best so far,
// and goes back to the best, at a lower rate, if they are far worse.
func (d *descent) validateIfDue(ctx context.Context) error {
	period := max(d.Steps/validations, 5)
	if d.brief {
		period = d.Steps
	}
	if d.validated == d.step || d.step%period != 0 && d.step != d.Steps {
		return nil
	}
	snr, err := d.data.score(ctx, d.workspace, d.theta, d.data.validation)
	if err != nil {
		return err
	}
	d.validated, d.history[d.step].ValidationSNR = d.step, orNaN(snr)
	switch {
	case snr > d.bestSNR:
		d.best, d.bestSNR = append(d.best[:0], d.theta...), snr
	case d.step == 0:
		return fault.Inputf("the untrained network diverges; check the initial shrinkage and any bounds on the slope")
	case snr < d.bestSNR-setback:
		copy(d.theta, d.best)
		clear(d.mean)
		d.caution /= 2
	}
	if d.Checkpoint == nil || d.brief {
		return nil
	}
	encoded, err := d.encode()
	if err != nil {
		return err
	}
	return d.Checkpoint(encoded)
}

// batch returns the examples of a step. They are drawn a chunk at a time, which
// is faster than one by one, and depend only on the seed and the step.
func (d *descent) batch(step int) (data.Pairs, error) {
	size := max(1, d.data.affordable(256)/d.Batch)
	if chunk := step / size; d.batches == nil || chunk != d.chunk {
		drawn, err := d.data.draw(batchStream+uint64(chunk), size*d.Batch)
		if err != nil {
			return drawn, err
		}
		if d.augment != nil {
			d.augment(drawn)
		}
		d.batches, d.chunk = d.batches[:0], chunk
		for i := range size {
			from, to := i*d.Batch, (i+1)*d.Batch
			d.batches = append(d.batches, data.Pairs{X: numeric.Rows(drawn.X, from, to), Y: numeric.Rows(drawn.Y, from, to)})
		}
	}
	return d.batches[step%size], nil
}

// descend trains the network start, or goes on with the saved descent.
func (t *trainer) descend(ctx context.Context, s Settings, start unroll.Network, p plan) (*Result, error) {
	fresh := newCheckpoint(p.workspace.Parameters(), identify(s, start)+t.remark)
	if t.saved == nil {
		t.saved = fresh
	} else if err := t.saved.checkContinues(ctx, fresh, s.Steps, p.workspace, t.calibration); err != nil {
		return nil, err
	}
	d := &descent{checkpoint: t.saved, Settings: s, plan: p, data: t.calibration, brief: t.brief, gradient: make([]float64, len(fresh.theta))}
	stopped := d.run(ctx)
	if d.validated < 0 {
		return nil, stopped
	}
	result, err := d.result()
	if err != nil {
		return nil, err
	}
	return result, stopped
}

func (d *descent) result() (*Result, error) {
	network, err := d.workspace.Network(d.best)
	if err != nil {
		return nil, err
	}
	model, err := unroll.New(network)
	return &Result{Model: model, ValidationSNR: d.bestSNR, History: slices.Clone(d.history), Settings: d.Settings}, err
}

func orNaN(v float64) float64 {
	if !numeric.Finite(v) {
		return math.NaN()
	}
	return v
}
