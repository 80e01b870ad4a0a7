package solve

import (
	"context"
	"fmt"
	"slices"

	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/shrink"
	"github.com/splista/splista/solve"
)

// Choice is what the user said of the objective. At most one of Lambda and Sigma is set.
type Choice struct {
	Name          string
	Shape         shrink.Shape
	Lambda, Sigma *float64
	// Offset and Columns are the values of those flags.
	Offset, Columns string
	// Note is told what was assumed, and Warn why the result may be poor.
	Note, Warn func(string)
	// Progress is told of the λ that cross-validation is trying.
	Progress func(lambda float64)
}

const auto, drift = "auto", "drift"

// Check finds a wrong name or shape, without any data.
func (c Choice) Check() error {
	_, err := c.family(0)
	return err
}

func (c Choice) family(lambda float64) (shrink.Penalty, error) {
	return shrink.New(c.Name, lambda, c.Shape)
}

// Complete returns the problem with its penalty, scales and baseline, and its λ.
func (c Choice) Complete(ctx context.Context, problem solve.Problem) (solve.Problem, float64, error) {
	problem.Baseline = map[string]int{"constant": 1, drift: 2}[c.Offset]
	if c.Columns == "normalize" {
		problem.Scales = lengths(problem.Operator)
	}
	if fixed, err := c.family(0); err == nil && fixed.Threshold() > 0 {
		if c.Lambda != nil || c.Sigma != nil {
			c.Warn(fmt.Sprintf("warning: the shape flags fix the penalty %s, so --lambda and --sigma have no effect", fixed))
		}
		c.Lambda = new(fixed.Threshold())
	}
	if c.Lambda == nil {
		return c.choose(ctx, problem)
	}
	problem, err := c.asGiven(ctx, problem)
	return problem, *c.Lambda, err
}

// lengths has 1 for a column of zeros.
func lengths(op linop.Operator) []float64 {
	norms := slices.Clone(linop.ColumnNorms(op))
	for j, v := range norms {
		if v == 0 {
			norms[j] = 1
		}
	}
	return norms
}

// asGiven changes nothing that a flag did not ask for, and only warns.
func (c Choice) asGiven(ctx context.Context, problem solve.Problem) (_ solve.Problem, err error) {
	if problem.Penalty, err = c.family(*c.Lambda); err != nil {
		return problem, err
	}
	const tolerated = 4
	if safe, _ := blockop.Lengths(problem.Operator); c.Columns == auto && problem.Weights == nil && safe != nil && slices.Max(safe) > tolerated*slices.Min(safe) {
		c.Warn(fmt.Sprintf("warning: the columns of H have lengths from %s, so one λ favours the long ones; see --columns normalize", span(safe)))
	}
	if c.Offset != auto && c.Offset != drift {
		return problem, nil
	}
	terms, err := solve.DetectBaseline(ctx, problem)
	if c.Offset == drift {
		problem.Baseline = terms
		c.Note("fitted " + describeBaseline(terms) + " to each y")
	} else if terms > 0 {
		flag := map[bool]string{true: drift, false: "constant"}[terms > 1]
		c.Warn(fmt.Sprintf("warning: y seems to have %s, which x is made to explain; --offset %s fits it", describeBaseline(terms), flag))
	}
	return problem, err
}

func (c Choice) choose(ctx context.Context, problem solve.Problem) (solve.Problem, float64, error) {
	automatic := solve.Automatic{Family: c.family, KeepScales: c.Columns != auto, KeepBaseline: c.Offset != auto && c.Offset != drift, Progress: c.Progress}
	if c.Sigma != nil {
		automatic.Sigma = *c.Sigma
	}
	chosen, err := solve.Choose(ctx, problem, automatic)
	if err != nil {
		return problem, 0, err
	}
	problem = chosen.Problem
	if problem.Scales != nil && c.Columns == auto {
		c.Note(fmt.Sprintf("the columns of H have lengths from %s, so each coefficient is penalized times its own; --columns keep turns this off", span(problem.Scales)))
	}
	switch {
	case c.Offset == drift:
		c.Note("fitted " + describeBaseline(problem.Baseline) + " to each y")
	case c.Offset == auto && problem.Baseline > 0:
		c.Note(fmt.Sprintf("found %s in y, and fitted one to each signal; --offset none turns this off", describeBaseline(problem.Baseline)))
	}
	if c.Sigma == nil {
		c.Note(fmt.Sprintf("no --lambda or --sigma: cross-validation puts the noise at σ ≈ %.3g, and λ at %.3g", chosen.Sigma, chosen.Lambda))
	}
	if chosen.Lowered {
		c.Note(fmt.Sprintf("cross-validation lowered λ to %.3g; --columns normalize keeps that of the 3σ rule", chosen.Lambda))
	}
	if chosen.Coloured {
		c.Note("the noise does not look white, so λ stops where x began to fit it; --lambda sets another")
	}
	if chosen.Negative {
		c.Warn("warning: y has a large part that only a negative x explains, so λ was chosen without --non-negative")
	}
	if !shrink.IsL1(problem.Penalty) && problem.Scales == nil {
		c.warnOfScale(problem)
	}
	return problem, chosen.Lambda, nil
}

func span(lengths []float64) string {
	return fmt.Sprintf("%.3g to %.3g", slices.Min(lengths), slices.Max(lengths))
}

func describeBaseline(terms int) string {
	if terms == 1 {
		return "a constant offset"
	}
	return fmt.Sprintf("a drifting baseline (a polynomial of degree %d)", terms-1)
}

// warnOfScale is for penalties that bend at an x of about λ. The 3σ rule gives λ
// in the units of Hᵀy, which are those of x only for columns of length 1.
func (c Choice) warnOfScale(problem solve.Problem) {
	const tolerated = 3
	length := 0.0
	for j, v := range linop.ColumnNorms(problem.Operator) {
		if problem.Weights == nil || problem.Weights[j] > 0 {
			length = max(length, v)
		}
	}
	if length > tolerated || length > 0 && length*tolerated < 1 {
		c.Warn(fmt.Sprintf("warning: the longest column of H has length %.3g, but the 3σ rule suits %s only near 1, so x may be poor.\n"+
			"Divide H, y and σ by %.3[1]g, which leaves the true x as it is, or give --columns normalize.", length, c.Name))
	}
}
