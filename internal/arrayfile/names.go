package arrayfile

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/splista/splista/internal/arrayfile/array"
)

// Names lead into a container as they would in MATLAB or h5py: d.H, kernels{2},
// trials(3).y, scan/H.

// partsOf returns the parts of a node under their full names.
func partsOf(parent array.Node) ([]array.Node, error) {
	const maxPath = 1024 // since every part repeats it
	if len(parent.Name) > maxPath {
		return nil, fmt.Errorf("%s: the name is longer than the limit of %d bytes", title(parent), maxPath)
	}
	parts, err := parent.Parts()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", title(parent), err)
	}
	parts = slices.Clone(parts)
	for i := range parts {
		switch name := &parts[i].Name; parent.NotData {
		case array.Cell:
			*name = fmt.Sprintf("%s{%d}", parent.Name, i+1)
		case array.StructArray:
			*name = fmt.Sprintf("%s(%d)", parent.Name, i+1)
		default:
			*name = prefix(parent) + *name
		}
	}
	return parts, nil
}

// prefix returns what the full names of a node's named parts start with.
func prefix(parent array.Node) string {
	return parent.Name + map[string]string{array.Struct: ".", array.Group: "/"}[parent.NotData]
}

// descend returns the node that name leads to from the root of a file.
func descend(at array.Node, name string) (array.Node, error) {
	for rest := name; rest != ""; {
		parts, err := partsOf(at)
		if err != nil {
			return at, err
		}
		var found []array.Node
		if at.NotData == array.Cell || at.NotData == array.StructArray {
			found, rest = byNumber(parts, at.Shape, rest)
		} else {
			found, rest = byName(parts, at, rest)
		}
		switch {
		case len(found) > 1:
			return at, fmt.Errorf("the file holds %d arrays named %q; save it again with one", len(found), found[0].Name)
		case len(found) == 0 || rest != "" && found[0].Parts == nil:
			held, _ := flatten(parts) // what cannot be listed is shown whole
			return at, fmt.Errorf("there is no array %q; %s holds %s", name, title(at), list(held))
		}
		at = found[0]
	}
	return at, nil
}

// byName returns the parts with the longest name that path starts with, and the
// rest of path. A name may itself hold the marks that part the steps of a path.
func byName(parts []array.Node, parent array.Node, path string) (found []array.Node, rest string) {
	starts := []string{path, strings.TrimLeft(path, "/")}
	if parent.NotData == array.Struct { // which MATLAB also takes for an array of one
		starts = append(starts, strings.TrimPrefix(strings.TrimPrefix(path, "(1)"), "."))
	}
	skip := len(prefix(parent))
	for _, start := range starts {
		for _, part := range parts {
			after, ok := strings.CutPrefix(start, part.Name[skip:])
			switch {
			case !ok || after != "" && (after == start || !strings.ContainsAny(after[:1], "./{(")):
			case found == nil || len(after) < len(rest):
				found, rest = []array.Node{part}, after
			case len(after) == len(rest):
				found = append(found, part)
			}
		}
		if found != nil {
			break
		}
	}
	if rest == "/" {
		rest = ""
	}
	return found, rest
}

var subscripts = regexp.MustCompile(`^(?:\{([\d, ]+)\}|\(([\d, ]+)\))`)

// byNumber returns the part that path's first subscripts select, and the rest of
// path. They count from 1, and the last runs on through any further axes.
func byNumber(parts []array.Node, shape array.Shape, path string) (found []array.Node, rest string) {
	match := subscripts.FindStringSubmatch(path)
	if match == nil || len(parts) == 0 {
		return nil, ""
	}
	words := strings.Split(match[1]+match[2], ",")
	index, stride := 0, 1
	for axis, word := range words {
		side := len(parts) / stride
		if axis < min(len(words)-1, len(shape)) {
			side = shape[axis]
		}
		i, err := strconv.Atoi(strings.TrimSpace(word))
		if err != nil || i < 1 || i > side {
			return nil, ""
		}
		index, stride = index+(i-1)*stride, stride*side
	}
	return parts[index : index+1], path[len(match[0]):]
}

// flatten puts their parts in the place of structs, cells and groups. Those that
// are empty, flawed or beyond the limits stay, and the first flaw is returned.
func flatten(nodes []array.Node) (flat []array.Node, flaw error) {
	room := array.MaxMembers
	var walk func(nodes []array.Node, depth int)
	walk = func(nodes []array.Node, depth int) {
		room -= len(nodes)
		for _, n := range nodes {
			var parts []array.Node
			if n.Parts != nil && depth == array.MaxDepth {
				flaw = cmp.Or(flaw, array.ErrTooDeep)
			} else if n.Parts != nil && room >= 0 {
				var err error
				parts, err = partsOf(n)
				flaw = cmp.Or(flaw, err)
			}
			if len(parts) == 0 {
				flat = append(flat, n)
			}
			walk(parts, depth+1)
		}
	}
	walk(nodes, 0)
	return flat, flaw
}
