package compare

import (
	"context"
	"errors"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/linop"
	"github.com/splista/splista/solve"
)

// totalVariation runs unasked on images, and on other signals of the user's whose
// neighbouring samples are alike.
func (t *task) totalVariation(ctx context.Context, m Method) (*tuned, error) {
	switch signals, _ := linop.IsComplex(t.Operator); {
	case signals && m.unasked:
		return nil, errUnsuited
	case signals:
		return nil, errors.New("it is for real signals")
	}
	if m.unasked && t.Greys == nil && (t.Prior != nil || !neighboursAgree(t.Validation.X)) {
		return nil, errUnsuited
	}
	t.tick()
	tv, err := solve.TuneTV(ctx, t.Operator, t.Validation)
	if err != nil {
		return nil, err
	}
	return &tuned{lambda: tv.Lambda, estimate: func(ctx context.Context, test Batch) (*solve.Estimate, error) {
		sized, err := resized(tv, t.Operator, test.Operator)
		if err != nil {
			return nil, err
		}
		return sized.Apply(ctx, test.Y)
	}}, nil
}

// neighboursAgree reports whether a sample's correlation with the next is clearly positive.
func neighboursAgree(x *mat.Dense) bool {
	const clearly = 0.25
	var products, squares float64
	for i := range rows(x) {
		row := x.RawRowView(i)
		products, squares = products+floats.Dot(row[1:], row[:len(row)-1]), squares+floats.Dot(row, row)
	}
	return products > clearly*squares
}
