package experiment

import (
	"context"
	"math"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/config"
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

func (b *bench) lasso(ctx context.Context, _ config.Method) (*baseline, error) {
	return b.penalty(ctx, config.Method{Name: "l1"})
}

// penalty tunes λ. When the network scales its coefficients, the penalty gets
// the same help if that is better on validation.
func (b *bench) penalty(ctx context.Context, m config.Method) (*baseline, error) {
	penalties := func(lambda float64) (shrink.Penalty, error) {
		b.tick()
		return shrink.New(m.Name, lambda, m.Shape)
	}
	plain, err := solve.Tune(ctx, b.synthesis, b.tuning, penalties)
	if err != nil {
		return nil, err
	}
	best := &tunedPenalty{lambda: plain.Lambda, penalty: plain.Penalty, snr: plain.SNR}
	best.apply = func(ctx context.Context, test data.Pairs) (*solve.Estimate, error) { return plain.Apply(ctx, test.Y) }
	note := ""
	if b.scaling != nil {
		scaled, err := b.tuneScaled(ctx, penalties)
		if err != nil {
			return nil, err
		}
		note = "does better on validation without the network's scaling, so it has none."
		if scaled.snr > best.snr {
			best, note = scaled, "has the network's scaling too, which is better for it on validation."
		}
	}
	return &baseline{tuned: best, note: note, estimate: best.apply}, nil
}

// tuneScaled penalizes each coefficient in units of its scale, as the network
// sees it. solve.Tune counts the error in those units too, so its λ only starts
// a search that counts it in the signal's own.
func (b *bench) tuneScaled(ctx context.Context, penalties family) (*tunedPenalty, error) {
	const (
		mostMoves  = 20
		iterations = 1000 // as solve.Tuned allows
	)
	weights := make([]float64, len(b.scaling))
	for i, scale := range b.scaling {
		weights[i] = 1 / scale
	}
	restore := linop.NewDiagonal(b.scaling)
	op := linop.Compose(b.synthesis, restore)
	try := func(lambda float64) (*tunedPenalty, error) {
		penalty, err := penalties(lambda)
		if err != nil {
			return nil, err
		}
		t := &tunedPenalty{lambda: lambda, penalty: penalty, weights: weights}
		t.apply = func(ctx context.Context, test data.Pairs) (*solve.Estimate, error) {
			result, err := solve.Minimize(ctx, solve.Problem{Operator: op, Y: test.Y, Penalty: penalty}, solve.Settings{MaxIterations: iterations})
			if err != nil {
				return nil, err
			}
			result.X = blockop.Apply(restore, result.X)
			return &result.Estimate, nil
		}
		estimate, err := t.apply(ctx, b.tuning)
		if err == nil {
			t.snr, _ = data.SNR(b.tuning.X, estimate.X)
		}
		return t, err
	}

	start, err := solve.Tune(ctx, op, data.Pairs{X: blockop.Apply(linop.NewDiagonal(weights), b.tuning.X), Y: b.tuning.Y}, penalties)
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
