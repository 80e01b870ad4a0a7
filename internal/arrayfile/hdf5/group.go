package hdf5

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/splista/splista/internal/arrayfile/array"
)

// The kinds of links. Others are a program's own.
const (
	hardLink     = 0
	softLink     = 1
	externalLink = 64
)

const (
	maxName      = 4096
	maxSoftLinks = 16 // on the way to one object, as in the HDF5 library
)

type link struct {
	name    string
	kind    int
	address uint64 // of a hard link
	path    string // of a soft link
}

// Child is an entry of a group.
type Child struct {
	Name   string
	Object *Object // nil for a link that is not followed
	Link   string  // what that link is
}

// Children lists a group by name. The list is shared, and must not be changed.
func (o *Object) Children() ([]Child, error) {
	if o.children != nil {
		return o.children, nil
	}
	links, err := o.readLinks()
	if err != nil {
		return nil, err
	}
	children := make([]Child, len(links))
	for i, l := range links {
		hops := maxSoftLinks
		children[i].Name = l.name
		children[i].Object, err = o.follow(l, &hops)
		if end, ok := errors.AsType[deadEnd](err); ok {
			children[i].Link = string(end)
		} else if err != nil {
			return nil, err
		}
	}
	o.children = children
	return children, nil
}

// deadEnd is a link that is not followed.
type deadEnd string

func (d deadEnd) Error() string { return string(d) }

func (o *Object) follow(l link, hops *int) (*Object, error) {
	switch {
	case l.kind == hardLink:
		return o.file.object(l.address)
	case l.kind == externalLink:
		return nil, deadEnd("a link to another file")
	case l.kind != softLink:
		return nil, deadEnd("a user-defined link")
	case *hops == 0:
		return nil, deadEnd("a circle of links")
	}
	if *hops--; strings.HasPrefix(l.path, "/") {
		o = o.file.root
	}
	names := slices.DeleteFunc(strings.Split(l.path, "/"), func(name string) bool { return name == "" || name == "." })
	if len(names) > array.MaxDepth {
		return nil, deadEnd("a link that leads too deep")
	}
	for _, name := range names {
		links, err := o.readLinks()
		if err != nil {
			return nil, err
		}
		i, found := slices.BinarySearchFunc(links, link{name: name}, byName)
		if !found {
			return nil, deadEnd("a link to nothing")
		}
		if o, err = o.follow(links[i], hops); err != nil {
			return nil, err
		}
	}
	return o, nil
}

func byName(a, b link) int { return cmp.Compare(a.name, b.name) }

// readLinks returns the links by name. What is no group has none.
func (o *Object) readLinks() ([]link, error) {
	if o.links != nil || !o.IsGroup() {
		return o.links, nil
	}
	links, walk := []link{}, o.walkLinkMessages
	if o.has(symbolTableMessage) {
		walk = o.walkSymbolTable
	}
	err := walk(func(l link, err error) error {
		switch links = append(links, l); {
		case err != nil:
			return err
		case len(links) > array.MaxMembers:
			return array.ErrTooMany
		case len(l.name) > maxName || len(l.path) > maxName:
			return unsupported("a very long name")
		}
		return o.file.spend(uint64(len(l.name) + len(l.path))) // links may share one text
	})
	if err != nil {
		return nil, err
	}
	slices.SortFunc(links, byName)
	o.links = links
	return links, nil
}

// walkSymbolTable visits the links of a group in the older format.
func (o *Object) walkSymbolTable(visit func(link, error) error) error {
	f, table := o.file, o.message(symbolTableMessage)
	tree, heap := table.address(), f.readSigned("HEAP", table.address(), uint64(8+2*f.lengthSize+f.addressSize))
	heap.skip(3)
	size, _, address := heap.length(), heap.length(), heap.address()
	names := f.read(address, size)
	if err := cmp.Or(table.err, heap.err, names.err); err != nil {
		return err
	}
	nameAt := func(offset uint64) string { return text(names.data[min(offset, size):]) }
	return f.walkTree(tree, f.lengthSize, maxTreeDepth, func(_ *cursor, node uint64) error {
		const cachedSoftLink = 2
		head := f.readSigned("SNOD", node, 8)
		head.skip(1)
		c := f.read(node+8, head.uint(2)*uint64(f.lengthSize+f.addressSize+24))
		for c.check(head.err); len(c.data) > 0; {
			l := link{name: nameAt(c.length()), address: c.address()}
			if cache, scratch := c.part(8).int(4), c.part(16); cache == cachedSoftLink {
				l.kind, l.path = softLink, nameAt(scratch.uint(4))
			}
			c.check(visit(l, nil))
		}
		return c.err
	})
}

// walkLinkMessages visits the links of a group in the newer format, which has a
// few in its header, or many in a heap.
func (o *Object) walkLinkMessages(visit func(link, error) error) error {
	const ordered = 1 << 0
	c := o.message(linkInfoMessage)
	if _, flags := c.int(1), c.int(1); flags&ordered != 0 {
		c.skip(8)
	}
	address, tree := c.address(), c.address()
	for _, m := range o.messages {
		if m.kind == linkMessage && c.err == nil {
			c.check(visit(readLink(&cursor{file: o.file, data: m.data})))
		}
	}
	if c.err != nil || address == undefined {
		return c.err
	}
	heap, err := o.file.readFractalHeap(address)
	if err != nil {
		return err
	}
	return o.file.walkTree2(tree, func(record *cursor) error {
		record.skip(4) // the name's hash
		return visit(readLink(heap.object(record)))
	})
}

func readLink(c *cursor) (l link, err error) {
	const hasOrder, hasKind, hasEncoding = 1 << 2, 1 << 3, 1 << 4
	_, flags := c.int(1), c.int(1)
	if flags&hasKind != 0 {
		l.kind = c.int(1)
	}
	if flags&hasOrder != 0 {
		c.skip(8)
	}
	if flags&hasEncoding != 0 {
		c.skip(1)
	}
	l.name = string(c.bytes(c.int(1 << (flags & 3))))
	switch l.kind {
	case hardLink:
		l.address = c.address()
	case softLink:
		l.path = string(c.bytes(c.int(2)))
	}
	return l, c.err
}
