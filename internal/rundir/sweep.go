package rundir

import (
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/splista/splista/internal/compare"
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

var unsafeInName = regexp.MustCompile(`[^A-Za-z0-9.-]+`)

// PointFolder is relative to the sweep's. It has the fingerprint in its name, so that a point of a changed
// config neither passes for finished nor overwrites one that is.
func PointFolder(values []string, s Stamp) Folder {
	label := strings.TrimLeft(unsafeInName.ReplaceAllString(strings.Join(values, "_"), "_"), "._")
	return Folder(fmt.Sprintf("%s/%.60s-%.8s", pointsFolder, label, s.Fingerprint))
}

// Publish adds the points to results, and saves them.
func (s *SweepMetrics) Publish(f Folder, results report.Results) error {
	table := [][]string{slices.Concat(s.Keys, []string{
		"method", "snr_db", "snr_stderr_db", "nmse_db", "gain_db", "gain_stderr_db", "iterations", "seconds_per_signal", "lambda", "diverged",
		"psnr_db", "ssim",
	})}
	results.Sweep.Keys = s.Keys
	for _, point := range s.Points {
		var cells, labels []string
		for _, v := range point.Values {
			cells, labels = append(cells, v.cell()), append(labels, string(v))
		}
		for _, m := range point.Methods {
			row := append(slices.Clone(cells), m.Name)
			for _, figure := range []compare.Figure{m.SNR, m.StdErr, m.NMSE, m.Gain, m.GainStdErr, compare.Figure(m.Iterations), compare.Figure(m.Seconds), m.Lambda} {
				row = append(row, cell(float64(figure)))
			}
			table = append(table, append(row, strconv.FormatBool(m.Diverged), cell(float64(m.PSNR)), cell(float64(m.SSIM))))
		}
		results.Sweep.Points = append(results.Sweep.Points, report.Point{Values: labels, Comparison: point.Rows(), Notes: point.Notes})
	}
	if err := writeCSV(f.Path(sweepFile), table); err != nil {
		return err
	}
	if err := report.Write(string(f), results); err != nil {
		return err
	}
	return writeJSON(f, s)
}
