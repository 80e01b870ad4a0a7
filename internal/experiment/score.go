package experiment

import (
	"cmp"
	"context"
	"path/filepath"

	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/problem"
	"github.com/splista/splista/internal/rundir"
	"github.com/splista/splista/learn"
	"github.com/splista/splista/unroll"
)

// Score compares the model of a run with the baselines again, without
// training. Assignments are KEY=VALUE overrides of the run's config.
func (r *Runner) Score(ctx context.Context, run string, assignments []string, to rundir.Destination) (*rundir.Metrics, error) {
	modelPath, err := rundir.FindModel(run)
	if err != nil {
		return nil, err
	}
	home := rundir.Folder(filepath.Dir(modelPath))
	if to.Dir == "" && home.Has(rundir.ConfigFile) {
		// An evaluation in the run's folder must be of the model that stays there.
		lock, err := home.Lock()
		if err != nil {
			return nil, err
		}
		defer lock.Unlock()
	}
	model, err := unroll.Load(modelPath)
	if err != nil {
		return nil, fault.Input(err)
	}
	var s *scoring
	if home.Has(rundir.ConfigFile) {
		s, err = r.scoringOfRun(home, assignments)
	} else {
		s, err = scoringOfModel(modelPath, model.Network(), assignments)
	}
	if err != nil {
		return nil, err
	}
	s.out = cmp.Or(rundir.Folder(to.Dir), s.out)
	return r.score(ctx, modelPath, model, s)
}

// scoring is what a trained model is tested on, and where the results go.
type scoring struct {
	name    string
	config  *config.Config
	out     rundir.Folder
	history []learn.Record
	alone   bool   // the model is away from its run
	caveat  string // to print under the table
}

func (r *Runner) score(ctx context.Context, modelPath string, model *unroll.Model, s *scoring) (*rundir.Metrics, error) {
	lock, err := s.out.Lock()
	if err != nil {
		return nil, err
	}
	defer lock.Unlock()
	mark, err := r.admitEvaluation(s.out, s.config)
	if err != nil {
		return nil, err
	}
	s.config.Operator.Basis = string(model.Network().Basis)
	p, err := problem.Load(ctx, *s.config, model.Network().Operator, r.Note)
	if err != nil {
		return nil, err
	}
	if err := s.out.CheckWritable(); err != nil {
		return nil, err
	}
	r.notef("Scoring %s.", modelPath)
	if s.alone && p.Config.Signals.File != "" {
		r.notef("Part of %s tunes the baselines, and %d signals test.", p.Config.Signals.File, p.Config.Evaluation.Trials)
	}
	metrics, results, err := r.assess(ctx, s.name, p, model, nil)
	if err != nil {
		return nil, err
	}
	if s.caveat != "" {
		metrics.Notes = append(metrics.Notes, s.caveat)
	}
	results.Notes, results.Learning = metrics.Notes, learningCurve(s.history)
	if err := s.out.WriteConfig(mark, p.Config.YAML()); err != nil {
		return metrics, err
	}
	return metrics, s.out.Publish(metrics, results)
}

// admitEvaluation checks that out may take an evaluation, and returns its stamp.
func (r *Runner) admitEvaluation(out rundir.Folder, c *config.Config) (rundir.Stamp, error) {
	if found := out.Stamp().Purpose; found == rundir.ForRun || found == rundir.ForSweep {
		return rundir.Stamp{}, fault.Inputf("%s holds a %s, whose results would be overwritten: choose another --out", out, found)
	}
	fingerprint, err := r.digests.Fingerprint(c.YAML(), nil)
	if err != nil {
		return rundir.Stamp{}, err
	}
	// An evaluation is quickly made again, so the next one takes its place.
	return rundir.Stamp{Purpose: rundir.ForEvaluation, Fingerprint: fingerprint}, out.CheckOurs(rundir.InputPaths(c))
}
