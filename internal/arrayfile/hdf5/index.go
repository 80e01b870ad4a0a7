package hdf5

import (
	"cmp"
	"fmt"
	"slices"
)

// listTree adds the chunks of a version 1 B-tree, the only index of older files.
func (s *storage) listTree(address uint64) error {
	if address == undefined {
		return nil
	}
	place := make([]uint64, len(s.Shape))
	return s.object.file.walkTree(address, 16+8*len(place), maxTreeDepth, func(key *cursor, child uint64) error {
		c := chunk{address: child, size: key.uint(4), skipped: key.uint(4)}
		for axis, side := range s.chunkShape {
			start := key.uint(8)
			if place[axis] = start / uint64(side); start%uint64(side) != 0 {
				return errMalformed
			}
		}
		return s.add(place, c)
	})
}

// The indexes of chunks in newer files.
const (
	singleIndex = iota + 1
	implicitIndex
	fixedIndex
	extensibleIndex
	treeIndex
)

// listIndex reads a chunked layout of version 4 or 5, and adds its chunks.
func (s *storage) listIndex(c *cursor) error {
	const rawEdges, filteredSingle = 1 << 0, 1 << 1
	flags, rank, fieldSize := c.int(1), c.int(1), c.int(1)
	s.readChunking(c, rank, fieldSize)
	s.rawEdges = flags&rawEdges != 0
	kind, first := c.int(1), chunk{size: s.chunkSize()}
	if kind == singleIndex && flags&filteredSingle != 0 {
		first.size, first.skipped = c.length(), c.uint(4)
	}
	c.skip(map[int]int{fixedIndex: 1, extensibleIndex: 5, treeIndex: 6}[kind]) // which the index says again
	if first.address = c.address(); c.err != nil || first.address == undefined {
		return c.err
	}
	f, place := s.object.file, make([]uint64, len(s.Shape))
	addEntry := func(number uint64, entry *cursor) error {
		next := s.readEntry(entry)
		return cmp.Or(entry.err, s.add(s.locate(place, number), next))
	}
	switch kind {
	case singleIndex:
		return s.add(place, first)
	case implicitIndex:
		return s.listRow(first)
	case fixedIndex:
		return f.walkFixedArray(first.address, addEntry)
	case extensibleIndex:
		return f.walkExtensibleArray(first.address, addEntry)
	case treeIndex:
		return f.walkTree2(first.address, func(record *cursor) error {
			entry := record.part(len(record.data) - 8*len(place))
			next := s.readEntry(entry)
			for axis := range place {
				place[axis] = record.uint(8)
			}
			return cmp.Or(entry.err, s.add(place, next))
		})
	}
	return unsupported(fmt.Sprintf("a chunk index of type %d", kind))
}

// readEntry reads a chunk's address and, if there are filters, its size and mask.
func (s *storage) readEntry(entry *cursor) chunk {
	c := chunk{address: entry.address(), size: s.chunkSize()}
	if len(entry.data) > 0 {
		c.size = entry.uint(len(entry.data) - 4)
		c.skipped = entry.uint(4)
	}
	return c
}

// listRow adds chunks that lie one after another.
func (s *storage) listRow(c chunk) error {
	place := make([]uint64, len(s.Shape))
	for number := uint64(0); s.locate(place, number)[0] < uint64(s.cells(0)); number++ {
		if !s.object.file.holds(c.address, c.size) || slices.Contains(s.maxShape, undefined) {
			return errOutside
		}
		if err := s.add(place, c); err != nil {
			return err
		}
		c.address += c.size
	}
	return nil
}

// locate sets place to that of the chunk with a number, and returns it. Chunks are
// numbered row by row over the largest shape, with an unlimited axis taken first.
func (s *storage) locate(place []uint64, number uint64) []uint64 {
	slowest := max(0, slices.Index(s.maxShape, undefined))
	for axis, limit := range slices.Backward(s.maxShape) {
		if axis != slowest {
			cells := (limit-1)/uint64(s.chunkShape[axis]) + 1
			place[axis], number = number%cells, number/cells
		}
	}
	place[slowest] = number
	return place
}
