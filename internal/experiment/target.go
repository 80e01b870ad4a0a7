package experiment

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

// Target says where results go.
type Target struct {
	Dir    string // empty for runs/NAME, or else runs/NAME-2 and so on
	Policy Policy
}

// goesOnIn reports whether the work of this stamp carries on from what f holds.
func (t Target) goesOnIn(f folder, s stamp) bool {
	found := f.stamp()
	if s.purpose == forSweep { // its points have stamps of their own
		found.fingerprint = s.fingerprint
	}
	return found == s && (t.Policy == Reuse || t.Policy == Resume)
}

// nameOf is the name of a document's results. Every run has a config.yaml, so
// that one goes by its folder's.
func nameOf(doc *config.Document) string {
	if path, err := filepath.Abs(doc.Path); err == nil && filepath.Base(path) == configFile {
		if parent := filepath.Base(filepath.Dir(path)); filepath.IsLocal(parent) {
			return parent
		}
	}
	if !filepath.IsLocal(doc.Name) || doc.Name == "." {
		return "run"
	}
	return doc.Name
}

// choose returns the folder for the work of this stamp.
func (t Target) choose(name string, s stamp) folder {
	first := folder(filepath.Join(runsFolder, name))
	if t.Dir != "" || t.Policy == Replace {
		return cmp.Or(folder(t.Dir), first)
	}
	var last folder
	for i, f := 2, first; ; i, f = i+1, folder(fmt.Sprintf("%s-%d", first, i)) {
		if _, err := os.Lstat(string(f)); err != nil {
			if t.Policy == Resume { // so that admit can say what is wrong
				return cmp.Or(last, f)
			}
			return f
		}
		// To resume is to finish something, so look on past a finished run.
		if t.goesOnIn(f, s) && (t.Policy != Resume || !f.finished()) {
			return f
		}
		if last == "" || !f.finished() || t.goesOnIn(f, s) {
			last = f
		}
	}
}

// admit refuses a folder whose content the policy does not allow to be lost.
// source is the config file that was read, if any.
func (t Target) admit(f folder, s stamp, source string, inputs []string) error {
	if err := f.checkOurs(inputs); err != nil {
		return err
	}
	found := f.stamp()
	switch {
	case t.goesOnIn(f, s) || t.Policy == Replace:
		return nil
	case t.Policy == Resume && found.purpose != forRun:
		return fault.Inputf("there is no run to resume in %s: leave out --resume, or give its folder as --out", f)
	case t.Policy == Resume:
		return errChanged
	case found.purpose == forSweep:
		return fault.Inputf("%s holds a sweep: choose another --out, or replace it with --force", f)
	case f.finished():
		return fault.Inputf("%s holds a finished %s: choose another --out, or replace it with --force", f, found.purpose)
	case f.hasResults() && found == s:
		return fault.Inputf("%s holds an unfinished run: go on with --resume, or start again with --force", f)
	case f.hasResults():
		return fault.Inputf("%s holds an unfinished run of another config: choose another --out, or replace it with --force", f)
	}
	return f.checkOurs([]string{source})
}

var errChanged = errors.New("the config has changed")

// explainChange says why the run in f cannot be resumed with c.
func explainChange(f folder, c *config.Config) error {
	if f.finished() {
		return fault.Inputf("%s holds a finished run, so there is nothing to resume", f)
	}
	change := "its config.yaml or a file that it reads has changed"
	if _, earlier, err := f.config(); err == nil {
		change = cmp.Or(c.Difference(earlier), change)
	}
	return fault.Inputf("cannot resume %s: %s.\nUndo that, or start again with --force or another --out.", f, change)
}
