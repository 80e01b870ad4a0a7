package experiment

import (
	"encoding/json"
	"io"
	"math"
	"os"
	"strconv"
	"time"

	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/report"
	"github.com/splista/splista/internal/safefile"
)

// formatVersion changes only if a JSON field changes its meaning or goes away.
const formatVersion = 1

// Metrics is the content of metrics.json and of --json. Its field names are
// promised for good; docs/config.md describes them.
type Metrics struct {
	FormatVersion int `json:"format_version"`
	// Folder is where the results are. The file leaves it out, since folders move.
	Folder   string    `json:"folder,omitempty"`
	Problem  Size      `json:"problem"`
	Network  Network   `json:"network"`
	Training *Training `json:"training,omitempty"`
	Methods  []Score   `json:"methods"`
	Notes    []string  `json:"notes"`
}

// Size describes the problem.
type Size struct {
	M           int     `json:"m"`
	N           int     `json:"n"`
	Sigma       float64 `json:"sigma"`
	TestSignals int     `json:"test_signals"`
}

// Network describes the model.
type Network struct {
	Kind      string `json:"kind"`
	Layers    int    `json:"layers"`
	Precision string `json:"precision"`
}

// Training sums up how the model was chosen.
type Training struct {
	ValidationSNR Figure      `json:"validation_snr_db"`
	Reason        string      `json:"reason,omitempty"`
	Candidates    []Candidate `json:"candidates,omitempty"`
}

// Candidate is a kind of network that was tried, or skipped for a reason.
type Candidate struct {
	Kind          string `json:"kind"`
	Layers        int    `json:"layers,omitempty"`
	ValidationSNR Figure `json:"validation_snr_db"`
	Skipped       string `json:"skipped,omitempty"`
}

// Score is how one method did on the test signals.
type Score struct {
	Name       string  `json:"name"`  // as a config writes it, or "learned"
	Label      string  `json:"label"` // as the table shows it
	SNR        Figure  `json:"snr_db"`
	StdErr     Figure  `json:"snr_stderr_db"`
	NMSE       Figure  `json:"nmse_db"`
	Gain       Figure  `json:"gain_db"`        // over LASSO
	GainStdErr Figure  `json:"gain_stderr_db"` // from the differences, signal by signal
	Iterations float64 `json:"iterations"`
	Seconds    float64 `json:"seconds_per_signal"`
	Lambda     Figure  `json:"lambda"`
	Diverged   bool    `json:"diverged"`
}

// Figure is a number that may be missing: NaN here, null in JSON and an empty
// cell in CSV.
type Figure float64

var missing = Figure(math.NaN())

func (f Figure) known() bool { return !math.IsNaN(float64(f)) && !math.IsInf(float64(f), 0) }

func (f Figure) cell() string {
	if !f.known() {
		return ""
	}
	return strconv.FormatFloat(float64(f), 'g', -1, 64)
}

func (f Figure) MarshalJSON() ([]byte, error) {
	if !f.known() {
		return []byte("null"), nil
	}
	return json.Marshal(float64(f))
}

func (f *Figure) UnmarshalJSON(text []byte) error {
	*f = missing // which null leaves as it is
	return json.Unmarshal(text, (*float64)(f))
}

const learnedName = "learned"

var roles = map[string]report.Role{
	learnedName:   report.Learned,
	config.LASSO:  report.LASSO,
	config.GAMP:   report.GAMP,
	config.VAMP:   report.VAMP,
	config.Genie:  report.Genie,
	config.Linear: report.Linear,
}

func (s Score) method() report.Method { return report.Method{Name: s.Label, Role: roles[s.Name]} }

// Rows returns the comparison for a table.
func (m *Metrics) Rows() []report.Row {
	rows := make([]report.Row, len(m.Methods))
	for i, s := range m.Methods {
		rows[i] = report.Row{
			Method: s.method(), SNR: float64(s.SNR), StdErr: float64(s.StdErr), NMSE: float64(s.NMSE),
			Iterations: s.Iterations, Time: time.Duration(s.Seconds * float64(time.Second)), Diverged: s.Diverged,
		}
	}
	return rows
}

// WriteJSON writes the metrics of a run or of a sweep.
func WriteJSON[M *Metrics | *SweepMetrics](w io.Writer, metrics M) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(metrics)
}

func writeJSON[M *Metrics | *SweepMetrics](f folder, metrics M) error {
	return safefile.Write(f.path(metricsFile), func(w io.Writer) error { return WriteJSON(w, metrics) })
}

func readMetrics(f folder) (*Metrics, error) {
	var m Metrics
	content, err := os.ReadFile(f.path(metricsFile))
	if err == nil {
		err = json.Unmarshal(content, &m)
	}
	if err != nil || m.FormatVersion != formatVersion || len(m.Methods) == 0 {
		return nil, fault.Inputf("%s is damaged or from a newer splista: remove it to have the run finished again", f.path(metricsFile))
	}
	m.Folder = string(f)
	return &m, nil
}
