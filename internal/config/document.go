package config

import (
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"
	"go.yaml.in/yaml/v4"

	"github.com/splista/splista/internal/fault"
)

// Document is a config as it was written, with any overrides. The zero Document
// leaves every key at its default.
type Document struct {
	// Name is that of the preset or of the file, without its extension.
	Name string
	// Path is the file that was read; it is empty for a preset.
	Path string
	// Blank says that the file gives no key a value.
	Blank bool

	entries map[string]entry
	axes    []axis
}

// rank says who gave a value. A key that a higher rank makes meaningless is
// dropped, where within one rank that would be a mistake.
type rank int

const (
	written rank = iota + 1
	overridden
	swept
)

// origin is where values come from.
type origin struct {
	name string // of the file, preset or flag
	dir  string // that paths are relative to
	rank rank
}

// entry is the value of one key.
type entry struct {
	origin
	node *yaml.Node
	line int
}

// axis is a key that a sweep varies.
type axis struct {
	name   string
	values []entry
}

const sweepSection = "sweep"

func (e entry) errorf(format string, args ...any) error {
	where := e.name
	if e.name != setFlag {
		where += fmt.Sprintf(", line %d", e.line)
	}
	return fault.Inputf("%s: %s", where, fmt.Sprintf(format, args...))
}

// store parses the entry into the key's field.
func (e entry) store(k key) error {
	err := k.field.parse(e.node, e.dir)
	switch {
	case errors.Is(err, errNotAllowed):
		return e.errorf("%s is %s, but must be %s", k.name, describe(e.node), k.field.allowed())
	case err != nil:
		return e.errorf("%s: %v", k.name, err)
	}
	return nil
}

// canonical is the entry's value as a written config would have it.
func (e entry) canonical(name string) (string, error) {
	k, _ := defaults().lookup(name)
	if err := e.store(k); err != nil {
		return "", err
	}
	if text := k.field.text(); text != unset {
		return text, nil
	}
	return auto, nil
}

func describe(node *yaml.Node) string {
	const longest = 8
	switch {
	case node.Kind == yaml.ScalarNode:
		return fmt.Sprintf("%.60q", node.Value)
	case node.Kind == yaml.MappingNode:
		return "a mapping"
	case len(node.Content) > longest:
		return "a list of " + strconv.Itoa(len(node.Content))
	}
	return listText(items(node), func(item *yaml.Node) string {
		if item.Kind != yaml.ScalarNode {
			return "..."
		}
		return fmt.Sprintf("%.20s", strings.Join(strings.Fields(item.Value), " "))
	})
}

func scalar(text string) *yaml.Node {
	return &yaml.Node{Kind: yaml.ScalarNode, Value: text}
}

func isNull(node *yaml.Node) bool {
	return node.Kind == yaml.ScalarNode && node.Style == 0 && slices.Contains([]string{"", "~", "null"}, strings.ToLower(node.Value))
}

// add takes in the value of a key, a section or the sweep.
func (d *Document) add(name string, e entry) error {
	inner, inSweep := strings.CutPrefix(name, sweepSection+".")
	_, isKey := defaults().lookup(inner)
	switch {
	case isKey && inSweep:
		return d.addAxis(inner, e)
	case isKey:
		return d.addKey(name, e)
	case name != sweepSection && keysOf(inner) == nil:
		return e.errorf("unknown key %.60q; did you mean %s?", name, strings.TrimSuffix(name, inner)+nearest(inner))
	case isNull(e.node):
		if name == sweepSection && e.rank > written {
			d.axes = nil
		}
		return nil
	case e.node.Kind == yaml.MappingNode:
		return d.addAll(name+".", e)
	case name == sweepSection:
		return e.errorf("sweep must map keys to lists, as in {operator.rate: [0.5, 0.7]}")
	case slices.Contains(keysOf(name), name+".file") && filepath.Ext(word(e.node)) != "":
		return e.errorf("%s is a section: give a file as %s.file", name, name)
	}
	return e.errorf("%s is a section: give one of its keys, such as %s", name, keysOf(inner)[0])
}

func (d *Document) addAll(prefix string, mapping entry) error {
	for pair := range slices.Chunk(items(mapping.node), 2) {
		if err := d.add(prefix+word(pair[0]), entry{mapping.origin, pair[1], pair[0].Line}); err != nil {
			return err
		}
	}
	return nil
}

func (d *Document) addKey(name string, e entry) error {
	if first, ok := d.entries[name]; ok && e.rank == written {
		return e.errorf("%s is given twice, first on line %d", name, first.line)
	}
	if e.rank > written {
		d.dropAxis(name)
	}
	if isNull(e.node) {
		delete(d.entries, name)
		return nil
	}
	if d.entries == nil {
		d.entries = map[string]entry{}
	}
	d.entries[name] = e
	_, err := e.canonical(name)
	return err
}

func (d *Document) addAxis(name string, list entry) error {
	if d.dropAxis(name) && list.rank == written {
		return list.errorf("sweep.%s is given twice", name)
	}
	if isNull(list.node) {
		return nil
	}
	if n := len(list.node.Content); list.node.Kind != yaml.SequenceNode || n == 0 || n > maxSweepPoints {
		return list.errorf("sweep.%s must be a list of 1 to %d values in square brackets", name, maxSweepPoints)
	}
	a := axis{name: name}
	for _, node := range items(list.node) {
		e := entry{origin{list.name, list.dir, swept}, node, list.line}
		if _, err := e.canonical(name); err != nil {
			return err
		}
		a.values = append(a.values, e)
	}
	d.axes = append(d.axes, a)
	return nil
}

// dropAxis stops the sweep from varying a key, and reports whether it did.
func (d *Document) dropAxis(name string) bool {
	before := len(d.axes)
	d.axes = slices.DeleteFunc(d.axes, func(a axis) bool { return a.name == name })
	return len(d.axes) < before
}

// Overridden lists the keys that Set gave a value, in sorted order.
func (d *Document) Overridden() []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(d.entries)), func(name string) bool {
		return d.entries[name].rank != overridden
	})
}

func keysOf(section string) []string {
	var names []string
	for _, k := range defaults().schema() {
		if strings.HasPrefix(k.name, section+".") {
			names = append(names, k.name)
		}
	}
	return names
}

// nearest returns the key or section that is most like name. A key in the
// wrong section, or in none, counts as one slip.
func nearest(name string) string {
	name = fmt.Sprintf("%.60s", strings.ToLower(name))
	leaf := func(s string) string { return s[strings.LastIndex(s, ".")+1:] }
	best, least := sweepSection, levenshtein.ComputeDistance(name, sweepSection)
	for _, k := range defaults().schema() {
		section, _, _ := strings.Cut(k.name, ".")
		for _, candidate := range []string{section, k.name} {
			// An abbreviation is near, however much it leaves out.
			if len(leaf(name)) > 2 && strings.HasPrefix(candidate, name) && least > 1 {
				best, least = candidate, 1
			}
			distance := min(levenshtein.ComputeDistance(name, candidate), 1+2*levenshtein.ComputeDistance(leaf(name), leaf(candidate)))
			if distance < least {
				best, least = candidate, distance
			}
		}
	}
	return best
}
