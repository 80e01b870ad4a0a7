package experiment

import (
	"context"

	"github.com/splista/splista/internal/compare"
	"github.com/splista/splista/internal/problem"
	"github.com/splista/splista/internal/report"
	"github.com/splista/splista/internal/rundir"
	"github.com/splista/splista/learn"
	"github.com/splista/splista/unroll"
)

// assess compares a model with the baselines. training is nil if it was trained earlier.
func (r *Runner) assess(ctx context.Context, name string, p *problem.Problem, model *unroll.Model, training *rundir.Training) (*rundir.Metrics, report.Results, error) {
	compared := p.ForComparison()
	c, err := compare.Run(ctx, compared, model, r.Progress)
	if err != nil {
		return nil, report.Results{}, err
	}
	network := model.Network()
	m, n := compared.Operator.Dims()
	metrics := &rundir.Metrics{
		FormatVersion: rundir.FormatVersion,
		Problem:       rundir.Size{M: m, N: n, Sigma: compared.Sigma, TestSignals: p.Config.Evaluation.Trials},
		Network:       rundir.Network{Kind: string(network.Kind), Layers: len(network.Layers), Precision: string(network.Precision)},
		Training:      training,
		Methods:       c.Scores(),
		Notes:         []string{},
	}
	if training != nil && training.Reason != "" {
		metrics.Notes = append(metrics.Notes, "The kind was chosen automatically: "+training.Reason+".")
	}
	metrics.Notes = append(metrics.Notes, c.Remarks()...)
	results := report.Results{
		Title:      name,
		Facts:      facts(&p.Config, metrics),
		Comparison: metrics.Rows(),
		Notes:      metrics.Notes,
		Network:    &network,
		Config:     p.Config.YAML(),
	}
	err = c.Illustrate(ctx, &results)
	return metrics, results, err
}

func learningCurve(history []learn.Record) []report.Step {
	var steps []report.Step
	for _, h := range history {
		steps = append(steps, report.Step{Step: h.Step, TrainingSNR: h.TrainingSNR, ValidationSNR: h.ValidationSNR})
	}
	return steps
}
