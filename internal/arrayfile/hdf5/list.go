package hdf5

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/splista/splista/internal/arrayfile/array"
)

// List returns what the root group holds, with arrays as h5py reads them.
func List(r io.ReaderAt, size int64) ([]array.Node, error) {
	root, err := Open(r, size)
	if err != nil {
		return nil, err
	}
	return root.nodes(nil)
}

// nodes lists a group, which lies in those above.
func (o *Object) nodes(above []*Object) ([]array.Node, error) {
	above = append(slices.Clip(above), o)
	children, err := o.Children()
	if err != nil {
		return nil, err
	}
	nodes := make([]array.Node, len(children))
	for i, child := range children {
		if slices.Contains(above, child.Object) {
			child.Object, child.Link = nil, "a link back to its own group"
		}
		if nodes[i], err = child.node(above); err != nil {
			return nil, err
		}
	}
	return nodes, nil
}

// Node returns c as h5py sees it.
func (c Child) Node() (array.Node, error) { return c.node(nil) }

func (c Child) node(above []*Object) (array.Node, error) {
	m, o := array.Member{Name: c.Name, NotData: c.Link}, c.Object
	switch {
	case o == nil:
		return array.Refused(m, fmt.Errorf("%.60q is %s, which is not followed; name the file and the dataset that hold the numbers", c.Name, c.Link)), nil
	case o.IsGroup():
		if _, ok := o.Attribute("OCTAVE_NEW_FORMAT"); ok { // whose matrices would be read transposed
			return array.Node{}, errors.New("a file from Octave's save -hdf5, which is not read; save it with -v7")
		}
		m.NotData = array.Group
		return array.Node{Member: m, Parts: func() ([]array.Node, error) { return o.nodes(above) }}, nil
	case !o.IsDataset():
		m.NotData = "a named type"
		return array.Node{Member: m}, nil
	}
	d, err := o.Dataset()
	if err != nil {
		return array.Node{}, err
	}
	m.Shape, m.NotData = d.Shape, d.NotData()
	return array.Node{Member: m, Read: d.Read}, nil
}
