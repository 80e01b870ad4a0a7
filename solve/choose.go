package solve

import (
	"context"
	"math"

	"github.com/splista/splista/shrink"
)

// Automatic says what [Choose] knows and may change. The zero value suits most problems.
type Automatic struct {
	// Family gives the penalty at each λ. Nil means LASSO's.
	Family func(lambda float64) (shrink.Penalty, error)
	// Sigma is the standard deviation of the noise, which sets λ by the 3σ rule. If
	// it is zero, cross-validation finds both.
	Sigma float64
	// KeepScales and KeepBaseline leave those fields of the problem as they are.
	KeepScales, KeepBaseline bool
	// Progress, if set, is called every few iterations with the λ on trial.
	Progress func(lambda float64)
}

// Choice is a problem that is ready for [Minimize], and how its penalty came about.
type Choice struct {
	Problem       Problem
	Lambda, Sigma float64
	// Coloured says that cross-validation found the noise not to be white.
	Coloured bool
	// Negative says that y has a large part which the constraint x ≥ 0 rules out, so
	// that cross-validation went without it.
	Negative bool
	// Lowered says that cross-validation took λ below the 3σ rule's.
	Lowered bool
}

// Choose completes a problem from its measurements alone, as a careful user would.
// It sets Scales where the columns of H have unequal lengths, Baseline where
// [DetectBaseline] finds one, and then Penalty. LASSO takes λ from [CrossValidate],
// and other penalties the 3σ rule at the σ which that finds.
//
// Given σ, every penalty takes that rule. But where Choose has set Scales, LASSO's λ is
// lowered to that of cross-validation, if this finds about the same σ.
func Choose(ctx context.Context, problem Problem, auto Automatic) (Choice, error) {
	if auto.Family == nil {
		auto.Family = l1
	}
	c, err := choose(ctx, problem, auto)
	if err == nil && auto.Sigma > 0 && problem.Scales == nil && c.Problem.Scales != nil && shrink.IsL1(c.Problem.Penalty) {
		err = c.lower(ctx, auto)
	}
	return c, err
}

func choose(ctx context.Context, problem Problem, auto Automatic) (Choice, error) {
	err := checkSigma(auto.Sigma)
	if err == nil && !auto.KeepScales && problem.Scales == nil {
		problem.Scales, err = columnScales(ctx, problem)
	}
	if err != nil {
		return Choice{}, err
	}
	c := Choice{Problem: problem}
	if err := c.setLambda(ctx, auto); err != nil || auto.KeepBaseline {
		return c, err
	}
	// An offset may have misled cross-validation, so only a known σ can rule one out quickly.
	if problem.Penalty = nil; auto.Sigma > 0 {
		problem.Penalty = c.Problem.Penalty
	}
	if c.Problem.Baseline, err = DetectBaseline(ctx, problem); err == nil && c.Problem.Baseline != problem.Baseline {
		err = c.setLambda(ctx, auto)
	}
	return c, err
}

func l1(lambda float64) (shrink.Penalty, error) { return shrink.New("l1", lambda, shrink.Shape{}) }

func (c *Choice) setLambda(ctx context.Context, auto Automatic) (err error) {
	if c.Sigma = auto.Sigma; c.Sigma == 0 {
		best, err := c.Problem.crossValidate(ctx, auto.Progress)
		if err != nil {
			return err
		}
		c.Lambda, c.Sigma, c.Coloured, c.Negative = best.lambda, best.sigma, best.coloured, best.negative
		if c.Problem.Penalty, err = auto.Family(c.Lambda); err == nil && shrink.IsL1(c.Problem.Penalty) {
			return nil
		}
	}
	if c.Lambda, err = c.Problem.threeSigma(c.Sigma); err != nil {
		return err
	}
	return c.fitWeight(auto.Family)
}

// lower spares LASSO some of the rule's bias, which costs about 4 dB. Only a σ near the
// known one shows that there were enough measurements for cross-validation.
func (c *Choice) lower(ctx context.Context, auto Automatic) error {
	const near = 2
	best, err := c.Problem.crossValidate(ctx, auto.Progress)
	if err != nil || best.lambda >= c.Lambda || !(best.sigma < near*c.Sigma && c.Sigma < near*best.sigma) {
		return err
	}
	c.Lambda, c.Lowered = best.lambda, true
	c.Problem.Penalty, err = auto.Family(c.Lambda)
	return err
}

// fitWeight turns LASSO's λ into the family's own. A weight multiplies LASSO's
// threshold, but that of hard, say, only by its root.
func (c *Choice) fitWeight(family func(lambda float64) (shrink.Penalty, error)) error {
	const rounds = 20
	weight, err := medianWeight(c.Problem.Weights, len(c.Problem.Weights))
	wanted := weight * c.Lambda
	for round := 0; err == nil; round++ {
		if c.Problem.Penalty, err = family(c.Lambda); err != nil || weight == 1 || wanted == 0 || round == rounds {
			break
		}
		ratio := wanted / positiveOr(shrink.DeadZone(c.Problem.Penalty, weight), wanted)
		if math.Abs(ratio-1) < 1e-6 {
			break
		}
		c.Lambda *= ratio
	}
	return err
}
