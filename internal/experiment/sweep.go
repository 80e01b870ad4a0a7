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
	r.noteBlank(doc)
	sweep, err := doc.Sweep()
	if err != nil {
		return nil, err
	}
	stamp, jobs, inputs, err := r.planSweep(sweep)
	if err != nil {
		return nil, err
	}
	lock, err := to.Claim(rundir.NameOf(doc), stamp)
	if err != nil {
		return nil, err
	}
	defer lock.Unlock()
	if err := to.Admit(lock.Folder, stamp, doc.Path, inputs); err != nil {
		return nil, err
	}
	if err := beginSweep(lock.Folder, stamp, sweep); err != nil {
		return nil, err
	}
	return r.runSweep(ctx, rundir.NameOf(doc), lock.Folder, sweep, jobs, to)
}

func (r *Runner) runSweep(ctx context.Context, name string, f rundir.Folder, sweep *config.Sweep, jobs []*job, to rundir.Destination) (*rundir.SweepMetrics, error) {
	metrics := &rundir.SweepMetrics{FormatVersion: rundir.FormatVersion, Keys: sweep.Keys}
	var described []report.Fact
	for i, j := range jobs {
		r.notef("Point %d of %d: %s", i+1, len(jobs), j.name)
		m, err := r.runPoint(ctx, f, j, to)
		if errors.Is(err, context.Canceled) {
			return nil, &Stopped{Dir: string(f)}
		}
		if m == nil {
			return nil, fmt.Errorf("at %s: %w", j.name, err)
		}
		point := rundir.SweepPoint{Metrics: m}
		for _, v := range sweep.Points[i].Values {
			point.Values = append(point.Values, rundir.Value(v))
		}
		if metrics.Points = append(metrics.Points, point); err != nil {
			return metrics, fmt.Errorf("at %s: %w", j.name, err)
		}
		described = append(described, facts(j.asked, m)...)
	}
	if err := metrics.Publish(f, report.Results{Title: name, Facts: mergeFacts(described), Config: sweep.YAML}); err != nil {
		return metrics, err
	}
	metrics.Folder = string(f)
	return metrics, nil
}

// planSweep plans every point, which finds a missing file before the first is run.
func (r *Runner) planSweep(sweep *config.Sweep) (s rundir.Stamp, jobs []*job, inputs []string, err error) {
	var configs []*config.Config
	for _, point := range sweep.Points {
		settings := make([]string, len(sweep.Keys))
		for i, key := range sweep.Keys {
			settings[i] = key + " = " + point.Values[i]
		}
		j, err := r.plan(point.Config, strings.Join(settings, ", "))
		if err != nil {
			return s, nil, nil, err
		}
		j.folder = rundir.PointFolder(point.Values, j.stamp)
		jobs, configs = append(jobs, j), append(configs, point.Config)
	}
	inputs = rundir.InputPaths(configs...)
	fingerprint, err := r.digests.Fingerprint(sweep.YAML, inputs)
	return rundir.Stamp{Purpose: rundir.ForSweep, Fingerprint: fingerprint}, jobs, inputs, err
}

func beginSweep(f rundir.Folder, s rundir.Stamp, sweep *config.Sweep) error {
	if err := f.CheckWritable(); err != nil {
		return err
	}
	// The summary of another sweep can be made again from its points.
	if f.Stamp() != s {
		if err := f.Clear(); err != nil {
			return err
		}
	}
	return f.WriteConfig(s, sweep.YAML)
}

func (r *Runner) runPoint(ctx context.Context, sweep rundir.Folder, j *job, to rundir.Destination) (*rundir.Metrics, error) {
	relative := string(j.folder)
	j.folder = rundir.Folder(sweep.Path(relative))
	lock, err := j.folder.Lock()
	if err != nil {
		return nil, err
	}
	defer lock.Unlock()
	if err := to.Admit(j.folder, j.stamp, "", rundir.InputPaths(j.asked)); err != nil {
		return nil, err
	}
	m, err := r.run(ctx, j, to)
	if m != nil {
		m.Folder = relative
	}
	return m, err
}
