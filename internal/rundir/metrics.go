package rundir

import (
	"encoding/json"
	"io"
	"os"

	"github.com/splista/splista/internal/compare"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/report"
	"github.com/splista/splista/internal/safefile"
)

// FormatVersion changes only if a JSON field changes its meaning or goes away.
const FormatVersion = 1

// Metrics is the content of metrics.json and of --json. Its field names are
// promised for good; docs/config.md describes them.
type Metrics struct {
	FormatVersion int `json:"format_version"`
	// Folder is where the results are. The file leaves it out, since folders move.
	Folder   string          `json:"folder,omitempty"`
	Problem  Size            `json:"problem"`
	Network  Network         `json:"network"`
	Training *Training       `json:"training,omitempty"`
	Methods  []compare.Score `json:"methods"`
	Levels   []Level         `json:"noise_levels,omitempty"`
	Notes    []string        `json:"notes"`
}

// Level is the comparison at one level of a range of noise.
type Level struct {
	Sigma   float64         `json:"sigma"`
	Methods []compare.Score `json:"methods"`
}

// Size describes the problem.
type Size struct {
	M           int     `json:"m"`
	N           int     `json:"n"`
	Sigma       float64 `json:"sigma"`
	TestSignals int     `json:"test_signals"`
	Shape       []int   `json:"shape,omitempty"`         // of an x that is an image
	Whole       bool    `json:"whole_signals,omitempty"` // are tested, and x is a window of one
	// SigmaEstimated says that Sigma is from measurements alone.
	SigmaEstimated bool `json:"sigma_estimated,omitempty"`
}

// Network describes the model.
type Network struct {
	Kind      string `json:"kind"`
	Layers    int    `json:"layers"`
	Precision string `json:"precision"`
	Basis     string `json:"basis,omitempty"`
	Scaling   bool   `json:"scaling"`
}

// Training sums up how the model was chosen.
type Training struct {
	ValidationSNR compare.Figure `json:"validation_snr_db"`
	Reason        string         `json:"reason,omitempty"`
	Candidates    []Candidate    `json:"candidates,omitempty"`
	// Corrections names what the trainer corrected by itself.
	Corrections []string `json:"corrections,omitempty"`
}

// Candidate is a kind of network that was tried, or skipped for a reason.
type Candidate struct {
	Kind          string         `json:"kind"`
	Layers        int            `json:"layers,omitempty"`
	Size          int            `json:"size,omitempty"`
	Basis         string         `json:"basis,omitempty"`
	Scaling       bool           `json:"scaling,omitempty"`
	Brief         bool           `json:"brief,omitempty"` // it had only a short trial
	ValidationSNR compare.Figure `json:"validation_snr_db"`
	Skipped       string         `json:"skipped,omitempty"`
}

// Rows returns the comparison for a table.
func (m *Metrics) Rows() []report.Row { return compare.Rows(m.Methods) }

// WriteJSON writes the metrics of a run or of a sweep.
func WriteJSON[M *Metrics | *SweepMetrics](w io.Writer, metrics M) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(metrics)
}

func writeJSON[M *Metrics | *SweepMetrics](f Folder, metrics M) error {
	return safefile.Write(f.Path(metricsFile), func(w io.Writer) error { return WriteJSON(w, metrics) })
}

// Metrics reads the comparison of a finished run.
func (f Folder) Metrics() (*Metrics, error) {
	var m Metrics
	content, err := os.ReadFile(f.Path(metricsFile))
	if err == nil {
		err = json.Unmarshal(content, &m)
	}
	if err != nil || m.FormatVersion != FormatVersion || len(m.Methods) == 0 {
		return nil, fault.Inputf("%s is damaged or from a newer splista: remove it to have the run finished again", f.Path(metricsFile))
	}
	m.Folder = string(f)
	return &m, nil
}

// Publish saves the report and the metrics, which finishes a run or an evaluation.
func (f Folder) Publish(metrics *Metrics, results report.Results) error {
	if err := report.Write(string(f), results); err != nil {
		return err
	}
	if err := writeJSON(f, metrics); err != nil {
		return err
	}
	metrics.Folder = string(f)
	return nil
}
