package experiment

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/internal/report"
)

const pointsFolder = "points"

// SweepMetrics is to a sweep what Metrics is to a run.
type SweepMetrics struct {
	FormatVersion int          `json:"format_version"`
	Folder        string       `json:"folder,omitempty"`
	Keys          []string     `json:"keys"`
	Points        []SweepPoint `json:"points"`
}

// SweepPoint is the run for one value of each key. Its Folder is relative to the sweep's.
type SweepPoint struct {
	Values []Value `json:"values"`
	*Metrics
}

// Value is that of a config key. In JSON a number is a number.
type Value string

var numberPattern = regexp.MustCompile(`^-?(0|[1-9]\d*)(\.\d+)?(e[-+]?\d+)?$`)

func (v Value) MarshalJSON() ([]byte, error) {
	if numberPattern.MatchString(string(v)) {
		return []byte(v), nil
	}
	return json.Marshal(string(v))
}

// cell keeps a spreadsheet from taking a file's name for a formula.
func (v Value) cell() string {
	if strings.IndexAny(string(v), "=+-@") == 0 && !numberPattern.MatchString(string(v)) {
		return "'" + string(v)
	}
	return string(v)
}

// Sweep trains and compares at every point of doc's sweep. Each point is a run
// with a folder of its own, so those that are finished are not run again.
func (r *Runner) Sweep(ctx context.Context, doc *config.Document, t Target) (*SweepMetrics, error) {
	sweep, err := doc.Sweep()
	if err != nil {
		return nil, err
	}
	f, jobs, err := r.openSweep(doc, sweep, t)
	if err != nil {
		return nil, err
	}
	metrics := &SweepMetrics{FormatVersion: formatVersion, Keys: sweep.Keys}
	var described []report.Fact
	for i, j := range jobs {
		r.notef("Point %d of %d: %s", i+1, len(jobs), j.name)
		m, err := r.runPoint(ctx, f, j, t)
		if errors.Is(err, context.Canceled) {
			return nil, &Stopped{Dir: string(f)}
		}
		if err != nil {
			return nil, fmt.Errorf("at %s: %w", j.name, err)
		}
		point := SweepPoint{Metrics: m}
		for _, v := range sweep.Points[i].Values {
			point.Values = append(point.Values, Value(v))
		}
		metrics.Points = append(metrics.Points, point)
		described = append(described, facts(j.asked, m)...)
	}
	if err := metrics.publish(f, report.Results{Title: nameOf(doc), Facts: mergeFacts(described), Config: sweep.YAML}); err != nil {
		return nil, err
	}
	metrics.Folder = string(f)
	return metrics, nil
}

// openSweep plans every point, which finds a missing file before the first is
// run, and makes the sweep's folder.
func (r *Runner) openSweep(doc *config.Document, sweep *config.Sweep, t Target) (folder, []*job, error) {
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
		j.folder = pointFolder(point.Values, j.stamp)
		jobs, configs = append(jobs, j), append(configs, point.Config)
	}
	fingerprint, err := r.fingerprint(sweep.YAML, inputPaths(configs...))
	if err != nil {
		return "", nil, err
	}
	s := stamp{purpose: forSweep, fingerprint: fingerprint}
	f := t.choose(nameOf(doc), s)
	if err := t.admit(f, s, doc.Path, inputPaths(configs...)); err != nil {
		return "", nil, err
	}
	if err := f.create(); err != nil {
		return "", nil, err
	}
	// The summary of another sweep can be made again from its points.
	if f.stamp() != s {
		if err := f.clear(); err != nil {
			return "", nil, err
		}
	}
	return f, jobs, f.writeConfig(s, sweep.YAML)
}

var unsafeInName = regexp.MustCompile(`[^A-Za-z0-9.-]+`)

// pointFolder has the fingerprint in its name, so that a point of a changed
// config neither passes for finished nor overwrites one that is.
func pointFolder(values []string, s stamp) folder {
	label := strings.TrimLeft(unsafeInName.ReplaceAllString(strings.Join(values, "_"), "_"), "._")
	return folder(fmt.Sprintf("%s/%.60s-%.8s", pointsFolder, label, s.fingerprint))
}

func (r *Runner) runPoint(ctx context.Context, sweep folder, j *job, t Target) (*Metrics, error) {
	relative := string(j.folder)
	j.folder = folder(sweep.path(relative))
	if err := t.admit(j.folder, j.stamp, "", inputPaths(j.asked)); err != nil {
		return nil, err
	}
	m, err := r.run(ctx, j, t)
	if err != nil {
		return nil, err
	}
	m.Folder = relative
	return m, nil
}

// publish adds the points to results, and saves them.
func (s *SweepMetrics) publish(f folder, results report.Results) error {
	table := [][]string{slices.Concat(s.Keys, []string{
		"method", "snr_db", "snr_stderr_db", "nmse_db", "gain_db", "gain_stderr_db", "iterations", "seconds_per_signal", "lambda", "diverged",
	})}
	results.Sweep.Keys = s.Keys
	for _, point := range s.Points {
		var cells, labels []string
		for _, v := range point.Values {
			cells, labels = append(cells, v.cell()), append(labels, string(v))
		}
		for _, m := range point.Methods {
			row := append(slices.Clone(cells), m.Name)
			for _, figure := range []Figure{m.SNR, m.StdErr, m.NMSE, m.Gain, m.GainStdErr, Figure(m.Iterations), Figure(m.Seconds), m.Lambda} {
				row = append(row, figure.cell())
			}
			table = append(table, append(row, strconv.FormatBool(m.Diverged)))
		}
		results.Sweep.Points = append(results.Sweep.Points, report.Point{Values: labels, Comparison: point.Rows(), Notes: point.Notes})
	}
	if err := writeCSV(f.path(sweepFile), table); err != nil {
		return err
	}
	if err := report.Write(string(f), results); err != nil {
		return err
	}
	return writeJSON(f, s)
}
