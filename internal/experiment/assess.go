package experiment

import (
	"context"
	"fmt"
	"slices"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/compare"
	"github.com/splista/splista/internal/noise"
	"github.com/splista/splista/internal/problem"
	"github.com/splista/splista/internal/report"
	"github.com/splista/splista/internal/rundir"
	"github.com/splista/splista/learn"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

// assess compares a model with the baselines. training is nil if it was trained earlier.
func (r *Runner) assess(ctx context.Context, name string, p *problem.Problem, model *unroll.Model, training *rundir.Training) (*rundir.Metrics, report.Results, error) {
	p.Adopt(model.Network())
	c, err := r.compareAt(ctx, p, model, p.Sigma())
	if err != nil {
		return nil, report.Results{}, err
	}
	if r.compared != nil {
		r.compared(model, c)
	}
	network := model.Network()
	metrics := &rundir.Metrics{
		FormatVersion: rundir.FormatVersion,
		Problem:       sizeOf(p, network.Operator),
		Network:       rundir.Network{Kind: string(network.Kind), Layers: len(network.Layers), Precision: string(network.Precision), Basis: string(network.Basis), Scaling: network.Weights != nil && p.Config.Network.Scales()},
		Training:      training,
		Methods:       c.Scores(),
		Notes:         []string{},
	}
	if p.Config.Signals.Measurements != "" && !noise.Correction(network.Noise).Idle() {
		metrics.Problem.Sigma = network.Sigma // what the correction leaves
	}
	metrics.Notes = append(metrics.Notes, noiseNotes(p)...)
	if training != nil && training.Reason != "" {
		metrics.Notes = append(metrics.Notes, "The kind was chosen automatically: "+training.Reason+".")
	}
	if training != nil {
		metrics.Notes = append(metrics.Notes, training.Corrections...)
	}
	metrics.Notes = append(metrics.Notes, c.Remarks()...)
	if err := r.addLevels(ctx, p, model, metrics); err != nil {
		return nil, report.Results{}, err
	}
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

func sizeOf(p *problem.Problem, op linop.Operator) rundir.Size {
	size := rundir.Size{Sigma: p.Sigma(), TestSignals: p.Config.Evaluation.Trials, Whole: p.TestsWholes(), SigmaEstimated: p.EstimatesNoise()}
	size.M, size.N = ability.Samples(op)
	if shape := linop.ShapeOf(op); shape.Rows > 1 {
		size.Shape = []int{shape.Rows, shape.Cols}
	}
	return size
}

// compareAt compares at one level of noise, which a model for a range is told.
func (r *Runner) compareAt(ctx context.Context, p *problem.Problem, model *unroll.Model, sigma float64) (*compare.Comparison, error) {
	compared, err := p.ForComparison(model.Network(), sigma)
	if err == nil && model.Network().SigmaRange != [2]float64{} {
		model, err = model.AtNoise(sigma)
	}
	if err != nil {
		return nil, err
	}
	return compare.Run(ctx, compared, model, r.Progress)
}

// addLevels compares at the ends of a range of noise too, if there is one.
func (r *Runner) addLevels(ctx context.Context, p *problem.Problem, model *unroll.Model, m *rundir.Metrics) error {
	levels := p.Config.Noise.Range
	if levels == nil {
		return nil
	}
	m.Notes = append(m.Notes, fmt.Sprintf("The table is for σ = %.3g, the middle of the range. At its ends:", p.Sigma()))
	for _, sigma := range []float64{levels.Min, levels.Max} {
		c, err := r.compareAt(ctx, p, model, sigma)
		if err != nil {
			return err
		}
		m.Levels = append(m.Levels, rundir.Level{Sigma: sigma, Methods: c.Scores()})
		m.Notes = append(m.Notes, fmt.Sprintf("σ = %.3g: %s.", sigma, c.InBrief()))
	}
	m.Levels = slices.Insert(m.Levels, 1, rundir.Level{Sigma: p.Sigma(), Methods: m.Methods})
	return nil
}

func learningCurve(history []learn.Record) []report.Step {
	var steps []report.Step
	for _, h := range history {
		steps = append(steps, report.Step{Step: h.Step, TrainingSNR: h.TrainingSNR, ValidationSNR: h.ValidationSNR})
	}
	return steps
}
