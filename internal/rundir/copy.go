package rundir

import (
	"os"
	"path/filepath"
	"slices"

	"github.com/splista/splista/internal/report"
	"github.com/splista/splista/internal/safefile"
)

// Files lists what splista has written in the folder, in an order in which it
// never looks finished with a part missing.
func (f Folder) Files() []string {
	names := slices.Concat(resultFiles, report.PlotFiles(string(f)), []string{ConfigFile})
	slices.Reverse(names)
	return slices.DeleteFunc(names, func(name string) bool { return !f.Has(name) })
}

// CopyTo copies a run, and refuses the folders that training it would.
func (f Folder) CopyTo(d Destination) error {
	to := Folder(d.Dir)
	lock, err := to.Lock()
	if err != nil {
		return err
	}
	defer lock.Unlock()
	if err := d.Admit(to, f.Stamp(), "", nil); err != nil {
		return err
	}
	if err := to.CheckWritable(); err != nil {
		return err
	}
	if to.Stamp() != (Stamp{}) {
		if err := to.Clear(); err != nil {
			return err
		}
	}
	if !f.Has(ConfigFile) { // another's would pass for the model's own
		if err := to.Remove(ConfigFile); err != nil {
			return err
		}
	}
	for _, name := range f.Files() {
		if err := copyFile(f.Path(name), to.Path(name)); err != nil {
			return err
		}
	}
	return nil
}

func copyFile(from, to string) error {
	content, err := os.ReadFile(from)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(to), 0o777); err != nil {
		return err
	}
	return safefile.WriteBytes(to, content)
}
