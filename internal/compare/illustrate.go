package compare

import (
	"context"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/internal/report"
	"github.com/splista/splista/solve"
)

// curveSignals is how many test signals the curves by layer use. They show a
// shape, which takes fewer than the table's figures do.
const curveSignals = 128

// Illustrate adds to a report an example and the SNR after each layer.
func (c *Comparison) Illustrate(ctx context.Context, results *report.Results) (err error) {
	results.Example, results.ByLayerSignals = c.example(), min(curveSignals, rows(c.Test.X))
	results.ByLayer, err = c.curves(ctx)
	return err
}

func (c *Comparison) example() report.Example {
	example := report.Example{Truth: c.Test.X.RawRowView(c.shown)}
	for _, r := range c.results {
		if r.Name == learnedName || r.Name == LASSO {
			example.Estimates = append(example.Estimates, report.Estimate{Method: r.method(), Signal: r.example})
		}
	}
	return example
}

// curves returns the SNR after each layer of the network, and after as many
// iterations of ISTA and FISTA on the tuned LASSO problem.
func (c *Comparison) curves(ctx context.Context) ([]report.Curve, error) {
	const label = "measuring SNR by layer"
	solvers := []struct {
		solve.Solver
		report.Method
	}{{solve.ISTA, report.Method{Name: "ISTA", Role: report.ISTA}}, {solve.FISTA, report.Method{Name: "FISTA", Role: report.FISTA}}}

	c.progress(label, 0, 1+len(solvers), "")
	test := data.Pairs{X: numeric.Head(c.Test.X, curveSignals), Y: numeric.Head(c.Test.Y, curveSignals)}
	learned, err := c.model.SNRByLayer(ctx, test)
	curves := []report.Curve{{Method: c.results[0].method(), SNR: learned}}
	lasso := c.find(LASSO)
	if err != nil || lasso == nil {
		return curves, err
	}
	lassoProblem := solve.Problem{Operator: c.synthesis, Y: test.Y, Penalty: lasso.penalty.penalty, Weights: lasso.penalty.weights}
	for i, s := range solvers {
		c.progress(label, 1+i, 1+len(solvers), "")
		snr, err := solve.SNRByIteration(ctx, lassoProblem, s.Solver, c.coefficients(test.X), len(learned))
		if err != nil {
			return nil, err
		}
		curves = append(curves, report.Curve{Method: s.Method, SNR: snr})
	}
	return curves, nil
}
