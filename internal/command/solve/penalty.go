package solve

import (
	"context"
	"fmt"

	"github.com/splista/splista/shrink"
	"github.com/splista/splista/solve"
)

// Choice is what the user said of the penalty. At most one of Lambda and Sigma is set.
type Choice struct {
	Name          string
	Shape         shrink.Shape
	Lambda, Sigma *float64
	// Note is told what was assumed, and Warn why the result may be poor.
	Note, Warn func(string)
	// Progress is told of the λ that cross-validation is trying.
	Progress func(lambda float64)
}

// Check finds a wrong name or shape, without any data.
func (c Choice) Check() error {
	_, err := shrink.New(c.Name, 0, c.Shape)
	return err
}

// Penalty returns the penalty for a problem, and its λ.
func (c Choice) Penalty(ctx context.Context, problem solve.Problem) (shrink.Penalty, float64, error) {
	if fixed, err := shrink.New(c.Name, 0, c.Shape); err == nil && fixed.Threshold() > 0 {
		if c.Lambda != nil || c.Sigma != nil {
			c.Warn(fmt.Sprintf("warning: the shape flags fix the penalty %s, so --lambda and --sigma have no effect", fixed))
		}
		return fixed, fixed.Threshold(), nil
	}
	lambda, err := c.lambda(ctx, problem)
	if err != nil {
		return nil, 0, err
	}
	penalty, err := shrink.New(c.Name, lambda, c.Shape)
	if err == nil && c.Lambda == nil && !shrink.IsL1(penalty) {
		c.warnOfScale(problem)
	}
	return penalty, lambda, err
}

func (c Choice) lambda(ctx context.Context, problem solve.Problem) (float64, error) {
	switch {
	case c.Lambda != nil:
		return *c.Lambda, nil
	case c.Sigma != nil:
		return solve.ThreeSigma(problem.Operator, *c.Sigma), nil
	}
	lambda, sigma, err := solve.CrossValidate(ctx, problem, c.Progress)
	if err != nil {
		return 0, err
	}
	if p, err := shrink.New(c.Name, lambda, c.Shape); err != nil || !shrink.IsL1(p) {
		lambda = solve.ThreeSigma(problem.Operator, sigma)
	}
	c.Note(fmt.Sprintf("no --lambda or --sigma: cross-validation puts the noise at σ ≈ %.3g, and λ at %.3g", sigma, lambda))
	return lambda, nil
}

// warnOfScale is for penalties that bend at an x of about λ. The 3σ rule gives λ
// in the units of Hᵀy, which are those of x only for columns of length 1.
func (c Choice) warnOfScale(problem solve.Problem) {
	const tolerated = 3
	if length := solve.ThreeSigma(problem.Operator, 1) / 3; length > tolerated || length*tolerated < 1 {
		c.Warn(fmt.Sprintf("warning: the longest column of H has length %.3g, but the 3σ rule suits %s only near 1, so x may be poor.\n"+
			"Divide H, y and σ by %.3[1]g, which leaves the true x as it is.", length, c.Name))
	}
}
