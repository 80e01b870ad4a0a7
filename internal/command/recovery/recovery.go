// Package recovery does the work of the recover command: it writes a config for
// some measurements, trains by it and applies the model.
package recovery

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"

	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/command/apply"
	"github.com/splista/splista/internal/experiment"
	"github.com/splista/splista/internal/rundir"
	"github.com/splista/splista/learn"
	"github.com/splista/splista/linop"
)

// Job is what the user said. At most one of Matrix, Kernel and Mask is set, and
// none of its functions may be nil.
type Job struct {
	Y, Out               string
	Matrix, Kernel, Mask string
	Mode                 linop.Mode // empty for the default
	Sigma                *float64
	Layout               arrayfile.Layout
	Like                 string // examples
	Effort               learn.Effort
	Save                 string // a folder for the run

	Note, Warn func(string)
	Progress   func(label string, done, total int, detail string)
}

// Run returns what was written, as apply.Run does.
func Run(ctx context.Context, j Job) (summary string, err error) {
	in, err := j.inspect()
	if err != nil {
		return "", err
	}
	job := apply.Job{
		ModelPath: "the learned model", Y: j.Y, Out: j.Out, Keep: j.inputs(), Layout: j.Layout, Mask: j.Mask, Note: j.Note, Warn: j.Warn,
		Progress: func(done, total int) { j.Progress("Recovering signals", done, total, "") },
	}
	if err := job.CheckOutput(); err != nil {
		return "", err
	}
	doc, err := j.config(ctx, &in)
	if err != nil {
		return "", err
	}
	runner := experiment.Runner{Note: j.Note, Progress: j.Progress}
	model, comparison, err := runner.Learn(ctx, doc, j.Save)
	if err != nil {
		return "", err
	}
	if in.white > 0 {
		if model, err = model.AtNoise(in.white * model.Network().Sigma); err != nil {
			return "", err
		}
		if j.Save != "" {
			j.notef("The saved model is for images from 0 to 1. Apply it to these with --sigma %.3g.", model.Network().Sigma)
		}
	}
	network := model.Network()
	j.notef("Learned a %s network of %d layers, for %s.", network.Kind, len(network.Layers), j.describeNoise(network.Sigma))
	if comparison != nil {
		for _, warning := range comparison.Warnings() {
			j.Warn("warning: " + warning)
		}
		if label, method := comparison.BetterBet(); method != nil {
			j.Warn(fmt.Sprintf("Falling back on %s, which predicts the measurements better than the network does.", label))
			job.Instead = method
		}
	}
	if job.Model = model; j.Save != "" {
		job.Keep = append(job.Keep, rundir.RunFiles(filepath.Join(j.Save, rundir.ModelFile))...)
	}
	return apply.Run(ctx, job)
}

// inputs lists the files besides Y that no output may replace.
func (j Job) inputs() (files []string) {
	if operator := cmp.Or(j.Matrix, j.Kernel, j.Mask); operator != "" {
		files = append(files, operator)
	}
	if j.Like != "" {
		examples, _ := arrayfile.List(j.Like, nil) // training says what is wrong with them
		files = append(files, examples...)
	}
	return files
}

func (j Job) describeNoise(sigma float64) string {
	switch {
	case sigma == 0 || j.Mask != "" && j.Sigma == nil:
		return "no noise"
	case j.Sigma == nil || *j.Sigma == 0:
		return fmt.Sprintf("noise of σ = %.3g (estimated)", sigma)
	}
	return fmt.Sprintf("noise of σ = %.3g", sigma)
}

func (j Job) notef(format string, args ...any) { j.Note(fmt.Sprintf(format, args...)) }
