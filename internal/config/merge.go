package config

import (
	"slices"

	"go.yaml.in/yaml/v4"
)

// maxMergedKeys is far above any section's, and keeps a small file from growing huge.
const maxMergedKeys = 200

// merger replaces YAML's merge keys, "<<", by the keys that they stand for.
type merger struct {
	source string
	done   map[*yaml.Node]bool
}

// expand goes in the order of the text, so an anchor is done before its aliases,
// unless it holds them.
func (m merger) expand(node *yaml.Node) error {
	for _, child := range node.Content {
		if err := m.expand(child); err != nil {
			return err
		}
	}
	if node.Kind != yaml.MappingNode {
		return nil
	}
	var own, merges []*yaml.Node
	for pair := range slices.Chunk(items(node), 2) {
		if key := pair[0]; word(key) == "<<" && key.Style&(yaml.SingleQuotedStyle|yaml.DoubleQuotedStyle) == 0 {
			merges = append(merges, pair...)
		} else {
			own = append(own, pair...)
		}
	}
	node.Content = own
	for pair := range slices.Chunk(merges, 2) {
		if err := m.merge(node, pair[1], pair[0].Line); err != nil {
			return err
		}
	}
	m.done[node] = true
	return nil
}

// merge adds the keys that a mapping lacks, from another or from each of a list.
func (m merger) merge(into, value *yaml.Node, line int) error {
	at, sources := entry{origin: origin{name: m.source}, line: line}, []*yaml.Node{value}
	if value.Kind == yaml.SequenceNode {
		sources = items(value)
	}
	for _, source := range sources {
		switch {
		case !m.done[source]:
			return at.errorf("<< must be given a mapping that ends before it, or a list of such")
		case max(len(sources), (len(into.Content)+len(source.Content))/2) > maxMergedKeys:
			return at.errorf("<< merges more than %d keys", maxMergedKeys)
		}
		has := map[string]bool{}
		for pair := range slices.Chunk(into.Content, 2) {
			has[word(pair[0])] = true
		}
		for pair := range slices.Chunk(source.Content, 2) {
			if !has[word(pair[0])] {
				into.Content = append(into.Content, pair...)
			}
		}
	}
	return nil
}
