package cli

import (
	"cmp"
	"context"
	"errors"

	"github.com/splista/splista/internal/experiment"
	"github.com/splista/splista/internal/rundir"
)

type evalCmd struct {
	Subject string `arg:"" optional:"" name:"run-or-config" help:"A run's folder or model.npz, a YAML file or a preset (default: the newest run under runs/)."`
	experimentFlags
	Out   string `placeholder:"DIR" help:"The folder for the results (default: RUN/eval for a run, runs/NAME for a config)."`
	Force bool   `help:"Train again, and replace the results that are in the folder."`
}

func (*evalCmd) Help() string {
	return `Given a run, scores its model again, perhaps on other signals or noise or against other baselines. A model file away from its run needs signals and a noise level. Given a config, trains what is not yet trained; if it has a sweep, at every point, and writes sweep.csv.

Examples:

    splista eval
    splista eval runs/mine --set evaluation.signals=other.npy --json
    splista eval runs/denoise --set evaluation.signals=photos/ --set noise.sigma=0.1
    splista eval runs/mine --set evaluation.baselines=gamp,garrote,scad
    splista eval model.npz --set signals.file=X.npy --set noise.sigma=0.01
    splista eval rate-sweep
    splista eval bayes-limit --set 'sweep.noise.snr_db=[10, 20, 30]'`
}

func (c *evalCmd) Run(ctx context.Context, e *env) (err error) {
	subject := c.Subject
	if subject == "" {
		if subject, err = rundir.Newest(); err != nil {
			return err
		}
	}
	to := rundir.Destination{Dir: c.Out, Policy: rundir.Reuse}
	if c.Force {
		to.Policy = rundir.Replace
	}
	if rundir.IsRun(subject) {
		metrics, err := newRunner(e).Score(ctx, subject, c.assignments(), to)
		return cmp.Or(err, c.show(e, metrics))
	}
	if path, ok := rundir.SavedConfig(subject); ok { // a sweep, or a run with no model yet
		subject, to.Dir = path, cmp.Or(c.Out, subject)
	}
	err = c.runConfig(ctx, e, subject, to)
	if stopped, ok := errors.AsType[*experiment.Stopped](err); ok {
		if c.Force {
			return resumeAdvice(stopped, "run the same command without --force")
		}
		return resumeAdvice(stopped, "run the same command again")
	}
	return err
}

func (c *evalCmd) runConfig(ctx context.Context, e *env, name string, to rundir.Destination) error {
	doc, err := c.load(name)
	if err != nil {
		return err
	}
	if doc.IsSweep() {
		sweep, err := newRunner(e).Sweep(ctx, doc, to)
		return cmp.Or(err, c.showSweep(e, sweep))
	}
	metrics, err := newRunner(e).Train(ctx, doc, to)
	return cmp.Or(err, c.show(e, metrics))
}
