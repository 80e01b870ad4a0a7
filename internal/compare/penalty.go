package compare

import (
	"cmp"
	"context"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/lasso"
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
	solver  solve.Solver
	apply   func(ctx context.Context, y mat.Matrix) (*solve.Estimate, error) // gives coefficients
}

type family func(lambda float64) (shrink.Penalty, error)

// mostIterations is as many as solve.Tuned allows.
const mostIterations = 1000

func (t *task) lasso(ctx context.Context, _ Method) (*tuned, error) {
	if !t.sparseMethodsSuit() {
		return nil, errUnsuited
	}
	plain, err := lasso.Tune(ctx, t.synthesis, t.tuning, t.tick)
	if err != nil {
		return nil, err
	}
	return t.plainOrScaled(ctx, plain, t.familyOf(Method{Name: "l1"}))
}

func (t *task) penalty(ctx context.Context, m Method) (*tuned, error) {
	plain, err := solve.Tune(ctx, t.synthesis, t.tuning, t.familyOf(m))
	if err != nil {
		return nil, err
	}
	return t.plainOrScaled(ctx, plain, t.familyOf(m))
}

func (t *task) familyOf(m Method) family {
	return func(lambda float64) (shrink.Penalty, error) {
		t.tick()
		return shrink.New(m.Name, lambda, m.Shape)
	}
}

// plainOrScaled gives a penalty the help of the network's scaling, if it has one
// and that is better on validation.
func (t *task) plainOrScaled(ctx context.Context, plain *solve.Tuned, penalties family) (*tuned, error) {
	plain = cmp.Or(plain.Normalized, plain)
	best := &tunedPenalty{lambda: plain.Lambda, penalty: plain.Penalty, weights: plain.Scales(), snr: plain.SNR, solver: plain.Solver, apply: plain.Apply}
	unscaled, note := best, ""
	if t.ownBasis {
		note = "works in the DCT, where these signals are sparser."
	}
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
	if best == unscaled && plain.Scales() != nil {
		note = "normalizes the unequal columns of H, which is better for it on validation."
	}
	estimate := func(ctx context.Context, test Batch) (*solve.Estimate, error) {
		if test.Operator != t.Operator { // which a network with a basis or scaling does not allow
			result, err := minimize(ctx, test.Operator, test.Y, best.penalty)
			return &result.Estimate, err
		}
		return t.inSamples(best.apply(ctx, test.Y))
	}
	return &tuned{penalty: best, lambda: best.lambda, solver: string(best.solver), note: note, estimate: estimate}, nil
}

// minimize returns a result even with an error.
func minimize(ctx context.Context, op linop.Operator, y mat.Matrix, penalty shrink.Penalty) (*solve.Result, error) {
	result, err := solve.Minimize(ctx, solve.Problem{Operator: op, Y: y, Penalty: penalty}, solve.Settings{MaxIterations: mostIterations})
	return cmp.Or(result, &solve.Result{}), err
}

// tuneScaled penalizes each coefficient in units of its scale, as the network
// sees it. solve.Tune counts the error in those units too, so its λ only starts
// a search that counts it in the signal's own.
func (t *task) tuneScaled(ctx context.Context, penalties family) (*tunedPenalty, error) {
	const mostMoves = 20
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
		p.apply = func(ctx context.Context, y mat.Matrix) (*solve.Estimate, error) {
			result, err := minimize(ctx, op, y, penalty)
			if err != nil {
				return nil, err
			}
			result.X, p.solver = blockop.Apply(restore, result.X), result.Solver
			return &result.Estimate, nil
		}
		estimate, err := p.apply(ctx, t.tuning.Y)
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
