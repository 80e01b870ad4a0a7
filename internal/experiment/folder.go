package experiment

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

const (
	configFile     = "config.yaml"
	modelFile      = "model.npz"
	historyFile    = "history.csv"
	checkpointFile = "checkpoint.npz"
	sweepFile      = "sweep.csv"
	metricsFile    = "metrics.json" // written last, so it marks a finished run
)

// resultFiles is in the order for removal: a folder never looks finished with a part missing.
var resultFiles = []string{metricsFile, report.Page, sweepFile, historyFile, checkpointFile, modelFile}

// purpose says what a folder of results holds.
type purpose string

const (
	forRun        purpose = "run"
	forSweep      purpose = "sweep"
	forEvaluation purpose = "evaluation"
)

// stamp is the first line of a config.yaml that splista wrote. It tells our
// files from the user's, and identifies what was asked for.
type stamp struct {
	purpose     purpose
	fingerprint string
	signals     string // the fingerprint of signals.file alone, if there is one
}

var stampPattern = regexp.MustCompile(`^# splista (run|sweep|evaluation) ([0-9a-f]+) ?([0-9a-f]*)\r?\n`)

func (s stamp) String() string {
	return strings.TrimSpace(fmt.Sprintf("# splista %s %s %s", s.purpose, s.fingerprint, s.signals)) + "\n"
}

// folder is the path of a folder of results, which need not exist.
type folder string

func (f folder) path(name string) string { return filepath.Join(string(f), name) }

func (f folder) has(name string) bool {
	_, err := os.Lstat(f.path(name))
	return err == nil
}

// stamp is zero unless splista wrote the folder's config.
func (f folder) stamp() stamp {
	file, err := os.Open(f.path(configFile))
	if err != nil {
		return stamp{}
	}
	defer file.Close()                                //nolint:errcheck // only read
	start, _ := io.ReadAll(io.LimitReader(file, 128)) // what cannot be read is no stamp
	match := stampPattern.FindStringSubmatch(string(start))
	if match == nil {
		return stamp{}
	}
	return stamp{purpose(match[1]), match[2], match[3]}
}

func (f folder) finished() bool   { return f.has(metricsFile) }
func (f folder) hasResults() bool { return slices.ContainsFunc(resultFiles, f.has) }

// checkOurs refuses a folder in which writing would replace an input, or a file
// that splista did not write.
func (f folder) checkOurs(inputs []string) error {
	if info, err := os.Stat(string(f)); err == nil && !info.IsDir() {
		return fault.Inputf("%s is a file, but --out names a folder", f)
	}
	ours := f.stamp() != stamp{}
	for _, name := range slices.Concat([]string{configFile}, resultFiles, report.PlotFiles(string(f))) {
		if !f.has(name) {
			continue
		}
		if !ours {
			return fault.Inputf("%s would be overwritten, and is not part of a splista run: choose another --out", f.path(name))
		}
		if err := safefile.CheckOutput(f.path(name), inputs...); err != nil {
			return err
		}
	}
	return nil
}

// create makes the folder and checks that it can be written.
func (f folder) create() error {
	if err := os.MkdirAll(string(f), 0o777); err != nil {
		return fault.Inputf("cannot make the folder %s: %w; choose another --out", f, safefile.Cause(err))
	}
	return safefile.CheckOutput(f.path(configFile))
}

// remove deletes those of the named files that exist.
func (f folder) remove(names ...string) error {
	for _, name := range names {
		if err := os.Remove(f.path(name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

// clear deletes the results, and with a model its evaluation, which would
// otherwise pass for that of the next.
func (f folder) clear() error {
	if scored := folder(f.path(evalFolder)); f.has(modelFile) && scored.stamp().purpose == forEvaluation {
		if err := cmp.Or(scored.clear(), scored.remove(configFile)); err != nil {
			return err
		}
		_ = scored.remove(report.PlotFolder, "") // these stay if they hold anything of the user's
	}
	return f.remove(slices.Concat(resultFiles, report.PlotFiles(string(f)))...)
}

func (f folder) config() (*config.Document, *config.Config, error) {
	doc, err := config.Load(f.path(configFile))
	if err != nil {
		return nil, nil, err
	}
	c, err := doc.Config()
	return doc, c, err
}

func (f folder) writeConfig(s stamp, yaml string) error {
	return safefile.WriteBytes(f.path(configFile), []byte(s.String()+yaml))
}
