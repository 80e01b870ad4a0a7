package matfile

import (
	"cmp"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/splista/splista/internal/arrayfile/array"
	"github.com/splista/splista/internal/arrayfile/hdf5"
)

// A v7.3 file is HDF5. A variable is a dataset with its axes in reverse, or a
// group for a struct or a sparse matrix, and attributes say which class it has.

var classesByName = map[string]string{
	"": "", "double": "", "single": "", "logical": "", "canonical empty": "",
	"int8": "", "int16": "", "int32": "", "int64": "", "uint8": "", "uint16": "", "uint32": "", "uint64": "",
	"char": "text", "cell": array.Cell, "struct": array.Struct, "function_handle": "function handle",
}

// notData says what o holds if that is not numbers, and is else empty.
func notData(o *hdf5.Object) string {
	class, _ := o.Attribute("MATLAB_class")
	if what, ok := classesByName[class.Text]; ok {
		return what
	}
	return "object"
}

func listHDF5(r io.ReaderAt, size int64) ([]array.Node, error) {
	root, err := hdf5.Open(r, size)
	if err != nil {
		return nil, err
	}
	children, err := root.Children()
	if err != nil {
		return nil, err
	}
	// MATLAB keeps the content of cells and objects in groups such as #refs#.
	return nodesOf(slices.DeleteFunc(slices.Clone(children), func(c hdf5.Child) bool { return strings.HasPrefix(c.Name, "#") }))
}

func nodesOf(children []hdf5.Child) (nodes []array.Node, err error) {
	nodes = make([]array.Node, len(children))
	for i, child := range children {
		if nodes[i], err = nodeOf(child); err != nil {
			return nil, err
		}
	}
	return nodes, nil
}

func nodeOf(c hdf5.Child) (array.Node, error) {
	if c.Object == nil || !c.Object.IsGroup() && !c.Object.IsDataset() {
		return c.Node()
	}
	m := array.Member{Name: c.Name, NotData: notData(c.Object)}
	if c.Object.IsDataset() {
		return datasetNode(m, c.Object)
	}
	if rows, ok := c.Object.Attribute("MATLAB_sparse"); ok {
		return sparseGroupNode(m, rows.Count, c.Object)
	}
	if m.NotData = cmp.Or(m.NotData, array.Struct); m.NotData != array.Struct {
		return array.Node{Member: m}, nil
	}
	return structNode(m, c.Object), nil
}

func reversed(shape array.Shape) array.Shape {
	shape = slices.Clone(shape)
	slices.Reverse(shape)
	return shape
}

func datasetNode(m array.Member, o *hdf5.Object) (array.Node, error) {
	d, err := o.Dataset()
	if err != nil {
		return array.Node{}, err
	}
	if empty, _ := o.Attribute("MATLAB_empty"); empty.Count != 0 { // the dataset holds the shape
		if m.Shape = emptyShape(d); m.NotData != "" {
			return array.Node{Member: m}, nil
		}
		return array.Refused(m, m.Shape.Check()), nil
	}
	switch m.Shape = reversed(d.Shape); {
	case m.NotData == array.Cell:
		return array.Node{Member: m, Parts: func() ([]array.Node, error) { return referred("", d) }}, nil
	case m.NotData != "":
		return array.Node{Member: m}, nil
	}
	m.NotData = d.NotData()
	return array.Node{Member: m, Read: d.ReadTransposed}, nil
}

func emptyShape(d *hdf5.Dataset) (shape array.Shape) {
	if d.Shape.Len() <= maxDims {
		sides, _ := d.Read() // the array is empty whatever they are
		for _, side := range sides.Data {
			shape = append(shape, int(max(0, min(side, math.MaxInt32))))
		}
	}
	if !slices.Contains(shape, 0) {
		return array.Shape{0, 0}
	}
	return shape
}

// referred returns what a dataset of references stands for, all under one name.
func referred(name string, d *hdf5.Dataset) ([]array.Node, error) {
	objects, err := d.References()
	if err != nil {
		return nil, err
	}
	children := make([]hdf5.Child, len(objects))
	for i, o := range objects {
		children[i] = hdf5.Child{Name: name, Object: o}
	}
	return nodesOf(children)
}

// structNode returns a struct, or a struct array. Each field of that is a dataset
// of references, which unlike a cell has no class.
func structNode(m array.Member, o *hdf5.Object) array.Node {
	fields, err := o.Children()
	if err != nil {
		return array.Node{Member: m, Parts: func() ([]array.Node, error) { return nil, err }}
	}
	if m.Shape = (array.Shape{1, 1}); len(fields) == 0 || column(fields[0]) == nil {
		return array.Node{Member: m, Parts: func() ([]array.Node, error) { return nodesOf(fields) }}
	}
	m.Shape, m.NotData = reversed(column(fields[0]).Shape), array.StructArray
	return array.Node{Member: m, Parts: func() ([]array.Node, error) { return structElements(fields, m.Shape.Len()) }}
}

// column returns the references of a struct array's field, or nil if it is not one.
func column(field hdf5.Child) *hdf5.Dataset {
	if field.Object == nil || notData(field.Object) != "" {
		return nil
	}
	if d, err := field.Object.Dataset(); err == nil && d.IsReferences() {
		return d
	}
	return nil
}

func structElements(fields []hdf5.Child, count int) ([]array.Node, error) {
	switch {
	case count > array.MaxMembers:
		return nil, array.ErrTooMany
	case count*(len(fields)+1) > maxParts:
		return nil, errTooManyParts
	}
	elements := make([][]array.Node, count)
	for _, field := range fields {
		d := column(field)
		if d == nil || d.Shape.Len() != count {
			return nil, damaged("the fields of a struct array differ in length")
		}
		values, err := referred(field.Name, d)
		if err != nil {
			return nil, err
		}
		for i, value := range values {
			elements[i] = append(elements[i], value)
		}
	}
	nodes := make([]array.Node, count)
	for i, values := range elements {
		nodes[i] = structOf(values)
	}
	return nodes, nil
}
