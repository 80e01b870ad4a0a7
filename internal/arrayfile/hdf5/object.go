package hdf5

import (
	"fmt"

	"github.com/splista/splista/internal/arrayfile/array"
)

// The types of header messages.
const (
	dataspaceMessage     = 0x01
	linkInfoMessage      = 0x02
	datatypeMessage      = 0x03
	oldFillMessage       = 0x04
	fillMessage          = 0x05
	linkMessage          = 0x06
	externalFilesMessage = 0x07
	layoutMessage        = 0x08
	filtersMessage       = 0x0b
	attributeMessage     = 0x0c
	continuationMessage  = 0x10
	symbolTableMessage   = 0x11
)

// Object is a group, a dataset or a named type.
type Object struct {
	file     *file
	messages []message

	// Those of a group, once they have been read.
	links    []link
	children []Child
}

type message struct {
	kind   int
	shared bool // data says where the message is
	data   []byte
}

// IsGroup reports whether o has Children.
func (o *Object) IsGroup() bool { return o.has(symbolTableMessage) || o.has(linkInfoMessage) }

// IsDataset reports whether o has a Dataset.
func (o *Object) IsDataset() bool { return o.has(layoutMessage) }

// FileSize returns the bytes in the file that o lies in.
func (o *Object) FileSize() int64 { return int64(o.file.size) }

// object reads the header at an address, once however many links lead to it.
func (f *file) object(address uint64) (*Object, error) {
	if o, ok := f.objects[address]; ok {
		return o, nil
	}
	o := &Object{file: f}
	first, format := f.firstBlock(address)
	for blocks := []*cursor{first}; len(blocks) > 0; blocks = blocks[1:] {
		c := blocks[0]
		for len(c.data) >= format.kindSize+3+format.extra { // fewer bytes are a gap
			m := format.next(c)
			if m.kind == continuationMessage {
				blocks = append(blocks, format.continuation(&cursor{file: f, data: m.data}))
			} else if m.kind != 0 {
				o.messages = append(o.messages, m)
			}
		}
		if c.err != nil {
			return nil, c.err
		}
		if len(o.messages) > array.MaxMembers {
			return nil, unsupported(fmt.Sprintf("more than %d attributes on one object", array.MaxMembers))
		}
	}
	f.objects[address] = o
	return o, nil
}

// headerFormat is how the two versions of an object header differ.
type headerFormat struct {
	kindSize int // bytes in a message's type
	extra    int // bytes between its flags and its data
	signed   bool
}

// firstBlock returns a cursor on the first messages of an object header.
func (f *file) firstBlock(address uint64) (*cursor, headerFormat) {
	c := f.read(address, 6)
	if len(c.data) > 0 && c.data[0] == 1 {
		size := f.read(address+8, 4).uint(4)
		return f.read(address+16, size), headerFormat{kindSize: 2, extra: 3}
	}
	const ordered, thresholds, times = 1 << 2, 1 << 4, 1 << 5
	flags := c.expect("OHDR").uint(1)
	if c.err != nil {
		return c, headerFormat{}
	}
	format, prefix := headerFormat{kindSize: 1, signed: true}, uint64(6)
	if flags&ordered != 0 {
		format.extra = 2
	}
	if flags&thresholds != 0 {
		prefix += 4
	}
	if flags&times != 0 {
		prefix += 16
	}
	field := uint64(1) << (flags & 3)
	size := f.read(address+prefix, field).uint(int(field))
	c = f.readChecked(address, prefix+field+size)
	c.skip(int(prefix + field))
	return c, format
}

func (h headerFormat) next(c *cursor) message {
	const shared = 1 << 1
	kind, size, flags := c.int(h.kindSize), c.int(2), c.int(1)
	c.skip(h.extra)
	return message{kind: kind, shared: flags&shared != 0, data: c.bytes(size)}
}

func (h headerFormat) continuation(c *cursor) *cursor {
	address, size := c.address(), c.length()
	switch {
	case c.err != nil:
		return c
	case !h.signed:
		return c.file.read(address, size)
	}
	c = c.file.readChecked(address, size-4)
	if string(c.bytes(4)) != "OCHK" {
		c.check(errMalformed)
	}
	return c
}

func (o *Object) first(kind int) (message, bool) {
	for _, m := range o.messages {
		if m.kind == kind {
			return m, true
		}
	}
	return message{}, false
}

func (o *Object) has(kind int) bool {
	_, ok := o.first(kind)
	return ok
}

// message returns a cursor on the first message of a kind. It is empty if there
// is none.
func (o *Object) message(kind int) *cursor {
	m, _ := o.first(kind)
	c := &cursor{file: o.file, data: m.data}
	if !m.shared {
		return c
	}
	const inHeap = 1
	switch version, place := c.int(1), c.int(1); {
	case version == 1:
		c.skip(6 + o.file.lengthSize)
	case version > 3:
		c.check(unsupported(fmt.Sprintf("shared messages of version %d", version)))
	case version == 3 && place == inHeap:
		c.check(unsupported("a table of shared messages"))
	}
	owner, err := o.file.object(c.address())
	if err != nil || c.err != nil {
		c.check(err)
		return c
	}
	if m, _ = owner.first(kind); m.shared {
		c.check(errMalformed)
		return c
	}
	return &cursor{file: o.file, data: m.data}
}
