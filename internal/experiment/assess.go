package experiment

import (
	"context"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/internal/report"
	"github.com/splista/splista/solve"
	"github.com/splista/splista/unroll"
)

// curveSignals is how many test signals the curves by layer use. They show a
// shape, which takes fewer than the table's figures do.
const curveSignals = 128

// assess compares a model with the baselines. training is nil if it was trained earlier.
func (r *Runner) assess(ctx context.Context, name string, p *problem, model *unroll.Model, training *Training) (*Metrics, report.Results, error) {
	c, err := r.compare(ctx, p, model)
	if err != nil {
		return nil, report.Results{}, err
	}
	network := model.Network()
	m, n := p.op.Dims()
	metrics := &Metrics{
		FormatVersion: formatVersion,
		Problem:       Size{M: m, N: n, Sigma: p.sigma, TestSignals: rows(p.test.X)},
		Network:       Network{Kind: string(network.Kind), Layers: len(network.Layers), Precision: string(network.Precision)},
		Training:      training,
		Notes:         []string{},
	}
	if training != nil && training.Reason != "" {
		metrics.Notes = append(metrics.Notes, "The kind was chosen automatically: "+training.Reason+".")
	}
	metrics.Notes = append(metrics.Notes, c.remarks()...)
	for _, e := range c.entrants {
		metrics.Methods = append(metrics.Methods, e.Score)
	}
	curves, err := r.curves(ctx, c, model)
	return metrics, report.Results{
		Title:          name,
		Facts:          facts(&p.config, metrics),
		Comparison:     metrics.Rows(),
		Notes:          metrics.Notes,
		Network:        &network,
		ByLayer:        curves,
		ByLayerSignals: min(curveSignals, rows(p.test.X)),
		Example:        c.example(),
		Config:         p.config.YAML(),
	}, err
}

func (c *comparison) example() report.Example {
	example := report.Example{Truth: c.test.X.RawRowView(c.shown)}
	for _, e := range c.entrants {
		if e.Name == learnedName || e.Name == config.LASSO {
			example.Estimates = append(example.Estimates, report.Estimate{Method: e.method(), Signal: e.example})
		}
	}
	return example
}

// curves returns the SNR after each layer of the network, and after as many
// iterations of ISTA and FISTA on the tuned LASSO problem.
func (r *Runner) curves(ctx context.Context, c *comparison, model *unroll.Model) ([]report.Curve, error) {
	const label = "measuring SNR by layer"
	solvers := []struct {
		solve.Solver
		report.Method
	}{{solve.ISTA, report.Method{Name: "ISTA", Role: report.ISTA}}, {solve.FISTA, report.Method{Name: "FISTA", Role: report.FISTA}}}

	r.Progress(label, 0, 1+len(solvers), "")
	test := data.Pairs{X: numeric.Head(c.test.X, curveSignals), Y: numeric.Head(c.test.Y, curveSignals)}
	learned, err := model.SNRByLayer(ctx, test)
	curves := []report.Curve{{Method: c.entrants[0].method(), SNR: learned}}
	lasso := c.find(config.LASSO)
	if err != nil || lasso == nil {
		return curves, err
	}
	problem := solve.Problem{Operator: c.synthesis, Y: test.Y, Penalty: lasso.tuned.penalty, Weights: lasso.tuned.weights}
	for i, s := range solvers {
		r.Progress(label, 1+i, 1+len(solvers), "")
		snr, err := solve.SNRByIteration(ctx, problem, s.Solver, c.coefficients(test.X), len(learned))
		if err != nil {
			return nil, err
		}
		curves = append(curves, report.Curve{Method: s.Method, SNR: snr})
	}
	return curves, nil
}
