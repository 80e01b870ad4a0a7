package rescue

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/noise"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/shrink"
	"github.com/splista/splista/solve"
)

// mostSearched is the longest signal for which cross-validation is worth the wait.
const mostSearched = 1 << 16

// An opinion is a classical estimate of one signal.
type opinion struct {
	x, y       []float64 // y is NaN at outliers
	sigma      float64
	projection *noise.Projection // takes out the outliers and a baseline
}

// consult finds a sparse estimate, and with it the noise, any baseline and outliers.
// A signal that is merely loud needs none of that search.
func (g *Guard) consult(ctx context.Context, y []float64, loudness float64) (*opinion, error) {
	const loud = 1.3
	if _, n := g.Operator.Dims(); g.Sigma > 0 && loudness > loud || n > mostSearched {
		sigma := g.Sigma
		if n > mostSearched {
			sigma = max(sigma, loudness*g.RMS/1000)
			if level, ok := noise.Estimate(g.Operator, y); ok && level > 0 {
				sigma = level
			}
		}
		o, err := estimate(ctx, g.Operator, y, 0, sigma)
		if err != nil || n > mostSearched || g.misfits(oneRow(o.x), oneRow(y))[0] < (1.1+2*g.chance())*sigma && g.sparse(o.x, sigma) {
			return o, err
		}
	}
	o, err := estimate(ctx, g.Operator, y, 0, 0)
	if err != nil {
		return nil, err
	}
	if marked := o.withoutOutliers(g.Operator, g.keep); marked != nil {
		return estimate(ctx, g.Operator, marked, 0, 0)
	}
	return o, nil
}

// Estimate returns a classical estimate from y, which may have gaps, and has a
// baseline of so many terms. A sigma of zero is found by cross-validation.
func Estimate(ctx context.Context, h linop.Operator, y []float64, baseline int, sigma float64) ([]float64, error) {
	o, err := estimate(ctx, h, y, baseline, sigma)
	if err != nil {
		return nil, err
	}
	return o.x, nil
}

// estimate takes the garrote where σ is known. Otherwise it also looks for a baseline,
// and takes the mean with LASSO's solution: that shrinks too much where the noise is
// weak, and the garrote too little where it is strong.
func estimate(ctx context.Context, h linop.Operator, y []float64, baseline int, sigma float64) (*opinion, error) {
	keep, share := noise.Measured(y), ability.NoiseShare(h)
	problem := solve.Problem{Operator: h, Y: oneRow(y), Missing: keep != nil, Baseline: baseline}
	var lasso []float64
	if sigma == 0 {
		choice, err := solve.Choose(ctx, problem, solve.Automatic{})
		if err != nil {
			return nil, err
		}
		if lasso, err = minimize(ctx, choice.Problem); err != nil {
			return nil, err
		}
		problem, sigma = choice.Problem, choice.Sigma*share
	}
	o := &opinion{x: lasso, y: y, sigma: sigma, projection: noise.ProjectionFor(h, problem.Baseline, keep)}
	if sigma == 0 {
		return o, nil
	}
	garrote := func(lambda float64) (shrink.Penalty, error) { return shrink.New("garrote", lambda, shrink.Shape{}) }
	choice, err := solve.Choose(ctx, problem, solve.Automatic{Family: garrote, Sigma: sigma / share, KeepScales: lasso != nil, KeepBaseline: true})
	if err != nil {
		return nil, err
	}
	if o.x, err = minimize(ctx, choice.Problem); err == nil && lasso != nil {
		floats.Scale(0.5, floats.AddTo(o.x, o.x, lasso))
	}
	return o, err
}

func minimize(ctx context.Context, problem solve.Problem) ([]float64, error) {
	result, err := solve.Minimize(ctx, problem, solve.Settings{Tolerance: 1e-2, MaxIterations: 2000})
	if err != nil {
		return nil, err
	}
	return result.X.RawRowView(0), nil
}

// withoutOutliers returns y with NaN where the estimate misses it by far more than
// elsewhere, or nil if that is nowhere or is common.
func (o *opinion) withoutOutliers(h linop.Operator, measured []bool) []float64 {
	const deviations, mostShare = 4, 0.1
	residual := make([]float64, len(o.y))
	h.Apply(residual, o.x)
	o.projection.Apply(residual, floats.SubTo(residual, o.y, residual))
	var sizes []float64
	for i, v := range residual {
		if measured == nil || measured[i] {
			sizes = append(sizes, math.Abs(v))
		}
	}
	marked, count, limit := slices.Clone(o.y), 0.0, deviations*quantile(sizes, 0.5)/medianOfNormal
	for i, v := range residual {
		if math.Abs(v) > limit {
			marked[i], count = math.NaN(), count+1
		}
	}
	if count == 0 || count > mostShare*float64(len(sizes)) {
		return nil
	}
	return marked
}
