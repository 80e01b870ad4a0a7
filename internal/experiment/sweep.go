package experiment

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/internal/report"
	"github.com/splista/splista/internal/rundir"
)

// Sweep trains and compares at every point of doc's sweep. Each point is a run
// with a folder of its own, so those that are finished are not run again.
func (r *Runner) Sweep(ctx context.Context, doc *config.Document, to rundir.Destination) (*rundir.SweepMetrics, error) {
	sweep, err := doc.Sweep()
	if err != nil {
		return nil, err
	}
	f, jobs, err := r.openSweep(doc, sweep, to)
	if err != nil {
		return nil, err
	}
	metrics := &rundir.SweepMetrics{FormatVersion: rundir.FormatVersion, Keys: sweep.Keys}
	var described []report.Fact
	for i, j := range jobs {
		r.notef("Point %d of %d: %s", i+1, len(jobs), j.name)
		m, err := r.runPoint(ctx, f, j, to)
		if errors.Is(err, context.Canceled) {
			return nil, &Stopped{Dir: string(f)}
		}
		if err != nil {
			return nil, fmt.Errorf("at %s: %w", j.name, err)
		}
		point := rundir.SweepPoint{Metrics: m}
		for _, v := range sweep.Points[i].Values {
			point.Values = append(point.Values, rundir.Value(v))
		}
		metrics.Points = append(metrics.Points, point)
		described = append(described, facts(j.asked, m)...)
	}
	if err := metrics.Publish(f, report.Results{Title: rundir.NameOf(doc), Facts: mergeFacts(described), Config: sweep.YAML}); err != nil {
		return nil, err
	}
	metrics.Folder = string(f)
	return metrics, nil
}

// openSweep plans every point, which finds a missing file before the first is
// run, and makes the sweep's folder.
func (r *Runner) openSweep(doc *config.Document, sweep *config.Sweep, to rundir.Destination) (rundir.Folder, []*job, error) {
	var (
		jobs    []*job
		configs []*config.Config
	)
	for _, point := range sweep.Points {
		settings := make([]string, len(sweep.Keys))
		for i, key := range sweep.Keys {
			settings[i] = key + " = " + point.Values[i]
		}
		j, err := r.plan(point.Config, strings.Join(settings, ", "))
		if err != nil {
			return "", nil, err
		}
		j.folder = rundir.PointFolder(point.Values, j.stamp)
		jobs, configs = append(jobs, j), append(configs, point.Config)
	}
	fingerprint, err := r.digests.Fingerprint(sweep.YAML, rundir.InputPaths(configs...))
	if err != nil {
		return "", nil, err
	}
	s := rundir.Stamp{Purpose: rundir.ForSweep, Fingerprint: fingerprint}
	f := to.Choose(rundir.NameOf(doc), s)
	if err := to.Admit(f, s, doc.Path, rundir.InputPaths(configs...)); err != nil {
		return "", nil, err
	}
	if err := f.Create(); err != nil {
		return "", nil, err
	}
	// The summary of another sweep can be made again from its points.
	if f.Stamp() != s {
		if err := f.Clear(); err != nil {
			return "", nil, err
		}
	}
	return f, jobs, f.WriteConfig(s, sweep.YAML)
}

func (r *Runner) runPoint(ctx context.Context, sweep rundir.Folder, j *job, to rundir.Destination) (*rundir.Metrics, error) {
	relative := string(j.folder)
	j.folder = rundir.Folder(sweep.Path(relative))
	if err := to.Admit(j.folder, j.stamp, "", rundir.InputPaths(j.asked)); err != nil {
		return nil, err
	}
	m, err := r.run(ctx, j, to)
	if err != nil {
		return nil, err
	}
	m.Folder = relative
	return m, nil
}
