package rundir

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"

	"github.com/gofrs/flock"

	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/safefile"
)

// Windows cannot lock a folder, so there a file in it stands for it.
const (
	locksAFile = runtime.GOOS == "windows"
	lockFile   = ".splista.lock"
)

var errInUse = errors.New("in use by another splista")

// Lock keeps other processes from writing results in a folder. The system
// releases it when its process ends, in whatever way.
type Lock struct {
	Folder Folder
	held   *flock.Flock
	made   []string // the folders that were made for it, outermost first
}

// Lock makes the folder if need be, and refuses it if it is in use.
func (f Folder) Lock() (*Lock, error) { return f.lock(false) }

// lock, if fresh, also refuses a folder that it did not make itself.
func (f Folder) lock(fresh bool) (l *Lock, err error) {
	if info, err := os.Stat(string(f)); err == nil && !info.IsDir() {
		return nil, fault.Inputf("%s is a file, but --out names a folder", f)
	}
	// Another's Unlock may remove an empty folder at any point.
	const tries = 5
	l = &Lock{Folder: f}
	for range tries {
		if err = l.take(fresh); !errors.Is(err, fs.ErrNotExist) {
			break
		}
	}
	switch {
	case errors.Is(err, errInUse):
		return nil, fault.Inputf("%s is %w: wait for that to end, or choose another --out", f, errInUse)
	case err != nil:
		l.Unlock()
		return nil, fault.Inputf("cannot make the folder %s: %w; choose another --out", f, safefile.Cause(err))
	}
	return l, nil
}

func (l *Lock) take(fresh bool) error {
	dir := filepath.Clean(string(l.Folder))
	made, err := l.makeFolder(dir)
	if err != nil {
		return err
	}
	if fresh && !made {
		return errInUse
	}
	held := flock.New(dir, flock.SetFlag(os.O_RDONLY))
	if locksAFile {
		held = flock.New(l.Folder.Path(lockFile))
	}
	switch got, err := held.TryLock(); {
	case errors.Is(err, fs.ErrNotExist):
		return err
	case err != nil:
		return nil //nolint:nilerr // a file system without locks must still take runs
	case !got:
		return errInUse
	}
	locked, _ := held.Stat()
	if named, _ := os.Stat(held.Path()); !os.SameFile(locked, named) {
		return cmp.Or(held.Unlock(), fs.ErrNotExist)
	}
	l.held = held
	return nil
}

// makeFolder is os.MkdirAll, but goes through a dangling link, and reports
// whether it made dir.
func (l *Lock) makeFolder(dir string) (bool, error) {
	if _, err := os.Stat(dir); !errors.Is(err, fs.ErrNotExist) {
		return false, err
	}
	dir = filepath.Clean(safefile.Follow(dir))
	if parent := filepath.Dir(dir); parent != dir {
		if _, err := l.makeFolder(parent); err != nil {
			return false, err
		}
	}
	err := os.Mkdir(dir, 0o777)
	if errors.Is(err, fs.ErrExist) {
		return false, nil
	}
	if err == nil {
		l.made = append(l.made, dir)
	}
	return err == nil, err
}

// Unlock releases the folder. Folders that were made for the lock go, unless
// something was put in them.
func (l *Lock) Unlock() {
	if l.held != nil && locksAFile {
		_ = l.held.Unlock()
		_ = os.Remove(l.held.Path()) // fails if the next holder has opened it
	}
	for _, dir := range slices.Backward(l.made) {
		_ = os.Remove(dir)
	}
	if l.held != nil {
		_ = l.held.Unlock()
	}
}
