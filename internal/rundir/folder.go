// Package rundir keeps the results of a run, a sweep or an evaluation in a
// folder, and sees to it that nothing of the user's is overwritten.
package rundir

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/report"
	"github.com/splista/splista/internal/safefile"
)

// The files of a folder of results.
const (
	ConfigFile     = "config.yaml"
	ModelFile      = "model.npz"
	historyFile    = "history.csv"
	CheckpointFile = "checkpoint.npz"
	sweepFile      = "sweep.csv"
	metricsFile    = "metrics.json" // written last, so it marks a finished run
)

// EvalFolder is where in a run's folder its latest evaluation goes by default.
const EvalFolder = "eval"

// resultFiles is in the order for removal: a folder never looks finished with a part missing.
var resultFiles = []string{metricsFile, report.Page, sweepFile, historyFile, CheckpointFile, ModelFile}

// Purpose says what a folder of results holds.
type Purpose string

// The purposes.
const (
	ForRun        Purpose = "run"
	ForSweep      Purpose = "sweep"
	ForEvaluation Purpose = "evaluation"
)

// Stamp is the first line of a config.yaml that splista wrote. It tells our
// files from the user's, and identifies what was asked for.
type Stamp struct {
	Purpose     Purpose
	Fingerprint string
	Signals     string // the fingerprint of signals.file alone, if there is one
}

var stampPattern = regexp.MustCompile(`^# splista (run|sweep|evaluation) ([0-9a-f]+) ?([0-9a-f]*)\r?\n`)

func (s Stamp) String() string {
	return strings.TrimSpace(fmt.Sprintf("# splista %s %s %s", s.Purpose, s.Fingerprint, s.Signals)) + "\n"
}

// Folder is the path of a folder of results, which need not exist.
type Folder string

// Path is that of a file in the folder.
func (f Folder) Path(name string) string { return filepath.Join(string(f), name) }

// Has reports whether the named file is in the folder.
func (f Folder) Has(name string) bool {
	_, err := os.Lstat(f.Path(name))
	return err == nil
}

// Stamp is zero unless splista wrote the folder's config.
func (f Folder) Stamp() Stamp {
	file, err := os.Open(f.Path(ConfigFile))
	if err != nil {
		return Stamp{}
	}
	defer file.Close()                                //nolint:errcheck // only read
	start, _ := io.ReadAll(io.LimitReader(file, 128)) // what cannot be read is no stamp
	match := stampPattern.FindStringSubmatch(string(start))
	if match == nil {
		return Stamp{}
	}
	return Stamp{Purpose(match[1]), match[2], match[3]}
}

// Finished reports whether the work ran to its end.
func (f Folder) Finished() bool { return f.Has(metricsFile) }

// HasResults reports whether the folder holds more than a config.
func (f Folder) HasResults() bool { return slices.ContainsFunc(resultFiles, f.Has) }

// CheckOurs refuses a folder in which writing would replace an input, or a file
// that splista did not write.
func (f Folder) CheckOurs(inputs []string) error {
	ours := f.Stamp() != Stamp{}
	for _, name := range slices.Concat([]string{ConfigFile}, resultFiles, report.PlotFiles(string(f))) {
		if !f.Has(name) {
			continue
		}
		if !ours {
			return fault.Inputf("%s would be overwritten, and is not part of a splista run: choose another --out", f.Path(name))
		}
		if err := safefile.CheckOutput(f.Path(name), inputs...); err != nil {
			return err
		}
	}
	return nil
}

// CheckWritable refuses a folder that takes no results.
func (f Folder) CheckWritable() error { return safefile.CheckOutput(f.Path(ConfigFile)) }

// Remove deletes those of the named files that exist.
func (f Folder) Remove(names ...string) error {
	for _, name := range names {
		if err := os.Remove(f.Path(name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

// Clear deletes the results, and with a model its evaluation, which would
// otherwise pass for that of the next.
func (f Folder) Clear() error {
	if scored := Folder(f.Path(EvalFolder)); f.Has(ModelFile) && scored.Stamp().Purpose == ForEvaluation {
		if err := cmp.Or(scored.Clear(), scored.Remove(ConfigFile)); err != nil {
			return err
		}
		_ = scored.Remove(report.PlotFolder, "") // these stay if they hold anything of the user's
	}
	return f.Remove(slices.Concat(resultFiles, report.PlotFiles(string(f)))...)
}

// Config reads the folder's config.
func (f Folder) Config() (*config.Document, *config.Config, error) {
	doc, err := config.Load(f.Path(ConfigFile))
	if err != nil {
		return nil, nil, err
	}
	c, err := doc.Config()
	return doc, c, err
}

// WriteConfig saves a config under its stamp.
func (f Folder) WriteConfig(s Stamp, yaml string) error {
	return safefile.WriteBytes(f.Path(ConfigFile), []byte(s.String()+yaml))
}
