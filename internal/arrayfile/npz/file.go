// Package npz reads and writes NumPy's .npz format, a zip of .npy files. File
// picks one array from a user's file; Archive holds a whole file of our own.
//
// The arrays go through npyio, as package npy describes. The zip around them
// does not: npyio's always compresses, so that its bytes would depend on the
// version of Go, and it reads with no limits and does not verify checksums.
package npz

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/splista/splista/internal/arrayfile/array"
	"github.com/splista/splista/internal/arrayfile/npy"
	"github.com/splista/splista/internal/memory"
)

// Magic starts every .npz file that holds an array.
const Magic = "PK\x03\x04"

// maxHeaders bounds all headers together, which a zip bomb could make long.
const maxHeaders = 256 * array.MaxMembers

// File is an open .npz file.
type File struct {
	members []array.Member
	entries []*zip.File
	size    int64
}

// Open lists the arrays of an .npz file, reading only their headers.
func Open(r io.ReaderAt, size int64) (*File, error) {
	z, err := zip.NewReader(r, size)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // keys are not used as paths
		return nil, errors.New("not a whole .npz file; copy or save it again")
	}
	if len(z.File) > array.MaxMembers {
		return nil, fmt.Errorf("the file holds %d arrays, above the limit of %d", len(z.File), array.MaxMembers)
	}
	f, headers := &File{size: size}, int64(0)
	for _, entry := range z.File {
		name, ok := strings.CutSuffix(entry.Name, ".npy")
		if !ok || strings.HasPrefix(name, "__MACOSX/") {
			continue
		}
		err := visit(entry, func(h npy.Header, _ io.Reader) error {
			f.members = append(f.members, array.Member{Name: name, Shape: h.Shape, NotData: h.NotData()})
			if headers += h.Size; headers > maxHeaders {
				return fmt.Errorf("the headers so far are longer than the limit of %s", memory.Bytes(maxHeaders))
			}
			return nil
		})
		if err != nil {
			return nil, fmt.Errorf("array %.60q: %w", name, err)
		}
		f.entries = append(f.entries, entry)
	}
	if len(f.members) == 0 && len(z.File) > 0 {
		return nil, errors.New("a zip file with no NumPy arrays; save a workbook as CSV, and tensors with numpy.save")
	}
	return f, nil
}

// Members lists the arrays in the order of the file.
func (f *File) Members() []array.Member { return f.members }

// Read reads member i.
func (f *File) Read(i int) (a array.Array, err error) {
	entry := f.entries[i]
	err = visit(entry, func(h npy.Header, r io.Reader) error {
		a, err = h.Read(r, length(entry), int64(min(entry.CompressedSize64, uint64(f.size))))
		if err != nil {
			return err
		}
		return verify(r)
	})
	return a, err
}

// otherMethods are the ways of compressing that Python's zipfile has and Go's lacks.
var otherMethods = map[uint16]string{12: "bzip2", 14: "LZMA", 93: "Zstandard"}

// visit calls use with an entry's header and the data after it.
func visit(entry *zip.File, use func(npy.Header, io.Reader) error) error {
	if name, ok := otherMethods[entry.Method]; ok {
		return fmt.Errorf("compressed with %s, which is not read; load it in NumPy and save it with numpy.savez_compressed", name)
	}
	r, err := entry.Open()
	if err != nil {
		return array.Damaged(err)
	}
	defer r.Close() //nolint:errcheck // only read
	h, err := npy.ReadHeader(r)
	if err != nil {
		return err
	}
	return use(h, r)
}

func length(entry *zip.File) int64 { return int64(min(entry.UncompressedSize64, math.MaxInt64)) }

// verify reads past an entry's last byte, which is when its checksum is tested.
func verify(r io.Reader) error {
	if _, err := io.Copy(io.Discard, r); err != nil {
		return array.Damaged(err)
	}
	return nil
}
