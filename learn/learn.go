// Package learn trains the networks of package unroll from example signals, or
// from measurements alone.
//
// ISTA, FISTA and Filters networks are trained by projected stochastic gradient
// descent, and VAMP networks are fitted layer by layer in closed form. Step sizes, knots
// and thresholds come from the data. The same problem, settings and seed give
// the same model on any number of cores.
package learn

import (
	"cmp"
	"context"
	"strings"

	"github.com/splista/splista/unroll"
)

// Result is a trained model and how it came about.
type Result struct {
	// Model is the best seen on the validation examples, the initial one included.
	Model         *unroll.Model
	ValidationSNR float64
	History       []Record
	// Candidates and Reason explain the choice of kind, if that was left to Train.
	Candidates []Candidate
	Reason     string
	// Notes names what Train corrected by itself, and any validation on training
	// signals, a sentence each.
	Notes []string
	// Settings has the defaults filled in. Training with it, in the model's basis,
	// gives Model again. After a cancellation it is as it was given.
	Settings Settings
	// Checkpoint is the state to resume from, if training was cancelled.
	Checkpoint []byte
}

// Record describes one step of training; for VAMP, one layer. An SNR is NaN
// where it was not measured.
type Record struct {
	Step                             int
	TrainingSNR, ValidationSNR, Rate float64
}

// Candidate is a kind of network that Train tried, or skipped for a reason.
type Candidate struct {
	Kind          unroll.Kind
	Layers        int
	ValidationSNR float64
	Skipped       string
	Basis         unroll.Basis
	Scaling       bool
	// Size is that of the filters. Brief marks a short trial, not a full training.
	Size  int
	Brief bool
}

// Train learns a network for the problem. If ctx is cancelled it returns the
// context's error together with a Result that holds a checkpoint, and the best
// model so far if there is one yet.
func Train(ctx context.Context, p Problem, s Settings) (*Result, error) {
	if err := s.validate(); err != nil {
		return nil, err
	}
	if p.Measurements != nil {
		return fromCorrectedMeasurements(ctx, p, s)
	}
	saved, err := decodeCheckpoint(s.Resume)
	if err != nil {
		return nil, err
	}
	t, white, err := newTrainer(p, s, saved)
	if err != nil {
		return nil, err
	}
	var result *Result
	if s.Kind == "" {
		result, err = t.choose(ctx, s)
	} else {
		result, err = t.train(ctx, s.Kind, s, nil)
	}
	if err = cmp.Or(err, white.restore(result)); err == nil {
		result.Settings.Resume, result.Notes = nil, append(result.Notes, p.overlapNotes()...)
		return result, nil
	}
	if ctx.Err() == nil {
		return nil, err
	}
	result = cmp.Or(result, &Result{})
	result.Settings = s
	if result.Checkpoint, err = t.saved.encode(); err != nil {
		return nil, err
	}
	return result, ctx.Err()
}

// trainer is one call of Train. At most one of the networks it trains gets a full
// descent, so one checkpoint is all that it needs: a resumed run repeats the rest.
type trainer struct {
	*calibration
	saved  *checkpoint // nil until that descent starts
	remark string      // ends the checkpoint's identity
	brief  bool        // whether it runs a short trial
}

// adapted marks the checkpoint of a run that allowed for its noise, its columns or a
// near tie. Releases that did not wrote none, and their runs resume as they began.
const adapted = ", adapted"

func newTrainer(p Problem, s Settings, saved *checkpoint) (*trainer, *whitening, error) {
	adapt := saved == nil || strings.Contains(saved.identity, adapted) || strings.HasSuffix(saved.identity, surveyed)
	white, err := p.whiten(s.Seed, adapt)
	if err != nil {
		return nil, nil, err
	}
	s.NoEqualizing = s.NoEqualizing || !adapt
	c, err := calibrate(white.Problem, s)
	if err != nil {
		return nil, nil, err
	}
	t := &trainer{calibration: c, saved: saved}
	if !white.correction.Idle() || len(c.variants()) > 1 || adapt && s.Kind == "" && isMatrix(p.Operator) {
		t.remark = adapted
	}
	return t, white, nil
}

// train trains one kind, as its recipe describes.
func (t *trainer) train(ctx context.Context, kind unroll.Kind, s Settings, rival *Result) (*Result, error) {
	s.Kind = kind
	return recipeOf(kind).train(t, ctx, s, rival)
}
