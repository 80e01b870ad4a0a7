// Package learn trains the networks of package unroll from example signals.
//
// ISTA and FISTA networks are trained by projected stochastic gradient descent,
// and VAMP networks are fitted layer by layer in closed form. Step sizes, knots
// and thresholds come from the data. The same problem, settings and seed give
// the same model on any number of cores.
package learn

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/splista/splista/linop"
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
	// Settings has the defaults filled in. Training with it gives Model again.
	// After a cancellation it is as it was given.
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
}

// Train learns a network for the problem. If ctx is cancelled it returns the
// context's error together with a Result that holds a checkpoint, and the best
// model so far if there is one yet.
func Train(ctx context.Context, p Problem, s Settings) (*Result, error) {
	if err := s.validate(); err != nil {
		return nil, err
	}
	saved, err := decodeCheckpoint(s.Resume)
	if err != nil {
		return nil, err
	}
	c, err := calibrate(p, s)
	if err != nil {
		return nil, err
	}
	t := &trainer{calibration: c, state: saved}
	var result *Result
	if s.Kind == "" {
		result, err = t.choose(ctx, s)
	} else {
		result, err = t.train(ctx, s.Kind, s)
	}
	if err != nil && ctx.Err() == nil {
		return nil, err
	}
	if err == nil {
		result.Settings.Resume = nil
		return result, nil
	}
	result = cmp.Or(result, &Result{})
	result.Settings = s
	if result.Checkpoint, err = t.state.encode(); err != nil {
		return nil, err
	}
	return result, ctx.Err()
}

// trainer is one call of Train. At most one of the networks it trains uses
// gradient descent, so one state is all that a checkpoint needs.
type trainer struct {
	*calibration
	state *state // nil until a descent starts
}

// train may return a result beside an error, if it was cancelled part way.
func (t *trainer) train(ctx context.Context, kind unroll.Kind, s Settings) (*Result, error) {
	if kind == unroll.VAMP {
		return t.fitVAMP(ctx, s.withDefaults(kind, t.calibration))
	}
	// Layers are dear with a matrix, and VAMP makes better use of them if it can.
	op := t.network.Operator
	deepen := kind == unroll.FISTA && s.Layers == 0 && (!isMatrix(op) || unsuitable(unroll.VAMP, op) != "")
	return t.descend(ctx, s.withDefaults(kind, t.calibration), deepen)
}

// choose trains each kind that suits the operator and keeps the best. ISTA is a
// special case of FISTA, so it is not tried.
func (t *trainer) choose(ctx context.Context, s Settings) (*Result, error) {
	var (
		best       *Result
		candidates []Candidate
	)
	for _, kind := range []unroll.Kind{unroll.VAMP, unroll.FISTA} {
		if why := unsuitable(kind, t.network.Operator); why != "" {
			candidates = append(candidates, Candidate{Kind: kind, Skipped: why})
			continue
		}
		result, err := t.train(ctx, kind, s)
		if result != nil && (best == nil || result.ValidationSNR > best.ValidationSNR) {
			best = result
		}
		switch {
		case err == nil:
			candidates = append(candidates, Candidate{kind, len(result.Model.Network().Layers), result.ValidationSNR, ""})
		case kind == unroll.VAMP && ctx.Err() == nil:
			candidates = append(candidates, Candidate{Kind: kind, Skipped: err.Error()})
		default:
			return best, err
		}
	}
	best.Candidates, best.Reason = candidates, explain(best, candidates)
	return best, nil
}

// unsuitable returns why a kind is not worth trying on op, or "".
func unsuitable(kind unroll.Kind, op linop.Operator) string {
	// The decomposition takes from ten seconds to minutes at this size.
	const maxRank, maxEntries = 2048, 1 << 24
	if m, n := op.Dims(); kind == unroll.VAMP && (min(m, n) > maxRank || m*n > maxEntries) {
		return fmt.Sprintf("a %d×%d operator is too large to decompose quickly", m, n)
	}
	return ""
}

func explain(best *Result, candidates []Candidate) string {
	reason := fmt.Sprintf("%s reached %.2f dB on the validation signals", best.Settings.Kind, best.ValidationSNR)
	for _, c := range candidates {
		switch {
		case c.Kind == best.Settings.Kind:
		case c.Skipped != "":
			reason += fmt.Sprintf("; %s was left out: %s", c.Kind, c.Skipped)
		default:
			reason += fmt.Sprintf(", against %.2f dB for %s", c.ValidationSNR, c.Kind)
		}
	}
	return reason
}

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }
