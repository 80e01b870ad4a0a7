package arrayfile

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/mat"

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

// gridChunk is how many numbers are read at a time.
const gridChunk = 1 << 15

// read fills dst with the numbers from a row and column on.
func (g *grid) read(dst []float64, row, col int) error {
	at := g.offset + (int64(row)*int64(g.cols)+int64(col))*int64(g.number.Size)
	for chunk := range slices.Chunk(dst, gridChunk) {
		size := len(chunk) * g.number.Size
		if len(g.raw) < size {
			g.raw = make([]byte, size)
		}
		if _, err := g.r.ReadAt(g.raw[:size], at); err != nil {
			return array.Damaged(err)
		}
		g.number.Decode(chunk, g.raw)
		at += int64(size)
	}
	return nil
}

// readRows fills block with the rows from the first on.
func (g *grid) readRows(block *mat.Dense, first int) error {
	return g.read(block.RawMatrix().Data, first, 0)
}

// readColumns fills the rows of block with the columns from the first on. If
// those are all, as a recording's channels are, it reads many rows at a time.
func (g *grid) readColumns(block *mat.Dense, first int) error {
	count, length := block.Dims()
	rows := 1
	if count == g.cols {
		rows = max(1, gridChunk/count)
	}
	chunk := make([]float64, rows*count)
	for from := 0; from < length; from += rows {
		chunk = chunk[:min(rows, length-from)*count]
		if err := g.read(chunk, from, first); err != nil {
			return err
		}
		for i, v := range chunk {
			block.Set(i%count, from+i/count, v)
		}
	}
	return nil
}
