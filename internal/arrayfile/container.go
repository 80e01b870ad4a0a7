package arrayfile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/splista/splista/internal/arrayfile/array"
	"github.com/splista/splista/internal/arrayfile/hdf5"
	"github.com/splista/splista/internal/arrayfile/matfile"
	"github.com/splista/splista/internal/arrayfile/npz"
)

var errNoArrays = errors.New("the file holds no arrays")

// containers lists the formats that hold named arrays.
var containers = map[format]func(r io.ReaderAt, size int64) ([]array.Node, error){
	npzFormat:  npz.List,
	matFormat:  matfile.List,
	hdf5Format: hdf5.List,
}

func (in *input) isContainer() bool { return containers[in.format] != nil }

// others lists the arrays of a file besides the one that spec names, as far as
// they can be read.
func others(spec string) []array.Node {
	in, err := open(spec, nil)
	if err != nil {
		return nil
	}
	defer in.file.Close() //nolint:errcheck // only read
	if !in.isContainer() {
		return nil
	}
	nodes, _ := containers[in.format](in.file, in.size)
	return slices.DeleteFunc(nodes, func(n array.Node) bool { return n.Name == in.name })
}

// find returns the array of a container that was named. With no name, or that of
// a struct, cell or group, it returns the only numeric array in there.
func (in *input) find() (array.Node, error) {
	if in.found.Read != nil {
		return in.found, nil
	}
	top, err := containers[in.format](in.file, in.size)
	if err != nil {
		return array.Node{}, err
	}
	if len(top) == 0 {
		return array.Node{}, errNoArrays
	}
	node, err := descend(array.Node{Parts: func() ([]array.Node, error) { return top, nil }}, in.name)
	if err == nil && node.Parts != nil {
		node, err = in.onlyArray(node)
	}
	if err == nil && node.Read == nil {
		err = fmt.Errorf("%.60q is not numeric (%s); save the matrix as a variable of its own", node.Name, node.NotData)
	}
	in.found = node
	return node, err
}

func isNumeric(n array.Node) bool { return n.NotData == "" }

func (in *input) onlyArray(parent array.Node) (array.Node, error) {
	nearest, err := partsOf(parent)
	if err != nil {
		return array.Node{}, err
	}
	// A variable is preferred to what lies in structs beside it. HDF5's groups
	// are only folders, so there all datasets count alike.
	nodes := nearest
	if in.format == hdf5Format || count(nearest, isNumeric) != 1 {
		nodes, err = flatten(nearest)
	}
	first := slices.IndexFunc(nodes, isNumeric)
	switch {
	case first < 0 && err != nil:
		return array.Node{}, err
	case first < 0 && len(nodes) == 1 && nodes[0].Parts == nil:
		return nodes[0], nil // which says best why it is not read
	case first < 0:
		return array.Node{}, fmt.Errorf("%s holds no numeric array, only %s", title(parent), list(nodes))
	case count(nodes, isNumeric) > 1:
		return array.Node{}, fmt.Errorf("%s holds several arrays: %s; name one, as in %s:%s",
			title(parent), list(nodes), in.file.Name(), printable(nodes[first].Name))
	case len(nodes) > 1:
		in.note(fmt.Sprintf("read %s and skipped %s", printable(nodes[first].Name), list(slices.Concat(nodes[:first], nodes[first+1:]))))
	}
	return nodes[first], nil
}

func count(nodes []array.Node, is func(array.Node) bool) (n int) {
	for _, node := range nodes {
		if is(node) {
			n++
		}
	}
	return n
}

func title(n array.Node) string { return cmp.Or(printable(n.Name), "the file") }

func list(nodes []array.Node) string {
	const most = 20
	var items []string
	for _, n := range nodes[:min(len(nodes), most)] {
		items = append(items, fmt.Sprintf("%s (%s)", printable(n.Name), cmp.Or(n.NotData, n.Shape.String())))
	}
	if len(nodes) > most {
		items = append(items, fmt.Sprintf("and %d more", len(nodes)-most))
	}
	return cmp.Or(strings.Join(items, ", "), "nothing")
}

// printable keeps a file's own text from breaking or steering a terminal.
func printable(name string) string {
	if len(name) > 100 || strconv.Quote(name) != `"`+name+`"` {
		return fmt.Sprintf("%.100q", name)
	}
	return name
}
