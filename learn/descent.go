package learn

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/splista/splista/backprop"
	"github.com/splista/splista/bspline"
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

// descent trains one ISTA or FISTA network by its gradient.
type descent struct {
	*state
	Settings
	data      *calibration
	workspace *backprop.Workspace
	knots     bspline.Knots
	set       bspline.Constraint
	batches   []data.Pairs // those of one chunk
	chunk     int
	gradient  []float64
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
			d.set.Project(d.knots, layer.Coefficients)
		}
		d.step++
		d.history = append(d.history, Record{d.step, orNaN(quality.Mean(each.SNR)), math.NaN(), rate})
		d.report("training", d.step, d.Steps, d.bestSNR)
	}
}

// validateIfDue scores the parameters, keeps them if they are the best so far,
// and goes back to the best, at a lower rate, if they are far worse.
func (d *descent) validateIfDue(ctx context.Context) error {
	period := max(d.Steps/validations, 5)
	if d.validated == d.step || d.step%period != 0 && d.step != d.Steps {
		return nil
	}
	snr, err := d.workspace.SNR(ctx, d.theta, d.data.validation)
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
	if d.Checkpoint == nil {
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
		if d.Kind == unroll.FISTA {
			amplifySome(drawn)
		}
		d.batches, d.chunk = d.batches[:0], chunk
		for i := range size {
			from, to := i*d.Batch, (i+1)*d.Batch
			d.batches = append(d.batches, data.Pairs{X: numeric.Rows(drawn.X, from, to), Y: numeric.Rows(drawn.Y, from, to)})
		}
	}
	return d.batches[step%size], nil
}

// amplifySome makes a few examples louder. FISTA learns steps above 2/L, which
// are stable only once most coefficients are at zero. Trained on ordinary signals
// alone, it leaves no margin and blows up on about one in a thousand.
func amplifySome(p data.Pairs) {
	const every, factor = 16, 1.5
	for i := 0; i < p.X.RawMatrix().Rows; i += every {
		floats.Scale(factor, p.X.RawRowView(i))
		floats.Scale(factor, p.Y.RawRowView(i))
	}
}

func (t *trainer) descend(ctx context.Context, s Settings, deepen bool) (*Result, error) {
	// A resumed run repeats the search for the start, which is deterministic.
	start, err := t.start(ctx, s, deepen)
	if err != nil {
		return nil, err
	}
	w, err := backprop.New(start, s.Loss)
	if err != nil {
		return nil, err
	}
	knots := start.Layers[0].Spline.Knots()
	s.Layers, s.Knots = len(start.Layers), knots.Count
	fresh := newState(w.Parameters(), identify(s, start))
	if t.state == nil {
		t.state = fresh
	} else if err := t.state.checkContinues(ctx, fresh, s.Steps, w, t.validation); err != nil {
		return nil, err
	}
	d := &descent{
		state: t.state, Settings: s, data: t.calibration, workspace: w,
		knots: knots, set: s.constraint(), gradient: make([]float64, len(fresh.theta)),
	}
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
