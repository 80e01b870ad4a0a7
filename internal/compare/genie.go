package compare

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/solve"
)

func (t *task) genie(context.Context, Method) (*tuned, error) {
	const densest = 0.9
	if t.Whole || !t.sparseMethodsSuit() {
		return nil, errUnsuited
	}
	truth := t.sparseCoefficients(t.Test[0].X)
	height, width := truth.Dims()
	nonZero := floats.Count(func(v float64) bool { return v != 0 }, truth.RawMatrix().Data)
	if share := float64(nonZero) / float64(height*width); share > densest {
		return nil, fmt.Errorf("it is a yardstick that is told which coefficients are zero, and %.0f%% are not", 100*share)
	}
	return &tuned{estimate: func(ctx context.Context, test Batch) (*solve.Estimate, error) {
		return t.inSamples(solve.Genie(ctx, t.synthesis, data.Pairs{X: t.sparseCoefficients(test.X), Y: test.Y}, t.Sigma))
	}}, nil
}

// sparseCoefficients has zeros for the coefficients that are only the rounding
// error of samples, which may have been stored as float32.
func (t *task) sparseCoefficients(samples *mat.Dense) *mat.Dense {
	x := t.coefficients(samples)
	for i := 0; t.Basis != nil && i < rows(x); i++ {
		limit := 3e-7 * numeric.RMS(numeric.Rows(x, i, i+1))
		for j, v := range x.RawRowView(i) {
			if math.Abs(v) < limit {
				x.Set(i, j, 0)
			}
		}
	}
	return x
}

// explainGenie says what the genie is, and when it is not the bound that
// readers take it for.
func explainGenie(c *Comparison, genie *result) []string {
	sentences := []string{"Genie is a yardstick that nobody can run: it is told which coefficients are not zero."}
	if slices.ContainsFunc(c.results, func(r *result) bool {
		lead, stderr := r.leadOver(genie)
		return lead >= visible && lead > 2*stderr
	}) {
		sentences = append(sentences, "The genie is no bound here, since it takes them all for Gaussians of one size.")
	}
	return sentences
}
