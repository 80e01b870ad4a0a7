package solve

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/noise"
	"github.com/splista/splista/linop"
)

// ThreeSigma returns λ = 3σ‖h‖₂, with h the longest column of op. At that λ, white
// noise of standard deviation sigma alone rarely makes a coefficient non-zero.
// [Choose] allows for weights and unequal columns too.
func ThreeSigma(op linop.Operator, sigma float64) float64 {
	return 3 * sigma * seenShare(op) * math.Sqrt(floats.Max(columnEnergies(op)))
}

// seenShare is how much of σ reaches a coefficient. A real one sees only one part
// of complex noise.
func seenShare(op linop.Operator) float64 {
	if ability.Of(op).Complex.X {
		return 1
	}
	return ability.NoiseShare(op)
}

// threeSigma is the rule for LASSO with the problem's weights, scales and baseline:
// λ = 3σ‖hₙ‖₂/wₙ at its largest. Free coefficients do not count, nor those whose
// weights are far below the usual, since these are meant to let them in.
func (p Problem) threeSigma(sigma float64) (float64, error) {
	if err := p.check(); err != nil {
		return 0, err
	}
	op := noise.ProjectionFor(p.Operator, p.Baseline, nil).After(blockop.DivideColumns(p.Operator, p.Scales))
	lengths, weights := p.penalized(sqrtEach(columnEnergies(op)))
	if len(lengths) == 0 {
		return 0, nil
	}
	floats.Div(lengths, weights)
	slices.Sort(lengths)
	if slices.Min(weights) < slices.Max(weights) {
		usual := 2 * lengths[len(lengths)/2]
		lengths = slices.DeleteFunc(lengths, func(v float64) bool { return usual > 0 && v > usual })
	}
	return 3 * sigma * seenShare(op) * slices.Max(lengths), nil
}

func sqrtEach(v []float64) []float64 {
	for j := range v {
		v[j] = math.Sqrt(v[j])
	}
	return v
}

// penalized returns the values and the weights of the coefficients that are not free.
func (p Problem) penalized(values []float64) (kept, weights []float64) {
	for j, v := range values {
		if w := entryOrOne(p.Weights, j); w > 0 {
			kept, weights = append(kept, v), append(weights, w)
		}
	}
	return kept, weights
}

// columnScales returns the [Problem.Scales] at which one λ suits columns of unequal
// length: those lengths. It returns nil where they are nearly equal, or the weights
// already follow them. A few columns far shorter than the rest are made as long as
// the others only if that explains the measurements better, since it amplifies noise.
func columnScales(ctx context.Context, problem Problem) ([]float64, error) {
	const clearlyBetter = 0.8
	if err := problem.check(); err != nil {
		return nil, err
	}
	safe, bold := blockop.Lengths(problem.Operator)
	if !problem.needs(safe) {
		safe = nil
	}
	if !problem.needs(bold) {
		return safe, nil
	}
	var scores [2]float64
	for i, scales := range [][]float64{safe, bold} {
		problem.Scales = scales
		best, err := problem.crossValidate(ctx, nil)
		if err != nil {
			return nil, err
		}
		scores[i] = best.score
	}
	if scores[1] < clearlyBetter*scores[0] {
		return bold, nil
	}
	return safe, nil
}

// needs reports whether the penalized columns have unequal lengths, which the
// weights do not make up for.
func (p Problem) needs(lengths []float64) bool {
	lengths, weights := p.penalized(lengths)
	if len(lengths) < 2 || slices.Max(lengths) < 2*slices.Min(lengths) && len(lengths) < len(p.Weights) {
		return false
	}
	for j := range lengths {
		lengths[j], weights[j] = math.Log(lengths[j]/weights[j]), math.Log(weights[j])
	}
	return stat.Variance(lengths, nil) > stat.Variance(weights, nil)+1e-9
}
