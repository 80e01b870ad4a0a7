package array

import (
	"errors"
	"io/fs"
	"os"

	"github.com/splista/splista/internal/safefile"
)

// OpenFile opens a regular file for reading and returns its size. Its errors do
// not name the file.
func OpenFile(path string) (*os.File, int64, error) {
	info, err := os.Stat(path) // before opening, which blocks on a pipe
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, 0, notFoundError{}
	case err != nil:
		return nil, 0, safefile.Cause(err)
	case info.IsDir():
		return nil, 0, errors.New("a folder, not a file; name a file in it")
	case !info.Mode().IsRegular():
		return nil, 0, errors.New("a device or a pipe, not a file; save the data to a file first")
	case info.Size() == 0:
		return nil, 0, errors.New("the file is empty")
	}
	f, err := os.Open(path)
	return f, info.Size(), safefile.Cause(err)
}

// notFoundError reads the same on every system.
type notFoundError struct{}

func (notFoundError) Error() string { return "no such file; check the path" }
func (notFoundError) Unwrap() error { return fs.ErrNotExist }
