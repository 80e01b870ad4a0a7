package experiment

import (
	"context"
	"fmt"

	"github.com/splista/splista/internal/compare"
	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/internal/problem"
	"github.com/splista/splista/internal/rundir"
	"github.com/splista/splista/unroll"
)

// Learn returns the model that Train would save, for use at once. It saves a run
// only if it is given a folder. Without one it compares only where there are no
// true signals, and else the comparison is nil.
func (r *Runner) Learn(ctx context.Context, doc *config.Document, folder string) (model *unroll.Model, c *compare.Comparison, err error) {
	if folder != "" {
		saver := Runner{Note: r.Note, Progress: r.Progress, compared: func(m *unroll.Model, made *compare.Comparison) { model, c = m, made }}
		_, err = saver.Train(ctx, doc, rundir.Destination{Dir: folder})
		return model, c, err
	}
	asked, err := doc.Config()
	if err != nil {
		return nil, nil, err
	}
	p, err := problem.Load(ctx, *asked, nil, r.Note)
	if err != nil {
		return nil, nil, err
	}
	result, err := r.learn(ctx, p, nil, nil)
	if err != nil {
		return nil, nil, err
	}
	for _, note := range result.Notes {
		r.Note(note)
	}
	if !p.Alone() {
		return result.Model, nil, nil
	}
	p.Adopt(result.Model.Network())
	c, err = r.compareAt(ctx, p, result.Model, p.Sigma())
	return result.Model, c, err
}

// noiseNotes gives a σ that is from measurements alone.
func noiseNotes(p *problem.Problem) []string {
	if !p.EstimatesNoise() {
		return nil
	}
	note := fmt.Sprintf("The noise is estimated from the measurements: σ = %.3g.", p.Sigma())
	if e := p.Config.Evaluation; e.Signals != "" && e.Measurements == "" {
		note += " The test signals are measured with that."
	}
	return []string{note}
}
