package hdf5

import "math/bits"

// entryArray is a fixed or an extensible array, the two lists of chunks. Both keep
// their entries in data blocks, and cut a long block into pages.
type entryArray struct {
	file      *file
	entrySize uint64
	pageLen   uint64 // entries in a page
	visit     func(number uint64, entry *cursor) error
}

// prefix returns the bytes that start a block: a signature, a version, the kind
// of entry and the address of the array's header.
func (a entryArray) prefix() uint64 { return 6 + uint64(a.file.addressSize) }

// readBlock returns a cursor on size bytes after the prefix.
func (a entryArray) readBlock(sign string, address, size uint64) *cursor {
	c := a.file.readChecked(address, a.prefix()+size).expect(sign)
	c.skip(1 + a.file.addressSize)
	return c
}

// pages returns how many a data block of count entries has: none if it is short.
func (a entryArray) pages(count uint64) uint64 {
	if count <= a.pageLen {
		return 0
	}
	return (count-1)/a.pageLen + 1
}

// walkEntries visits count entries, which are numbered from first.
func (a entryArray) walkEntries(c *cursor, first, count uint64) error {
	for i := uint64(0); i < count && c.err == nil; i++ {
		c.check(a.visit(first+i, c.part(int(a.entrySize))))
	}
	return c.err
}

// walkPages is walkEntries for pages. Those that were written have a bit set in
// written, from the one given on.
func (a entryArray) walkPages(address, first, count uint64, written []byte, bit uint64) error {
	for page := range a.pages(count) {
		if i := bit + page; i/8 >= uint64(len(written)) {
			return errMalformed
		} else if written[i/8]<<(i%8)&0x80 == 0 {
			continue
		}
		n := min(a.pageLen, count-page*a.pageLen)
		c := a.file.readChecked(address+page*(a.pageLen*a.entrySize+4), n*a.entrySize)
		if err := a.walkEntries(c, first+page*a.pageLen, n); err != nil {
			return err
		}
	}
	return nil
}

// maxEntryBits keeps the sizes of blocks from overflowing.
const maxEntryBits = 48

func (f *file) walkFixedArray(address uint64, visit func(uint64, *cursor) error) error {
	c := f.readChecked(address, uint64(8+f.lengthSize+f.addressSize)).expect("FAHD")
	c.skip(1)
	a := entryArray{file: f, entrySize: c.uint(1), pageLen: 1 << min(c.uint(1), maxEntryBits), visit: visit}
	count, block := c.length(), c.address()
	if count>>maxEntryBits != 0 {
		c.check(errMalformed)
	}
	switch {
	case c.err != nil || block == undefined:
		return c.err
	case a.pages(count) == 0:
		return a.walkEntries(a.readBlock("FADB", block, count*a.entrySize), 0, count)
	}
	size := (a.pages(count) + 7) / 8
	if c = a.readBlock("FADB", block, size); c.err != nil {
		return c.err
	}
	return a.walkPages(block+a.prefix()+size+4, 0, count, c.data, 0)
}

// extensibleArray has its first entries in an index block, and the others in
// levels of data blocks. By turns, a level has blocks twice as long as the one
// before, or twice as many.
type extensibleArray struct {
	entryArray
	offsetSize uint64 // bytes after the prefix, except in the index block
}

func (f *file) walkExtensibleArray(address uint64, visit func(uint64, *cursor) error) error {
	c := f.readChecked(address, uint64(12+6*f.lengthSize+f.addressSize)).expect("EAHD")
	c.skip(1)
	entrySize, countBits, first, shortest, fewest, pageBits := c.uint(1), c.int(1), c.uint(1), c.uint(1), c.uint(1), c.int(1)
	c.skip(6 * f.lengthSize) // statistics
	index := c.address()
	levels, direct := 1+countBits-log2(shortest), 2*log2(fewest) // the index block lists the data blocks of direct levels
	if bits.OnesCount64(shortest) != 1 || bits.OnesCount64(fewest) != 1 || countBits > maxEntryBits || levels < direct {
		c.check(errMalformed)
	}
	if c.err != nil || index == undefined {
		return c.err
	}
	a := extensibleArray{entryArray{f, entrySize, 1 << min(pageBits, maxEntryBits), visit}, uint64(countBits+7) / 8}
	addresses := 2*(fewest-1) + uint64(levels-direct)
	c = a.readBlock("EAIB", index, first*entrySize+addresses*uint64(f.addressSize))
	c.check(a.walkEntries(c, 0, first))
	for level := 0; level < levels && c.err == nil; level++ {
		blocks, count := uint64(1)<<(level/2), shortest<<((level+1)/2)
		if level < direct {
			c.check(a.walkLevel(c, first, blocks, count, nil))
		} else if list := c.address(); list != undefined {
			c.check(a.walkSecondaryBlock(list, first, blocks, count))
		}
		first += blocks * count
	}
	return c.err
}

func (a extensibleArray) walkSecondaryBlock(address, first, blocks, count uint64) error {
	bitmap := blocks * ((a.pages(count) + 7) / 8)
	c := a.readBlock("EASB", address, a.offsetSize+bitmap+blocks*uint64(a.file.addressSize))
	c.skip(int(a.offsetSize))
	return a.walkLevel(c, first, blocks, count, c.bytes(toInt(bitmap)))
}

// walkLevel visits the data blocks, of count entries each, that c lists.
func (a extensibleArray) walkLevel(c *cursor, first, blocks, count uint64, written []byte) error {
	for i := uint64(0); i < blocks && c.err == nil; i++ {
		switch block, pages := c.address(), a.pages(count); {
		case block == undefined:
		case pages > 0:
			c.check(a.walkPages(block+a.prefix()+a.offsetSize+4, first+i*count, count, written, i*pages))
		default:
			entries := a.readBlock("EADB", block, a.offsetSize+count*a.entrySize)
			entries.skip(int(a.offsetSize))
			c.check(a.walkEntries(entries, first+i*count, count))
		}
	}
	return c.err
}
