package rundir

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/internal/fault"
)

// runsFolder holds the results for which the user names no folder.
const runsFolder = "runs"

// Policy says what becomes of results that are already in the folder.
type Policy int

// The policies.
const (
	// Keep leaves them alone, and refuses a folder that was asked for by name.
	Keep Policy = iota
	// Reuse goes on from those of the same config, and keeps any others.
	Reuse
	// Resume goes on from them, and fails unless they are of the same config.
	Resume
	// Replace overwrites them.
	Replace
)

// Destination says where results go.
type Destination struct {
	Dir    string // empty for runs/NAME, or else runs/NAME-2 and so on
	Policy Policy
}

// GoesOnIn reports whether the work of this stamp carries on from what f holds.
func (d Destination) GoesOnIn(f Folder, s Stamp) bool {
	found := f.Stamp()
	if s.Purpose == ForSweep { // its points have stamps of their own
		found.Fingerprint = s.Fingerprint
	}
	return found == s && (d.Policy == Reuse || d.Policy == Resume)
}

// NameOf is the name of a document's results. Every run has a config.yaml, so
// that one goes by its folder's.
func NameOf(doc *config.Document) string {
	if path, err := filepath.Abs(doc.Path); err == nil && filepath.Base(path) == ConfigFile {
		if parent := filepath.Base(filepath.Dir(path)); filepath.IsLocal(parent) {
			return parent
		}
	}
	if !filepath.IsLocal(doc.Name) || doc.Name == "." {
		return "run"
	}
	return doc.Name
}

// Claim locks the folder for the work of this stamp. Where any folder will do,
// it passes over those that are in use.
func (d Destination) Claim(name string, s Stamp) (*Lock, error) {
	anyWillDo := d.Dir == "" && (d.Policy == Keep || d.Policy == Reuse)
	for inUse := map[Folder]bool{}; ; {
		f := d.choose(name, s, inUse)
		lock, err := f.lock(anyWillDo && !d.GoesOnIn(f, s))
		if !anyWillDo || !errors.Is(err, errInUse) {
			return lock, err
		}
		inUse[f] = true
	}
}

// Choose returns the folder that Claim would try first.
func (d Destination) Choose(name string, s Stamp) Folder { return d.choose(name, s, nil) }

func (d Destination) choose(name string, s Stamp, inUse map[Folder]bool) Folder {
	first := Folder(filepath.Join(runsFolder, name))
	if d.Dir != "" || d.Policy == Replace {
		return cmp.Or(Folder(d.Dir), first)
	}
	var last Folder
	for i, f := 2, first; ; i, f = i+1, Folder(fmt.Sprintf("%s-%d", first, i)) {
		if inUse[f] {
			continue
		}
		if _, err := os.Lstat(string(f)); err != nil {
			if d.Policy == Resume { // so that Admit can say what is wrong
				return cmp.Or(last, f)
			}
			return f
		}
		// To resume is to finish something, so look on past a finished run.
		if d.GoesOnIn(f, s) && (d.Policy != Resume || !f.Finished()) {
			return f
		}
		if last == "" || !f.Finished() || d.GoesOnIn(f, s) {
			last = f
		}
	}
}

// Admit refuses a folder whose content the policy does not allow to be lost.
// source is the config file that was read, if any.
func (d Destination) Admit(f Folder, s Stamp, source string, inputs []string) error {
	if err := f.CheckOurs(inputs); err != nil {
		return err
	}
	found := f.Stamp()
	switch {
	case d.GoesOnIn(f, s) || d.Policy == Replace:
		return nil
	case d.Policy == Resume && found.Purpose != ForRun:
		return fault.Inputf("there is no run to resume in %s: leave out --resume, or give its folder as --out", f)
	case d.Policy == Resume:
		return ErrChanged
	case found.Purpose == ForSweep:
		return fault.Inputf("%s holds a sweep: choose another --out, or replace it with --force", f)
	case f.Finished():
		return fault.Inputf("%s holds a finished %s: choose another --out, or replace it with --force", f, found.Purpose)
	case f.HasResults() && found == s:
		return fault.Inputf("%s holds an unfinished run: go on with --resume, or start again with --force", f)
	case f.HasResults():
		return fault.Inputf("%s holds an unfinished run of another config: choose another --out, or replace it with --force", f)
	}
	return f.CheckOurs([]string{source})
}

// ErrChanged is Admit's error for a run that was begun with another config.
var ErrChanged = errors.New("the config has changed")

// ExplainChange says why the run in f cannot be resumed with c.
func ExplainChange(f Folder, c *config.Config) error {
	if f.Finished() {
		return fault.Inputf("%s holds a finished run, so there is nothing to resume", f)
	}
	change := "its config.yaml or a file that it reads has changed"
	if _, earlier, err := f.Config(); err == nil {
		change = cmp.Or(c.Difference(earlier), change)
	}
	return fault.Inputf("cannot resume %s: %s.\nUndo that, or start again with --force or another --out.", f, change)
}
