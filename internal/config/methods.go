package config

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"go.yaml.in/yaml/v4"

	"github.com/splista/splista/internal/compare"
	"github.com/splista/splista/shrink"
)

// Method is a baseline or a penalty. Only a penalty has a Shape.
type Method struct {
	Name  string
	Shape shrink.Shape
}

type parameter struct {
	name  string
	value **float64
}

func (m *Method) parameters() []parameter {
	s := &m.Shape
	return []parameter{{"p", &s.P}, {"a", &s.A}, {"b", &s.B}, {"alpha", &s.Alpha}, {"slope", &s.Slope}}
}

// given lists the parameters that are set, each as name, separator and value.
func (m Method) given(separator string) []string {
	var texts []string
	for _, p := range m.parameters() {
		if *p.value != nil {
			texts = append(texts, p.name+separator+numberText(**p.value))
		}
	}
	return texts
}

// String is the method's name in a table, such as "lp p=0.3".
func (m Method) String() string {
	return strings.Join(append([]string{m.Name}, m.given("=")...), " ")
}

func (m Method) yaml() string {
	if given := m.given(": "); given != nil {
		return "{name: " + m.Name + ", " + strings.Join(given, ", ") + "}"
	}
	return m.Name
}

// parsePenalty reads a name, or a mapping such as {name: lp, p: 0.3}.
func parsePenalty(node *yaml.Node) (Method, error) {
	m := Method{Name: strings.ToLower(word(node))}
	if node.Kind == yaml.MappingNode {
		seen := map[string]bool{}
		for pair := range slices.Chunk(items(node), 2) {
			name := word(pair[0])
			if seen[name] {
				return m, fmt.Errorf("%s is given twice", name)
			}
			seen[name] = true
			if err := m.set(name, pair[1]); err != nil {
				return m, err
			}
		}
	}
	if _, err := shrink.New(m.Name, 1, shrink.Shape{}); err != nil {
		return m, errNotAllowed
	}
	_, err := shrink.New(m.Name, 1, m.Shape)
	return m, err
}

func (m *Method) set(name string, node *yaml.Node) error {
	if name == "name" {
		m.Name = strings.ToLower(word(node))
		return nil
	}
	for _, p := range m.parameters() {
		if p.name == name {
			v, err := finite(node)
			if err != nil {
				return fmt.Errorf("%s must be a number", name)
			}
			*p.value = &v
			return nil
		}
	}
	return errors.New("a penalty takes only name, p, a, b, alpha and slope; its λ is tuned")
}

type penalty struct{ value *Method }

func (f penalty) parse(node *yaml.Node, _ string) (err error) {
	*f.value, err = parsePenalty(node)
	return err
}

func (f penalty) text() string { return f.value.yaml() }

func (penalty) allowed() string {
	return "a penalty (" + strings.Join(shrink.Names(), ", ") + ")"
}

type baselines struct{ value *[]Method }

func (f baselines) parse(node *yaml.Node, _ string) error {
	list := []*yaml.Node{node}
	switch node.Kind {
	case yaml.SequenceNode:
		list = items(node)
	case yaml.ScalarNode: // as in --set evaluation.baselines=gamp,garrote
		list = nil
		for name := range strings.SplitSeq(node.Value, ",") {
			list = append(list, scalar(strings.TrimSpace(name)))
		}
	default:
	}
	if len(list) > maxListLength {
		return errNotAllowed
	}
	*f.value = nil
	seen := map[string]bool{}
	for _, item := range list {
		m, err := parseBaseline(item)
		if err != nil {
			return err
		}
		if !seen[m.String()] {
			seen[m.String()] = true
			*f.value = append(*f.value, m)
		}
	}
	return nil
}

func defaultBaselines() (methods []Method) {
	for _, name := range compare.Defaults() {
		methods = append(methods, Method{Name: name})
	}
	return methods
}

func parseBaseline(node *yaml.Node) (Method, error) {
	if name := strings.ToLower(word(node)); slices.Contains(compare.Names(), name) {
		return Method{Name: name}, nil
	}
	m, err := parsePenalty(node)
	if m.Name == "l1" || m.Name == "soft" {
		m.Name = compare.LASSO
	}
	return m, err
}

func (f baselines) text() string { return listText(*f.value, Method.yaml) }

func (baselines) allowed() string {
	return "a list of " + strings.Join(compare.Names(), ", ") + " or " + penalty{}.allowed()
}
