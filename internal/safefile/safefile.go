// Package safefile writes files so that a crash or a full disk leaves either
// the old file or the whole new one, and checks a target before work starts.
package safefile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"

	"github.com/splista/splista/internal/fault"
)

// Write gives fill a buffered writer on a new file beside path, and renames
// that file to path once it is on disk. After any error path is as it was.
// A file that is replaced keeps its permissions, and a link is written through.
func Write(path string, fill func(io.Writer) error) error {
	target, old, err := resolve(path)
	if err != nil {
		return err
	}
	f, err := createBeside(target)
	if err != nil {
		return unwritable(path, err)
	}
	defer os.Remove(f.Name()) //nolint:errcheck // does nothing after success
	defer f.Close()           //nolint:errcheck // does nothing after success

	if old != nil {
		_ = f.Chmod(old.Mode().Perm()) // not every file system has permissions
	}
	w := bufio.NewWriterSize(namedWriter{f, path}, 1<<16)
	if err := fill(w); err != nil {
		return err
	}
	if err := w.Flush(); err != nil {
		return err
	}
	return failed(path, commit(f, target))
}

// WriteBytes is Write for content that is already in memory.
func WriteBytes(path string, content []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

// CheckOutput reports, as wrong input, that out cannot be written or is one of
// the inputs under any name. Inputs that do not exist are ignored.
func CheckOutput(out string, inputs ...string) error {
	target, old, err := resolve(out)
	if err != nil {
		return err
	}
	for _, input := range inputs {
		if info, err := os.Stat(input); err == nil && old != nil && os.SameFile(info, old) {
			return fault.Inputf("%s: the output would overwrite the input %s; choose another name", out, input)
		}
	}
	f, err := createBeside(target)
	if err != nil {
		return unwritable(out, err)
	}
	return failed(out, errors.Join(f.Close(), os.Remove(f.Name())))
}

// Cause strips the operation and path from an error of package os, for
// messages that name the file themselves.
func Cause(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return e.Err
	}
	if e, ok := errors.AsType[*os.LinkError](err); ok {
		return e.Err
	}
	return err
}

// Follow returns the path that a dangling link leads to, and any other as it is.
func Follow(path string) string {
	const mostLinks = 255
	for range mostLinks {
		next, err := os.Readlink(path)
		if err != nil {
			break
		}
		// Neither path is cleaned, since ".." after a link is not the folder before it.
		if from, _ := filepath.Split(path); !filepath.IsAbs(next) {
			next = from + next
		}
		dir, name := filepath.Split(next)
		if path = next; dir != "" {
			if dir, err = filepath.EvalSymlinks(dir); err == nil {
				path = filepath.Join(dir, name)
			}
		}
	}
	return path
}

// resolve follows links to the file that path stands for. old is nil when
// there is none yet.
func resolve(path string) (target string, old fs.FileInfo, err error) {
	if path == "" {
		return "", nil, fault.Inputf("the output's name is empty; name a file")
	}
	old, err = os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return Follow(path), nil, nil
	case err != nil:
		return "", nil, unwritable(path, err)
	case old.IsDir():
		return "", nil, fault.Inputf("%s is a folder; name a file to write", path)
	case !old.Mode().IsRegular():
		return "", nil, fault.Inputf("%s is a device or a pipe; name a file to write", path)
	case old.Mode().Perm()&0o222 == 0:
		return "", nil, fault.Inputf("%s is read-only; choose another name", path)
	}
	if target, err = filepath.EvalSymlinks(path); err != nil {
		return "", nil, unwritable(path, err)
	}
	return target, old, nil
}

// createBeside differs from os.CreateTemp in leaving permissions to the umask.
func createBeside(target string) (*os.File, error) {
	name := filepath.Join(filepath.Dir(target), fmt.Sprintf(".splista-%016x.tmp", rand.Uint64()))
	return os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

func commit(f *os.File, target string) error {
	if err := f.Sync(); err != nil {
		return err
	}
	if err := f.Close(); err != nil { // Windows renames no open file
		return err
	}
	return replace(f.Name(), target)
}

func unwritable(path string, err error) error {
	dir := filepath.Dir(Follow(path))
	if _, err := os.Stat(dir); errors.Is(err, fs.ErrNotExist) {
		return fault.Inputf("cannot write %s: the folder %s does not exist; create it first", path, dir)
	}
	return fault.Input(failed(path, err))
}

func failed(path string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write %s: %w", path, Cause(err))
}

// namedWriter reports errors under the target's name, not the temporary one.
type namedWriter struct {
	io.Writer
	path string
}

func (w namedWriter) Write(p []byte) (int, error) {
	n, err := w.Writer.Write(p)
	return n, failed(w.path, err)
}
