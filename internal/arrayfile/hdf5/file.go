// Package hdf5 reads numeric datasets from the HDF5 files that MATLAB and h5py
// write. What it does not read it refuses by name, and it opens no other file.
//
// The names of structures are those of the HDF5 File Format Specification,
// version 3.
package hdf5

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/splista/splista/internal/arrayfile/array"
)

const signature = "\x89HDF\r\n\x1a\n"

// file is an open HDF5 file. Its addresses count from the superblock.
type file struct {
	r                       io.ReaderAt
	size                    uint64
	addressSize, lengthSize int
	root                    *Object
	objects                 map[uint64]*Object

	// allowance is how many more bytes of structures may be read. A sound file
	// needs each once, so this ends every cycle among them.
	allowance uint64
}

// Is reports whether r is an HDF5 file.
func Is(r io.ReaderAt, size int64) bool { return findSuperblock(r, size) >= 0 }

// findSuperblock looks past a user block, whose size is a power of two.
func findSuperblock(r io.ReaderAt, size int64) int64 {
	var start [len(signature)]byte
	for at := int64(0); at < size; at = max(512, 2*at) {
		if n, _ := r.ReadAt(start[:], at); string(start[:n]) == signature {
			return at
		}
	}
	return -1
}

// Open returns the root group of a file.
func Open(r io.ReaderAt, size int64) (*Object, error) {
	base := findSuperblock(r, size)
	if base < 0 {
		return nil, damaged("it has no HDF5 superblock")
	}
	f := &file{r: io.NewSectionReader(r, base, size-base), size: uint64(size - base), objects: map[uint64]*Object{}}
	f.allowance = 4*f.size + 1<<20
	root, err := f.readSuperblock()
	if err != nil {
		return nil, err
	}
	f.root, err = f.object(root)
	return f.root, err
}

// readSuperblock returns the address of the root group.
func (f *file) readSuperblock() (root uint64, err error) {
	c := f.read(0, min(f.size, 128))
	whole := c.data
	c.skip(len(signature))
	version := c.int(1)
	if version > 3 {
		return 0, unsupported(fmt.Sprintf("superblock version %d", version))
	}
	if version < 2 {
		c.skip(4)
	}
	f.addressSize, f.lengthSize = c.int(1), c.int(1)
	if sizes := []int{2, 4, 8}; !slices.Contains(sizes, f.addressSize) || !slices.Contains(sizes, f.lengthSize) {
		return 0, cmp.Or(c.err, damaged("its superblock is malformed"))
	}
	c.skip([]int{9, 13, 1, 1}[version]) // sizes of nodes, and flags
	base, _, end := c.address(), c.address(), c.address()
	if version < 2 {
		if driver := c.address(); driver != undefined {
			c.check(unsupported("a driver that spreads it over several files"))
		}
		c.length() // the root's name
		root = c.address()
	} else {
		root = c.address()
		c.verify(whole)
	}
	if end-base > f.size {
		c.check(array.ErrCutShort)
	}
	return root, c.err
}

// holds reports whether size bytes at an address lie in the file.
func (f *file) holds(address, size uint64) bool { return address <= f.size && size <= f.size-address }

// read returns a cursor on a structure. A failure is left in the cursor.
func (f *file) read(address, size uint64) *cursor {
	const maxStructure = 64 << 20
	c := &cursor{file: f}
	if !f.holds(address, size) || size > maxStructure {
		c.err = errOutside
	} else if c.err = f.spend(max(size, 16)); c.err == nil {
		c.data = make([]byte, size)
		if n, err := f.r.ReadAt(c.data, int64(address)); n < len(c.data) {
			c.check(array.Damaged(err))
		}
	}
	return c
}

// spend takes size bytes off the allowance.
func (f *file) spend(size uint64) error {
	if size > f.allowance {
		return damaged("its structures overlap, or refer to each other in a circle")
	}
	f.allowance -= size
	return nil
}

// readSigned is read for a structure that starts with a signature and a byte for
// its version or type. The cursor is past both.
func (f *file) readSigned(sign string, address, size uint64) *cursor {
	return f.read(address, size).expect(sign)
}

// readChecked is read for size bytes that are followed by their checksum.
func (f *file) readChecked(address, size uint64) *cursor {
	c := f.read(address, min(size, f.size)+4)
	whole := c.data
	body := c.bytes(len(whole) - 4)
	if c.verify(whole); c.err == nil {
		c.data = body
	}
	return c
}

var (
	errOutside   = damaged("an address points outside it")
	errMalformed = damaged("an HDF5 structure is malformed")
	errChecksum  = damaged("a checksum is wrong")
)

func damaged(why string) error { return array.Damaged(errors.New(why)) }

func unsupported(what string) error {
	return fmt.Errorf("the HDF5 file uses %s, which is not read; save the array again with h5py's defaults, or with numpy.save", what)
}
