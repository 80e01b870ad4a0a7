package compare

import (
	"context"

	"github.com/splista/splista/solve"
)

// linear is the best linear estimate for the examples' mean and covariance. For
// signals of any size, that covariance must be the same at every place.
func (t *task) linear(ctx context.Context, _ Method) (*tuned, error) {
	t.tick()
	fit := solve.FitLinear
	if t.resizes() {
		fit = solve.FitStationary
	}
	linear, err := fit(ctx, t.Operator, t.Examples, t.Validation)
	if err != nil {
		return nil, err
	}
	return &tuned{label: "Linear (" + linear.Name + ")", estimate: func(ctx context.Context, test Batch) (*solve.Estimate, error) {
		sized, err := resized(linear, t.Operator, test.Operator)
		if err != nil {
			return nil, err
		}
		return sized.Apply(ctx, test.Y)
	}}, nil
}
