package matfile

import (
	"bytes"
	"fmt"
	"io"
	"slices"

	"github.com/splista/splista/internal/arrayfile/array"
)

// maxParts bounds the parts of one variable at all depths together.
const maxParts = 10 * array.MaxMembers

var errTooManyParts = fmt.Errorf("the variable has more parts than the limit of %d", maxParts)

func (v *variable) hasParts() bool { return v.class() == mxCell || v.class() == mxStruct }

// survey lists a struct or a cell to its full depth. It does so in one pass,
// since a compressed variable can only be read from its start.
type survey struct {
	place
	content *io.LimitedReader
	total   int64 // bytes of content
	room    int   // for more parts
}

// parts lists the outermost variable.
func (p place) parts() ([]array.Node, error) {
	r, err := p.content()
	if err != nil {
		return nil, err
	}
	if err := array.CheckSize(int(r.N/8), p.stored); err != nil {
		return nil, err
	}
	s := &survey{place: p, content: r, total: r.N, room: maxParts}
	v, err := newVariable(r, p.order)
	if err != nil {
		return nil, err
	}
	nodes, err := s.list(v, 1)
	if err != nil {
		return nil, err
	}
	return nodes, v.finish()
}

// list reads the parts of v, which lie at a depth.
func (s *survey) list(v *variable, depth int) ([]array.Node, error) {
	count, names := v.Shape.Len(), []string{""}
	if v.class() == mxStruct {
		var err error
		if names, err = v.fieldNames(); err != nil {
			return nil, err
		}
	}
	switch {
	case depth > array.MaxDepth:
		return nil, array.ErrTooDeep
	case count > array.MaxMembers || len(names) > array.MaxMembers:
		return nil, array.ErrTooMany
	case count*(len(names)+1) > s.room:
		return nil, errTooManyParts
	}
	s.room -= count * (len(names) + 1)
	var nodes []array.Node
	for range count {
		fields, err := s.next(v, names, depth)
		if err != nil {
			return nil, err
		}
		if v.NotData == array.StructArray {
			fields = []array.Node{structOf(fields)}
		}
		nodes = append(nodes, fields...)
	}
	return nodes, nil
}

// structOf returns one element of a struct array.
func structOf(fields []array.Node) array.Node {
	return array.Node{
		Member: array.Member{Shape: array.Shape{1, 1}, NotData: array.Struct},
		Parts:  func() ([]array.Node, error) { return fields, nil },
	}
}

// next reads one part of v for each name.
func (s *survey) next(v *variable, names []string, depth int) ([]array.Node, error) {
	nodes := make([]array.Node, len(names))
	for i, name := range names {
		e, err := v.next()
		if err != nil {
			return nil, err
		}
		if nodes[i], err = s.part(e, depth); err != nil {
			return nil, err
		}
		nodes[i].Name = name
	}
	return nodes, nil
}

func (s *survey) part(e element, depth int) (array.Node, error) {
	switch empty := (array.Shape{0, 0}); {
	case e.kind != miMatrix:
		return array.Node{}, errNoVariable
	case e.size == 0: // how [] is saved
		return array.Refused(array.Member{Shape: empty}, empty.Check()), nil
	}
	p := s.place
	p.start, p.length = s.total-s.content.N, int64(e.size)
	v, err := newVariable(&io.LimitedReader{R: e, N: p.length}, p.order)
	if err != nil {
		return array.Node{}, err
	}
	node := p.node(v)
	if v.hasParts() { // a flaw in one part leaves the others readable
		parts, err := s.list(v, depth+1)
		node.Parts = func() ([]array.Node, error) { return parts, err }
	}
	return node, nil
}

func (v *variable) fieldNames() ([]string, error) {
	const maxField = 2048 + 1 // the longest name that MATLAB allows, and its zero
	word, err := v.nextBytes(4)
	if err != nil {
		return nil, err
	}
	if len(word) != 4 || v.order.Uint32(word) > maxField {
		return nil, damaged("a struct's field names are malformed")
	}
	size := int(v.order.Uint32(word))
	table, err := v.nextBytes(size * (array.MaxMembers + 1))
	if err != nil {
		return nil, err
	}
	var names []string
	for name := range slices.Chunk(table, max(size, 1)) {
		name, _, _ = bytes.Cut(name, []byte{0})
		names = append(names, string(name))
	}
	return names, nil
}
