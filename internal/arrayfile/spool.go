package arrayfile

import (
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/splista/splista/internal/arrayfile/array"
	"github.com/splista/splista/internal/safefile"
)

// spool is a scratch file of float64 numbers, for what must not stay in memory.
type spool struct{ *os.File }

// newSpool makes one in dir, since the system's folder for them is often memory.
func newSpool(dir string) (spool, error) {
	f, err := os.CreateTemp(dir, ".splista-*.tmp")
	if err != nil {
		return spool{}, scratchError(dir, err)
	}
	// Where an open file can lose its name, not even kill -9 leaves it behind.
	_ = os.Remove(f.Name())
	return spool{f}, nil
}

func (s spool) Write(p []byte) (int, error) {
	n, err := s.File.Write(p)
	return n, scratchError(filepath.Dir(s.Name()), err)
}

func (s spool) WriteAt(p []byte, offset int64) (int, error) {
	n, err := s.File.WriteAt(p, offset)
	return n, scratchError(filepath.Dir(s.Name()), err)
}

func scratchError(dir string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write a scratch file in the folder %q: %w", dir, safefile.Cause(err))
}

func (s spool) discard() {
	_ = s.Close()
	_ = os.Remove(s.Name())
}

// grid is a row-major matrix of numbers in a file.
type grid struct {
	r      io.ReaderAt
	offset int64
	number array.Number
	cols   int
	raw    []byte
}

// read fills dst with the numbers from a row and column on.
func (g *grid) read(dst []float64, row, col int) error {
	if size := len(dst) * g.number.Size; len(g.raw) < size {
		g.raw = make([]byte, size)
	}
	at := g.offset + (int64(row)*int64(g.cols)+int64(col))*int64(g.number.Size)
	if _, err := g.r.ReadAt(g.raw[:len(dst)*g.number.Size], at); err != nil {
		return array.Damaged(err)
	}
	g.number.Decode(dst, g.raw)
	return nil
}
