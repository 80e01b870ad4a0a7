package compare

import (
	"context"
	"math"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/shrink"
	"github.com/splista/splista/solve"
)

// tunedPenalty is a penalty with the λ that was best on validation.
type tunedPenalty struct {
	lambda  float64
	penalty shrink.Penalty
	weights []float64 // what the penalty's argument is multiplied by; nil for ones
	snr     float64
	apply   estimator
}

type family func(lambda float64) (shrink.Penalty, error)

func (t *task) lasso(ctx context.Context, _ Method) (*tuned, error) {
	return t.penalty(ctx, Method{Name: "l1"})
}

// penalty tunes λ. When the network scales its coefficients, the penalty gets
// the same help if that is better on validation.
func (t *task) penalty(ctx context.Context, m Method) (*tuned, error) {
	penalties := func(lambda float64) (shrink.Penalty, error) {
		t.tick()
		return shrink.New(m.Name, lambda, m.Shape)
	}
	plain, err := solve.Tune(ctx, t.synthesis, t.tuning, penalties)
	if err != nil {
		return nil, err
	}
	best := &tunedPenalty{lambda: plain.Lambda, penalty: plain.Penalty, snr: plain.SNR}
	best.apply = func(ctx context.Context, test data.Pairs) (*solve.Estimate, error) { return plain.Apply(ctx, test.Y) }
	note := ""
	if t.network.Weights != nil {
		scaled, err := t.tuneScaled(ctx, penalties)
		if err != nil {
			return nil, err
		}
		note = "does better on validation without the network's scaling, so it has none."
		if scaled.snr > best.snr {
			best, note = scaled, "has the network's scaling too, which is better for it on validation."
		}
	}
	return &tuned{penalty: best, note: note, estimate: best.apply}, nil
}

// tuneScaled penalizes each coefficient in units of its scale, as the network
// sees it. solve.Tune counts the error in those units too, so its λ only starts
// a search that counts it in the signal's own.
func (t *task) tuneScaled(ctx context.Context, penalties family) (*tunedPenalty, error) {
	const (
		mostMoves  = 20
		iterations = 1000 // as solve.Tuned allows
	)
	weights := make([]float64, len(t.network.Weights))
	for i, scale := range t.network.Weights {
		weights[i] = 1 / scale
	}
	restore := linop.NewDiagonal(t.network.Weights)
	op := linop.Compose(t.synthesis, restore)
	try := func(lambda float64) (*tunedPenalty, error) {
		penalty, err := penalties(lambda)
		if err != nil {
			return nil, err
		}
		p := &tunedPenalty{lambda: lambda, penalty: penalty, weights: weights}
		p.apply = func(ctx context.Context, test data.Pairs) (*solve.Estimate, error) {
			result, err := solve.Minimize(ctx, solve.Problem{Operator: op, Y: test.Y, Penalty: penalty}, solve.Settings{MaxIterations: iterations})
			if err != nil {
				return nil, err
			}
			result.X = blockop.Apply(restore, result.X)
			return &result.Estimate, nil
		}
		estimate, err := p.apply(ctx, t.tuning)
		if err == nil {
			p.snr, _ = data.SNR(t.tuning.X, estimate.X)
		}
		return p, err
	}

	start, err := solve.Tune(ctx, op, data.Pairs{X: blockop.Apply(linop.NewDiagonal(weights), t.tuning.X), Y: t.tuning.Y}, penalties)
	if err != nil {
		return nil, err
	}
	best, err := try(start.Lambda)
	if err != nil {
		return nil, err
	}
	for _, factor := range []float64{0.5, 2, 1 / math.Sqrt2, math.Sqrt2} {
		for range mostMoves {
			next, err := try(best.lambda * factor)
			if err != nil {
				return nil, err
			}
			if next.snr <= best.snr {
				break
			}
			best = next
		}
	}
	return best, nil
}
