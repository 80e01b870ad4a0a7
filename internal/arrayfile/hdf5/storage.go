package hdf5

import (
	"errors"
	"fmt"
	"slices"

	"github.com/splista/splista/internal/arrayfile/array"
)

// The classes of layouts.
const (
	compact = iota
	contiguous
	chunked
	virtual
)

// storage is where a dataset's elements lie. What is not chunked is one chunk.
type storage struct {
	*Dataset
	chunkShape array.Shape
	chunks     []chunk
	inHeader   []byte // the only chunk of a compact dataset
	stored     uint64 // bytes in all chunks
	filters    []filter
	rawEdges   bool   // chunks that reach past the dataset are not filtered
	fill       []byte // the element where no chunk was written; nil for zero
}

type chunk struct {
	cell          int // in the row-major grid of chunks
	address, size uint64
	skipped       uint64 // a bit for each filter that was not applied
}

// storage finds the chunks, and refuses a dataset that is beyond the limits.
func (d *Dataset) storage() (*storage, error) {
	s, values := &storage{Dataset: d, chunkShape: d.Shape}, d.Shape.Values(d.IsComplex())
	if d.object.has(externalFilesMessage) {
		return nil, errors.New("the dataset's numbers are stored in external files, which are never opened; save them in this file")
	}
	if values > 0 && values <= array.MaxValues {
		if err := s.readLayout(d.object.message(layoutMessage)); err != nil {
			return nil, err
		}
	}
	if err := array.CheckSize(values, int64(s.stored)); err != nil {
		return nil, fmt.Errorf("the dataset is %s: %w", d.Shape, err)
	}
	if err := array.CheckSize(s.chunkShape.Values(d.IsComplex()), int64(s.stored)); err != nil {
		return nil, fmt.Errorf("the dataset's chunks are %s: %w", s.chunkShape, err)
	}
	return s, s.readFill()
}

func (s *storage) readLayout(c *cursor) error {
	version := c.int(1)
	if version < 3 {
		return s.readOldLayout(c)
	}
	switch class := c.int(1); {
	case version > 5:
		return unsupported(fmt.Sprintf("a layout of version %d", version))
	case class == compact:
		s.inHeader = c.bytes(c.int(2))
	case class == contiguous:
		c.check(s.addWhole(c.address()))
	case class == chunked && version == 3:
		rank, tree := c.int(1), c.address()
		if s.readChunking(c, rank, 4); c.err == nil {
			return s.listTree(tree)
		}
	case class == chunked:
		return s.listIndex(c)
	case class == virtual:
		return errors.New("a virtual dataset, whose sources are never opened; name a source, or save a copy of the numbers")
	default:
		return errMalformed
	}
	return c.err
}

// readOldLayout reads versions 1 and 2, which the first v7.3 files have.
func (s *storage) readOldLayout(c *cursor) error {
	rank, class := c.int(1), c.int(1)
	switch c.skip(5); class {
	case compact:
		c.skip(4 * rank)
		s.inHeader = c.bytes(c.int(4))
	case contiguous:
		c.check(s.addWhole(c.address()))
	case chunked:
		tree := c.address()
		if s.readChunking(c, rank, 4); c.err == nil {
			return s.listTree(tree)
		}
	default:
		return errMalformed
	}
	return c.err
}

func (s *storage) addWhole(address uint64) error {
	return s.add(make([]uint64, len(s.Shape)), chunk{address: address, size: s.chunkSize()})
}

// readChunking reads the shape of a chunk, whose last axis is an element's bytes,
// and the filters.
func (s *storage) readChunking(c *cursor, rank, fieldSize int) {
	s.chunkShape = make(array.Shape, len(s.Shape))
	for i := range s.chunkShape {
		s.chunkShape[i] = c.int(fieldSize)
	}
	if c.int(fieldSize) != s.element.size || rank != len(s.Shape)+1 || rank < 2 || slices.Contains(s.chunkShape, 0) {
		c.check(errMalformed)
	}
	if s.object.has(filtersMessage) && c.err == nil {
		s.filters, c.err = readFilters(s.object.message(filtersMessage))
	}
}

// chunkSize returns the bytes of a chunk without its filters.
func (s *storage) chunkSize() uint64 {
	return uint64(array.Shape{s.chunkShape.Len(), s.element.size}.Len())
}

// cells returns how many chunks cover the dataset along an axis.
func (s *storage) cells(axis int) int { return (s.Shape[axis]-1)/s.chunkShape[axis] + 1 }

// add takes the chunk at a place in the grid of chunks.
func (s *storage) add(place []uint64, c chunk) error {
	if c.address == undefined {
		return nil
	}
	for axis, i := range place {
		if i >= uint64(s.cells(axis)) {
			return nil // the dataset has shrunk
		}
		c.cell = c.cell*s.cells(axis) + int(i)
	}
	f := s.object.file
	if s.stored += c.size; !f.holds(c.address, c.size) || c.size == 0 || s.stored > f.size {
		return errOutside
	}
	s.chunks = append(s.chunks, c)
	return nil
}

func (s *storage) readFill() error {
	const hasValue = 1 << 5
	c, defined := s.object.message(oldFillMessage), s.object.has(oldFillMessage)
	if s.object.has(fillMessage) {
		c = s.object.message(fillMessage)
		if version := c.int(1); version < 3 {
			c.skip(2) // when to allocate, and when to fill
			defined = c.int(1) != 0
		} else {
			defined = c.int(1)&hasValue != 0
		}
	}
	if defined && c.int(4) == s.element.size {
		s.fill = c.bytes(s.element.size)
	}
	return c.err
}
