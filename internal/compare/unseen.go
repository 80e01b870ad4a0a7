package compare

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/risk"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/solve"
	"github.com/splista/splista/unroll"
)

// Unseen is measurements whose signals nobody has seen. Methods are compared by
// how well they would predict more of them.
type Unseen struct {
	Operator linop.Operator // that of the problem, perhaps at another size
	Y        *mat.Dense
	HeldOut  bool // of the training
	// Tuning holds measurements by the problem's own operator. The network's
	// estimates from them stand in for the validation signals.
	Tuning *mat.Dense
}

// standIn gives the baselines signals to be tuned on, with fresh noise.
func (p *Problem) standIn(ctx context.Context, model *unroll.Model) error {
	const fewestValues, values = 1 << 13, 1 << 17
	x, err := model.Apply(ctx, p.Unseen.Tuning)
	if err != nil {
		return err
	}
	rng := rand.New(rand.NewPCG(1, 1))
	count, n := x.Dims()
	source := data.Resample(p.Operator, x, p.Sigma)
	p.Validation, p.Examples = source.Draw(rng, max(count, fewestValues/n)), x
	if p.Unseen.Operator == p.Operator {
		// A covariance would remember the very signals that it is to be judged on.
		p.Examples = data.Pairs{X: x, Y: x}.Draw(rng, max(16, values/n)).X
		for i := range rows(p.Examples) {
			row := p.Examples.RawRowView(i)
			rng.Shuffle(n, func(a, b int) { row[a], row[b] = row[b], row[a] })
		}
	}
	return nil
}

// withoutTruth leaves out the baselines that need a prior or the true signals, and
// adds the penalty that is hardest to beat.
func (t *task) withoutTruth(asked []Method) []Method {
	const garrote = "garrote"
	asked = slices.DeleteFunc(slices.Clone(asked), func(m Method) bool {
		b := baselineNamed(m.FullName)
		return b.knowsPrior || b.knowsTruth
	})
	if t.sparseMethodsSuit() && !slices.ContainsFunc(asked, func(m Method) bool { return m.Name == garrote }) {
		asked = append(asked, Method{Name: garrote, FullName: garrote})
	}
	return asked
}

// A prediction is what the unseen measurements say of one method.
type prediction struct {
	fit      risk.Fit
	estimate []float64 // of the first signal
	recover  Recover
}

// Recover returns an estimate from each row of y, which op has measured.
type Recover func(ctx context.Context, op linop.Operator, y *mat.Dense) (*mat.Dense, error)

// run tries a method on all that there is: test signals, unseen measurements or both.
func (c *Comparison) run(ctx context.Context, label string, method estimator) (a *attempt, err error) {
	if a = new(attempt); c.Test != nil {
		a, err = c.try(ctx, label, method)
	}
	if err != nil || c.Unseen == nil {
		return a, err
	}
	u := c.Unseen
	c.progress("judging "+label, 0, 1, "")
	fit, x, err := risk.Measure(ctx, u.Operator, u.Y, c.Sigma, func(ctx context.Context, y mat.Matrix) (*mat.Dense, error) {
		start := time.Now()
		estimate, err := method(ctx, Batch{Operator: u.Operator, Pairs: data.Pairs{Y: mat.DenseCopyOf(y)}})
		if err != nil {
			return nil, err
		}
		if a.blocks == 0 {
			a.elapsed = time.Since(start)
			a.count(estimate)
		}
		return estimate.X, nil
	})
	if err != nil {
		return nil, err
	}
	a.prediction = &prediction{fit, slices.Clone(blockop.Crop(u.Operator, x).RawRowView(0)),
		func(ctx context.Context, op linop.Operator, y *mat.Dense) (*mat.Dense, error) {
			estimate, err := method(ctx, Batch{Operator: op, Pairs: data.Pairs{Y: y}})
			if err != nil {
				return nil, err
			}
			return estimate.X, nil
		}}
	return a, nil
}

func (a *attempt) count(estimate *solve.Estimate) {
	a.blocks += rows(estimate.X)
	a.failures += estimate.Count(solve.Diverged)
	for _, iterations := range estimate.Iterations {
		a.iterations += iterations
	}
}

// enterPrediction completes a score with the estimates.
func (r *result) enterPrediction(a *attempt) {
	r.prediction = a.prediction
	r.Estimate = &Estimate{Error: Figure(math.Sqrt(a.prediction.fit.Prediction())), SNR: Figure(a.prediction.fit.SNR())}
	if a.signals == nil {
		r.Seconds, r.Diverged = a.elapsed.Seconds()/float64(a.blocks), a.diverged()
	}
}

// bestPredictor returns the baseline with the least error of prediction, or nil.
func (c *Comparison) bestPredictor() (best *result) {
	for _, r := range c.results[1:] {
		if !r.Diverged && r.Estimate.Error.known() && (best == nil || r.Estimate.Error < best.Estimate.Error) {
			best = r
		}
	}
	return best
}

// BetterBet returns the classical method, if there is one, that predicts the unseen
// measurements better than the network does by more than chance would explain.
func (c *Comparison) BetterBet() (label string, method Recover) {
	if c.Unseen == nil {
		return "", nil
	}
	if best := c.bestPredictor(); best != nil && !(c.results[0].Estimate.Error <= best.Estimate.Error*c.chance()) {
		return best.Label, best.prediction.recover
	}
	return "", nil
}

// chance is the ratio of two methods' errors of prediction that means nothing.
// They saw the same noise, so it is far below the error in each.
func (c *Comparison) chance() Figure {
	return Figure(1 + 0.5/math.Sqrt(float64(len(c.Unseen.Y.RawMatrix().Data))))
}
