package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/internal/experiment"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/rundir"
)

// experimentFlags are those that train and eval share.
type experimentFlags struct {
	Set    []string `placeholder:"KEY=VALUE" sep:"none" help:"Override a config key; may be repeated. An empty value restores the default."`
	Layout *string  `placeholder:"rows|columns" enum:"auto,rows,columns" help:"Which way the signals in files run, where both ways fit."`
	JSON   bool     `name:"json" help:"Print the comparison as JSON."`
}

func (f *experimentFlags) assignments() []string {
	if f.Layout == nil {
		return f.Set
	}
	return append([]string{"signals.layout=" + *f.Layout}, f.Set...)
}

func (f *experimentFlags) load(name string) (*config.Document, error) {
	doc, err := config.Load(name)
	if err != nil {
		return nil, err
	}
	return doc, doc.Set(f.assignments()...)
}

func newRunner(e *env) *experiment.Runner {
	return &experiment.Runner{Note: e.note, Progress: e.progress}
}

type trainCmd struct {
	Config string `arg:"" optional:"" help:"A YAML file or the name of a preset (default: mmse-ista)."`
	experimentFlags
	Out    string `placeholder:"RUN" help:"The folder for the results (default: runs/NAME, numbered if that is taken)."`
	Force  bool   `xor:"existing" help:"Replace the run that is in the folder."`
	Resume bool   `xor:"existing" help:"Go on with a run that was interrupted."`
}

func (*trainCmd) Help() string {
	return `Saves model.npz, config.yaml, history.csv, metrics.json and report.html in the run's folder. "splista init --help" lists the presets.

Examples:

    splista train
    splista train bayes-limit --set operator.rate=0.6
    splista train --set operator.file=H.npy --set signals.file=X.npy
    splista train denoise --set signals.file=photos/
    splista train mine.yaml --out runs/mine
    splista train --resume --out runs/mine`
}

func (c *trainCmd) Run(ctx context.Context, e *env) error {
	to := rundir.Destination{Dir: c.Out}
	name := cmp.Or(c.Config, defaultPreset)
	switch {
	case c.Force:
		to.Policy = rundir.Replace
	case c.Resume:
		to.Policy = rundir.Resume
		var err error
		if name, to.Dir, err = c.toResume(); err != nil {
			return err
		}
	}
	doc, err := c.load(name)
	if err != nil {
		return err
	}
	if doc.IsSweep() {
		return fault.Inputf("%s has a sweep: run it with \"splista eval\", or train once with --set sweep=", name)
	}
	metrics, err := newRunner(e).Train(ctx, doc, to)
	if stopped, ok := errors.AsType[*experiment.Stopped](err); ok {
		return resumeAdvice(stopped, "splista train --resume --out "+quoted(stopped.Dir))
	}
	return cmp.Or(err, c.show(e, metrics))
}

// toResume returns the config and the folder of the run to go on with. Without
// a config, the run's own is meant.
func (c *trainCmd) toResume() (name, dir string, err error) {
	if c.Config != "" {
		if path, isRun := rundir.SavedConfig(c.Config); isRun {
			return path, cmp.Or(c.Out, c.Config), nil
		}
		return c.Config, c.Out, nil
	}
	if dir = c.Out; dir == "" {
		if dir, err = rundir.NewestUnfinished(); err != nil {
			return "", "", err
		}
	}
	if path, ok := rundir.SavedConfig(dir); ok && !rundir.IsFinished(dir) {
		return path, dir, nil
	}
	return defaultPreset, dir, nil
}

func resumeAdvice(stopped *experiment.Stopped, how string) error {
	kept := "The work so far"
	if stopped.HasModel {
		kept = "The best model so far"
	}
	return interruption(fmt.Sprintf("interrupted. %s is in %s. To go on:\n%s", kept, stopped.Dir, how))
}

// quoted makes a path safe to paste into a shell.
func quoted(path string) string {
	if strings.ContainsAny(path, " \t'\"$`&;|<>()*?#![]{}") {
		if strings.Contains(path, "'") {
			return strconv.Quote(path)
		}
		return "'" + path + "'"
	}
	return path
}
