package compare

import (
	"context"

	"github.com/splista/splista/data"
	"github.com/splista/splista/solve"
)

func (t *task) linear(ctx context.Context, _ Method) (*tuned, error) {
	fit, err := solve.FitLinear(ctx, t.synthesis, t.coefficients(t.Examples), t.tuning)
	if err != nil {
		return nil, err
	}
	return &tuned{label: "Linear (" + fit.Name + ")", estimate: func(ctx context.Context, test data.Pairs) (*solve.Estimate, error) {
		return fit.Apply(ctx, test.Y)
	}}, nil
}
