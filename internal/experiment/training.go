package experiment

import (
	"context"
	"fmt"
	"math"

	"github.com/splista/splista/backprop"
	"github.com/splista/splista/bspline"
	"github.com/splista/splista/internal/compare"
	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/internal/problem"
	"github.com/splista/splista/internal/rundir"
	"github.com/splista/splista/learn"
	"github.com/splista/splista/shrink"
	"github.com/splista/splista/unroll"
)

// learn trains the network, going on from checkpoint unless that is nil.
func (r *Runner) learn(ctx context.Context, p *problem.Problem, checkpoint []byte, save func([]byte) error) (*learn.Result, error) {
	settings, err := settingsOf(&p.Config)
	if err != nil {
		return nil, err
	}
	settings.NoScaling = settings.NoScaling || p.AnySize() && !settings.Scaling
	settings.Resume, settings.Checkpoint = checkpoint, save
	settings.Progress = func(at learn.Progress) {
		detail := ""
		if best := at.BestSNR; best != 0 && !math.IsNaN(best) && !math.IsInf(best, 0) {
			detail = fmt.Sprintf("(best %.2f dB)", best)
		}
		r.Progress(fmt.Sprintf("%s: %s", at.Kind, at.Stage), at.Step, at.Steps, detail)
	}
	return learn.Train(ctx, p.ForTraining(), settings)
}

func settingsOf(c *config.Config) (learn.Settings, error) {
	n, t := c.Network, c.Training
	s := learn.Settings{
		Seed:      c.Seed,
		Kind:      unroll.Kind(n.Kind),
		Layers:    n.Layers,
		Precision: unroll.Precision(n.Precision),
		Spacing:   learn.Spacing(n.Spacing),
		Knots:     n.Knots,
		Symmetry:  learn.Symmetry(n.Symmetry),
		Monotone:  n.Monotone,
		Size:      n.Size,
		Scaling:   n.Scaling != nil && *n.Scaling,
		NoScaling: n.Scaling != nil && !*n.Scaling,
		Effort:    learn.Effort(t.Effort),
		Optimizer: learn.Optimizer(t.Optimizer),
		Loss:      backprop.Loss(t.Loss),
		Steps:     t.Steps,
		Batch:     t.Batch,
		Rate:      t.Rate,
	}
	s.NoEqualizing = n.KeepsLengths()
	if n.Slope != nil {
		s.Slope = &bspline.Bounds{Min: n.Slope.Min, Max: n.Slope.Max}
	}
	start, err := shrink.New(n.Start.Name, 1, n.Start.Shape)
	if err == nil && !shrink.IsL1(start) {
		s.Start = start.Shrink
	}
	return s, err
}

// fillIn copies into c the settings that the trainer chose.
func fillIn(c *config.Config, result *learn.Result) {
	s, n := result.Settings, &c.Network
	c.Operator.Basis, n.Scaling, n.Size = string(result.Model.Network().Basis), &s.Scaling, s.Size
	n.Kind, n.Layers, n.Precision = string(s.Kind), s.Layers, string(s.Precision)
	n.Spacing, n.Knots, n.Symmetry = string(s.Spacing), s.Knots, string(s.Symmetry)
	c.Training = config.Training{Effort: string(s.Effort), Optimizer: string(s.Optimizer), Loss: string(s.Loss), Steps: s.Steps, Batch: s.Batch, Rate: s.Rate}
}

func summarize(result *learn.Result) *rundir.Training {
	t := &rundir.Training{ValidationSNR: compare.Figure(result.ValidationSNR), Reason: result.Reason, Corrections: result.Notes}
	for _, c := range result.Candidates {
		candidate := rundir.Candidate{Kind: string(c.Kind), Layers: c.Layers, Size: c.Size, Basis: string(c.Basis), Scaling: c.Scaling, Brief: c.Brief,
			ValidationSNR: compare.Figure(c.ValidationSNR), Skipped: c.Skipped}
		if c.Skipped != "" {
			candidate.ValidationSNR = compare.Missing
		}
		t.Candidates = append(t.Candidates, candidate)
	}
	return t
}
