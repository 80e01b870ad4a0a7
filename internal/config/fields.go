package config

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v4"

	"github.com/splista/splista/internal/numeric"
)

// field reads and writes the value of one key.
type field interface {
	// parse stores the value of a node. Paths in it are relative to dir.
	parse(node *yaml.Node, dir string) error
	// text is the value as YAML on one line, or unset.
	text() string
	// allowed completes "must be ...".
	allowed() string
}

// errNotAllowed is parse's error when allowed says all there is to say.
var errNotAllowed = errors.New("not allowed")

const (
	auto  = "auto"
	unset = ""
)

// word returns the text of a scalar, and nothing for a list or a mapping.
func word(node *yaml.Node) string {
	if node.Kind != yaml.ScalarNode {
		return ""
	}
	return node.Value
}

// items returns what a list or mapping holds, with aliases followed.
func items(node *yaml.Node) []*yaml.Node {
	list := slices.Clone(node.Content)
	for i, item := range list {
		if item.Kind == yaml.AliasNode {
			list[i] = item.Alias
		}
	}
	return list
}

func finite(node *yaml.Node) (float64, error) {
	v, err := strconv.ParseFloat(strings.ReplaceAll(word(node), "_", ""), 64)
	if err != nil || !numeric.Finite(v) {
		return 0, errNotAllowed
	}
	return v, nil
}

func finiteList(node *yaml.Node) ([]float64, error) {
	if node.Kind != yaml.SequenceNode || len(node.Content) == 0 || len(node.Content) > maxListLength {
		return nil, errNotAllowed
	}
	values := make([]float64, len(node.Content))
	for i, item := range items(node) {
		var err error
		if values[i], err = finite(item); err != nil {
			return nil, err
		}
	}
	return values, nil
}

// numberText is the shortest text that reads back as v.
func numberText(v float64) string {
	return strconv.FormatFloat(v, 'g', -1, 64)
}

func numbersText(values []float64) string { return listText(values, numberText) }

func listText[T any](values []T, text func(T) string) string {
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = text(v)
	}
	return "[" + strings.Join(texts, ", ") + "]"
}

type seed struct{ value *uint64 }

func (f seed) parse(node *yaml.Node, _ string) error {
	v, err := strconv.ParseUint(word(node), 10, 64)
	if err != nil {
		return errNotAllowed
	}
	*f.value = v
	return nil
}

func (f seed) text() string  { return strconv.FormatUint(*f.value, 10) }
func (seed) allowed() string { return "a whole number, 0 or more" }

// count is a positive whole number, or zero for auto.
type count struct {
	value *int
	most  int
}

func (f count) parse(node *yaml.Node, _ string) error {
	if word(node) == auto {
		return nil
	}
	v, err := finite(node)
	if err != nil || v != math.Trunc(v) || v < 1 || v > float64(f.most) {
		return errNotAllowed
	}
	*f.value = int(v)
	return nil
}

func (f count) text() string {
	if *f.value == 0 {
		return unset
	}
	return strconv.Itoa(*f.value)
}

func (f count) allowed() string { return fmt.Sprintf("a whole number from 1 to %d, or auto", f.most) }

// interval is a range of numbers that includes its upper end.
type interval struct {
	low, high float64
	open      bool // at the lower end
}

func from(low, high float64) interval  { return interval{low, high, false} }
func above(low, high float64) interval { return interval{low, high, true} }

func (r interval) read(node *yaml.Node) (float64, error) {
	v, err := finite(node)
	if err != nil || v < r.low || v > r.high || r.open && v == r.low {
		return 0, errNotAllowed
	}
	return v, nil
}

func (r interval) allowed() string {
	if r.open {
		return fmt.Sprintf("a number above %g and at most %g", r.low, r.high)
	}
	return fmt.Sprintf("a number from %g to %g", r.low, r.high)
}

// number lies in an interval without zero, so zero stands for not given.
type number struct {
	value *float64
	interval
	zero string // auto if that word may be given for zero
}

func (f number) parse(node *yaml.Node, _ string) (err error) {
	if f.zero == auto && word(node) == auto {
		return nil
	}
	*f.value, err = f.read(node)
	return err
}

func (f number) text() string {
	if *f.value == 0 {
		return unset
	}
	return numberText(*f.value)
}

func (f number) allowed() string {
	if f.zero == auto {
		return f.interval.allowed() + ", or auto"
	}
	return f.interval.allowed()
}

// optional is a number for which zero is a value like any other.
type optional struct {
	value **float64
	interval
}

func (f optional) parse(node *yaml.Node, _ string) error {
	v, err := f.read(node)
	*f.value = &v
	return err
}

func (f optional) text() string {
	if *f.value == nil {
		return unset
	}
	return numberText(**f.value)
}
