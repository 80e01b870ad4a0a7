package cli

import (
	"encoding/json"
	"path/filepath"

	"github.com/splista/splista/internal/report"
	"github.com/splista/splista/internal/rundir"
	"github.com/splista/splista/unroll"
)

// describeCmd checks a run or a model file for a client of serve, and prints its description.
type describeCmd struct {
	Model string `arg:"" name:"run"`
}

type runDescription struct {
	Files  map[string]string `json:"files"` // paths, by their names in a run's folder
	Kind   unroll.Kind       `json:"kind"`
	Layers int               `json:"layers"`
	Sigma  float64           `json:"sigma"`
	Table  [][]string        `json:"table,omitempty"` // of the comparison, with its headings
	Text   string            `json:"text,omitempty"`  // the same, set out for a terminal
	Notes  []string          `json:"notes,omitempty"`
}

func (c *describeCmd) Run(e *env) error {
	path, err := rundir.FindModel(c.Model)
	if err != nil {
		return err
	}
	model, err := unroll.Load(path)
	if err != nil {
		return err
	}
	n := model.Network()
	d := runDescription{Files: map[string]string{rundir.ModelFile: path}, Kind: n.Kind, Layers: len(n.Layers), Sigma: n.Sigma}
	if run := rundir.Folder(filepath.Dir(path)); filepath.Base(path) == rundir.ModelFile && run.Stamp().Purpose == rundir.ForRun {
		for _, name := range run.Files() {
			d.Files[filepath.ToSlash(name)] = run.Path(name)
		}
		if run.Finished() {
			metrics, err := run.Metrics()
			if err != nil {
				return err
			}
			d.Table, d.Notes = report.Table(metrics.Rows()), footnotes(metrics)
			d.Text = alignColumns(d.Table, 1)
		}
	}
	return json.NewEncoder(e.stdout).Encode(d)
}

// copyCmd saves a run for a client of serve, with the care that train takes of what is there.
type copyCmd struct {
	From  string `arg:""`
	To    string `arg:""`
	Force bool
}

func (c *copyCmd) Run() error {
	policy := rundir.Keep
	if c.Force {
		policy = rundir.Replace
	}
	return rundir.Folder(c.From).CopyTo(rundir.Destination{Dir: c.To, Policy: policy})
}
