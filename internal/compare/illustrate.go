package compare

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/report"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/solve"
)

// curveSignals is how many test signals the curves by layer use. They show a
// shape, which takes fewer than the table's figures do.
const curveSignals = 128

// Illustrate adds to a report an example and the SNR after each layer.
func (c *Comparison) Illustrate(ctx context.Context, results *report.Results) (err error) {
	const curveSamples = 1 << 18
	if c.Test == nil {
		results.Example = c.unseenExample()
		results.Example.Complex, _ = linop.IsComplex(c.Operator)
		return nil
	}
	first := c.Test[0].signals(0, curveSignals)
	if c.Whole {
		first = first.signals(0, max(1, curveSamples/first.Shape.Len()))
	}
	results.Example, results.ByLayerSignals = c.example(), rows(first.X)
	results.ByLayer, err = c.curves(ctx, first)
	return err
}

// example shows the network beside TV or LASSO, whichever did better.
func (c *Comparison) example() report.Example {
	test := c.testSignal(c.shown)
	example := report.Example{Truth: test.Truth.RawRowView(0), Estimates: []report.Estimate{c.shownBy(c.results[0].method(), c.results[0].example)}}
	example.Complex, _ = linop.IsComplex(c.Operator)
	if test.Shape.Rows > 1 {
		example.Width = test.Shape.Cols
	}
	var best *result
	for _, r := range c.results {
		if r.baseline.shown && !r.Diverged && (best == nil || r.SNR > best.SNR) {
			best = r
		}
	}
	if best != nil {
		example.Estimates = append(example.Estimates, c.shownBy(best.method(), best.example))
	}
	if c.Prior == nil || example.Width > 0 {
		example.Measured = c.firstLook(test)
	}
	return example
}

func (c *Comparison) shownBy(method report.Method, o outcome) report.Estimate {
	estimate := report.Estimate{Method: method, Signal: o.estimate}
	if c.Greys != nil {
		estimate.Picture = &report.PictureScore{PSNR: o.psnr, SSIM: o.ssim}
	}
	return estimate
}

// firstLook is the measurement of one signal if it looks like the signal, and
// else the plainest estimate.
func (c *Comparison) firstLook(test Batch) report.Estimate {
	show := func(name string, windows *mat.Dense) report.Estimate {
		signal := slices.Clone(test.join(windows).RawRowView(0))
		return c.shownBy(report.Method{Name: name}, c.score(test.Truth.RawRowView(0), signal, test.Shape))
	}
	_, _, window := linop.Window(test.Operator)
	switch measured, picture := linop.MeasuredShape(test.Operator); {
	case picture && measured == window:
		return show("Measurement", test.Y)
	case ability.Of(test.Operator).Frequencies != nil:
		return show("Zero filling", blockop.Adjoint(test.Operator, test.Y))
	}
	if last := c.results[len(c.results)-1]; last.baseline.direct && !last.baseline.knowsTruth && !last.Diverged {
		return c.shownBy(last.method(), last.example)
	}
	return report.Estimate{}
}

// curves returns the SNR after each layer of the network, and after as many
// iterations of ISTA and FISTA on the tuned LASSO problem.
func (c *Comparison) curves(ctx context.Context, test Batch) ([]report.Curve, error) {
	const label = "measuring SNR by layer"
	solvers := []struct {
		solve.Solver
		report.Method
	}{{solve.ISTA, report.Method{Name: "ISTA", Role: report.ISTA}}, {solve.FISTA, report.Method{Name: "FISTA", Role: report.FISTA}}}

	c.progress(label, 0, 1+len(solvers), "")
	model, err := resized(c.model, c.Operator, test.Operator)
	if err != nil {
		return nil, err
	}
	learned, err := model.SNRByLayer(ctx, test.Pairs)
	curves := []report.Curve{{Method: c.results[0].method(), SNR: learned}}
	lasso := c.find(LASSO)
	if err != nil || lasso == nil || test.Operator != c.Operator {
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
