package hdf5

import "cmp"

// walkTree visits the leaves of a version 1 B-tree, each with the key before it.
// A node must lie below the level given.
func (f *file) walkTree(address uint64, keySize, below int, visit func(key *cursor, child uint64) error) error {
	c := f.readSigned("TREE", address, 8)
	level, count := c.int(1), c.uint(2)
	if c.err != nil || level >= below {
		return cmp.Or(c.err, errMalformed)
	}
	c = f.read(address+uint64(8+2*f.addressSize), count*uint64(keySize+f.addressSize))
	for len(c.data) > 0 {
		key, child := c.part(keySize), c.address()
		if level > 0 {
			c.check(f.walkTree(child, keySize, level, visit))
		} else {
			c.check(visit(key, child))
		}
	}
	return c.err
}

// maxTreeDepth is far more than any B-tree needs.
const maxTreeDepth = 32

// tree2 is a version 2 B-tree.
type tree2 struct {
	file       *file
	recordSize int
	countSize  int   // bytes that count the records of a child
	totalSizes []int // by a child's depth, bytes that count all records under it
	visit      func(record *cursor) error
}

const nodePrefix = 6 // signature, version and type

// walkTree2 visits the records of a version 2 B-tree, in no special order.
func (f *file) walkTree2(address uint64, visit func(record *cursor) error) error {
	c := f.readChecked(address, uint64(18+f.addressSize+f.lengthSize)).expect("BTHD")
	c.skip(1)
	nodeSize, recordSize, depth := c.uint(4), c.uint(2), c.int(2)
	c.skip(2)
	root, count := c.address(), c.uint(2)
	if c.err != nil || recordSize == 0 || depth > maxTreeDepth {
		return cmp.Or(c.err, errMalformed)
	}
	if root == undefined {
		return nil
	}
	// The fields of a pointer are as wide as the fullest tree would need.
	room := nodeSize - nodePrefix - 4
	total := room / recordSize
	t := tree2{file: f, recordSize: int(recordSize), countSize: width(total), totalSizes: []int{0}, visit: visit}
	for d := range depth {
		pointer := uint64(t.pointerSize(d))
		most := (room - pointer) / (recordSize + pointer)
		total = (most+1)*total + most
		t.totalSizes = append(t.totalSizes, width(total))
	}
	return t.walk(root, count, depth)
}

func (t tree2) pointerSize(childDepth int) int {
	return t.file.addressSize + t.countSize + t.totalSizes[childDepth]
}

func (t tree2) walk(address, count uint64, depth int) error {
	if count > t.file.size {
		return errMalformed
	}
	sign, size := "BTLF", nodePrefix+count*uint64(t.recordSize)
	if depth > 0 {
		sign, size = "BTIN", size+(count+1)*uint64(t.pointerSize(depth-1))
	}
	c := t.file.readChecked(address, size).expect(sign)
	c.skip(1)
	for ; count > 0 && c.err == nil; count-- {
		c.check(t.visit(c.part(t.recordSize)))
	}
	for depth > 0 && len(c.data) > 0 {
		pointer := c.part(t.pointerSize(depth - 1))
		c.check(t.walk(pointer.address(), pointer.uint(t.countSize), depth-1))
	}
	return c.err
}
