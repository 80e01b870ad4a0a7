package experiment

import (
	"cmp"
	"context"
	"path/filepath"

	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/learn"
	"github.com/splista/splista/unroll"
)

// evalFolder is where in a run's folder its latest evaluation goes by default.
const evalFolder = "eval"

// Score compares the model of a run with the baselines again, without
// training. Assignments are KEY=VALUE overrides of the run's config.
func (r *Runner) Score(ctx context.Context, run string, assignments []string, t Target) (*Metrics, error) {
	modelPath, err := FindModel(run)
	if err != nil {
		return nil, err
	}
	model, err := unroll.Load(modelPath)
	if err != nil {
		return nil, fault.Input(err)
	}
	var s *scoring
	if home := folder(filepath.Dir(modelPath)); home.has(configFile) {
		s, err = r.scoringOfRun(home, assignments)
	} else {
		s, err = scoringOfModel(modelPath, model.Network(), assignments)
	}
	if err != nil {
		return nil, err
	}
	s.out = cmp.Or(folder(t.Dir), s.out)
	return r.score(ctx, modelPath, model, s)
}

// scoring is what a trained model is tested on, and where the results go.
type scoring struct {
	name    string
	config  *config.Config
	out     folder
	history []learn.Record
	alone   bool   // the model is away from its run
	caveat  string // to print under the table
}

func (r *Runner) score(ctx context.Context, modelPath string, model *unroll.Model, s *scoring) (*Metrics, error) {
	mark, err := r.admitEvaluation(s.out, s.config)
	if err != nil {
		return nil, err
	}
	s.config.Operator.Basis = string(model.Network().Basis)
	p, err := r.load(*s.config, model.Network().Operator)
	if err != nil {
		return nil, err
	}
	if err := s.out.create(); err != nil {
		return nil, err
	}
	r.notef("Scoring %s.", modelPath)
	if s.alone && p.examples != nil {
		r.notef("Part of %s tunes the baselines, and %d signals test.", p.config.Signals.File, rows(p.test.X))
	}
	metrics, results, err := r.assess(ctx, s.name, p, model, nil)
	if err != nil {
		return nil, err
	}
	if s.caveat != "" {
		metrics.Notes = append(metrics.Notes, s.caveat)
	}
	results.Notes, results.Learning = metrics.Notes, learningCurve(s.history)
	if err := s.out.writeConfig(mark, p.config.YAML()); err != nil {
		return nil, err
	}
	return metrics, publish(s.out, metrics, results)
}

// admitEvaluation checks that out may take an evaluation, and returns its stamp.
func (r *Runner) admitEvaluation(out folder, c *config.Config) (stamp, error) {
	if found := out.stamp().purpose; found == forRun || found == forSweep {
		return stamp{}, fault.Inputf("%s holds a %s, whose results would be overwritten: choose another --out", out, found)
	}
	fingerprint, err := r.fingerprint(c.YAML(), nil)
	if err != nil {
		return stamp{}, err
	}
	// An evaluation is quickly made again, so the next one takes its place.
	return stamp{purpose: forEvaluation, fingerprint: fingerprint}, out.checkOurs(inputPaths(c))
}
