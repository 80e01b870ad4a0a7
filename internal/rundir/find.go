package rundir

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/splista/splista/internal/fault"
)

// IsRun reports whether name is meant as a trained model, and not as a config
// to train.
func IsRun(name string) bool {
	f := Folder(name)
	return strings.EqualFold(filepath.Ext(name), filepath.Ext(ModelFile)) || f.Has(ModelFile) || f.Stamp().Purpose == ForEvaluation
}

// FindModel returns the model file that run stands for: run itself, unless it
// is a folder.
func FindModel(run string) (string, error) {
	f, likely := Folder(run), Folder(filepath.Join(runsFolder, run))
	info, err := os.Stat(run)
	switch exists := err == nil; {
	case !exists && likely.Has(ModelFile):
		return "", fault.Inputf("%s: no such run; did you mean %s?", run, likely)
	case !exists || !info.IsDir(): // loading it will say what is wrong
		return run, nil
	case f.Has(ModelFile):
		return f.Path(ModelFile), nil
	}
	switch f.Stamp().Purpose {
	case ForSweep:
		return "", fault.Inputf("%s holds a sweep, with a model for each point: name a folder in %s", f, f.Path(pointsFolder))
	case ForEvaluation:
		return "", fault.Inputf("%s holds an evaluation, which has no model: name the run that it scored", f)
	case ForRun:
		if !f.Finished() {
			return "", fault.Inputf(`%s has no model yet: finish it with "splista train --resume --out %s"`, f, f)
		}
	}
	return "", fault.Inputf("%s holds no %s: name a run's folder, or a model file", f, ModelFile)
}

// RunFiles lists what an output must not replace, given a run's folder or its
// model: the model, the results beside it and the files that the run read.
func RunFiles(run string) []string {
	home := Folder(run)
	if !home.Has(ModelFile) {
		home = Folder(filepath.Dir(run))
	}
	paths := []string{run}
	for _, name := range resultFiles {
		paths = append(paths, home.Path(name))
	}
	if _, c, err := home.Config(); err == nil {
		paths = append(paths, InputPaths(c)...)
	}
	return paths
}

// SavedConfig returns the config in a folder of results, and whether it has one.
func SavedConfig(dir string) (string, bool) {
	return Folder(dir).Path(ConfigFile), Folder(dir).Has(ConfigFile)
}

// Newest returns the latest run under runs/ that has a model.
func Newest() (string, error) {
	dir, err := newest(ModelFile, func(Folder) bool { return true })
	if err == nil && dir == "" {
		err = fault.Inputf(`there is no run under %s/: make one with "splista train", or name a run or a config`, runsFolder)
	}
	return dir, err
}

// NewestUnfinished returns the latest run under runs/ that can be resumed.
func NewestUnfinished() (string, error) {
	dir, err := newest(ConfigFile, func(f Folder) bool { return f.Stamp().Purpose == ForRun && !f.Finished() })
	if err == nil && dir == "" {
		err = fault.Inputf("there is no unfinished run under %s/: leave out --resume, or give its folder as --out", runsFolder)
	}
	return dir, err
}

// newest returns the suitable folder in which the named file was written last.
func newest(name string, suitable func(Folder) bool) (string, error) {
	entries, err := os.ReadDir(runsFolder)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return "", fault.Input(err)
	}
	var (
		best   Folder
		latest time.Time
	)
	for _, entry := range entries {
		f := Folder(filepath.Join(runsFolder, entry.Name()))
		if info, err := os.Stat(f.Path(name)); err == nil && !info.ModTime().Before(latest) && suitable(f) {
			best, latest = f, info.ModTime()
		}
	}
	return string(best), nil
}

// IsFinished reports whether the work in a folder of results ran to its end.
func IsFinished(dir string) bool { return Folder(dir).Finished() }
