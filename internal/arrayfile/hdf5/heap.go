package hdf5

import (
	"cmp"
	"math/bits"
	"slices"
)

// fractalHeap holds the links of a large group in the newer format. Its blocks
// form a table whose rows double in size.
type fractalHeap struct {
	file                *file
	columns             uint64
	firstSize, lastSize uint64 // of blocks that hold objects; larger ones are tables
	offsetSize          int
	checked             bool
	blocks              []heapBlock // by offset
}

type heapBlock struct {
	offset uint64
	data   []byte
}

func (f *file) readFractalHeap(address uint64) (*fractalHeap, error) {
	const checkedBlocks = 1 << 1
	c := f.read(address, uint64(26+12*f.lengthSize+3*f.addressSize))
	whole := c.data
	c.expect("FRHP").skip(2)
	if filters := c.int(2); filters > 0 {
		return nil, unsupported("a compressed group")
	}
	h := &fractalHeap{file: f, checked: c.int(1)&checkedBlocks != 0}
	c.skip(4 + 10*f.lengthSize + 2*f.addressSize) // statistics and free space
	h.columns, h.firstSize, h.lastSize, h.offsetSize = c.uint(2), c.length(), c.length(), (c.int(2)+7)/8
	c.skip(2)
	root, rows := c.address(), c.int(2)
	c.verify(whole)
	switch {
	case c.err != nil:
		return nil, c.err
	case bits.OnesCount64(h.columns) != 1 || bits.OnesCount64(h.firstSize) != 1 || log2(h.firstSize)+log2(h.columns)+rows > 62:
		return nil, errMalformed
	case root == undefined:
		return h, nil
	case rows == 0:
		return h, h.readBlock(root, 0, h.firstSize)
	}
	return h, h.readTable(root, 0, rows)
}

// prefix returns the bytes at the start of every block and table.
func (h *fractalHeap) prefix() int { return 5 + h.file.addressSize + h.offsetSize }

func (h *fractalHeap) readBlock(address, offset, size uint64) error {
	c := h.file.read(address, size)
	whole := c.data
	c.expect("FHDB").skip(h.prefix() - 5)
	if h.checked { // the sum covers the whole block, with zeros in its own place
		field := c.data
		sum := c.uint(4)
		if clear(field[:min(4, len(field))]); sum != uint64(lookup3(whole)) {
			c.check(errChecksum)
		}
	}
	h.blocks = append(h.blocks, heapBlock{offset, whole})
	return c.err
}

func (h *fractalHeap) readTable(address, offset uint64, rows int) error {
	if rows < 1 {
		return errMalformed
	}
	c := h.file.readChecked(address, uint64(h.prefix())+uint64(rows*h.file.addressSize)*h.columns)
	c.expect("FHIB").skip(h.prefix() - 5)
	for i := uint64(0); len(c.data) > 0; i++ {
		size := h.firstSize << (max(i/h.columns, 1) - 1)
		switch child := c.address(); {
		case child == undefined:
		case size <= h.lastSize:
			c.check(h.readBlock(child, offset, size))
		default: // which has fewer rows than this table
			c.check(h.readTable(child, offset, min(rows-1, log2(size)-log2(h.firstSize*h.columns)+1)))
		}
		offset += size
	}
	return c.err
}

// object returns a cursor on the object that a heap ID names.
func (h *fractalHeap) object(id *cursor) *cursor {
	const managed, tiny = 0, 2
	switch first := id.int(1); first >> 4 {
	case managed:
	case tiny:
		return id.part(first&0xf + 1)
	default:
		id.check(unsupported("a very long name"))
	}
	offset := id.uint(h.offsetSize)
	size := id.int(len(id.data))
	next, _ := slices.BinarySearchFunc(h.blocks, offset, func(b heapBlock, at uint64) int { return cmp.Compare(b.offset, at) })
	if next == 0 { // no object starts where its block does
		id.check(errMalformed)
	}
	if id.err != nil {
		return id
	}
	block := h.blocks[next-1]
	c := &cursor{file: h.file, data: block.data}
	c.skip(toInt(offset - block.offset))
	return c.part(size)
}
