package config

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"go.yaml.in/yaml/v4"

	"github.com/splista/splista/linop"
)

// span is a Range, written [min, max].
type span struct{ value **Range }

func (f span) parse(node *yaml.Node, _ string) error {
	ends, err := finiteList(node)
	if err != nil || len(ends) != 2 || ends[0] >= ends[1] {
		return errNotAllowed
	}
	*f.value = &Range{ends[0], ends[1]}
	return nil
}

func (f span) text() string {
	if r := *f.value; r != nil {
		return numbersText([]float64{r.Min, r.Max})
	}
	return unset
}

func (span) allowed() string { return "two numbers [min, max] with min below max" }

// noiseLevel is one σ, or a range of them.
type noiseLevel struct {
	one  optional
	ends span
}

func (f noiseLevel) parse(node *yaml.Node, dir string) error {
	if node.Kind != yaml.SequenceNode {
		return f.one.parse(node, dir)
	}
	if err := f.ends.parse(node, dir); err != nil {
		return err
	}
	if r := *f.ends.value; r.Min <= 0 || r.Max > f.one.high {
		return errNotAllowed
	}
	return nil
}

func (f noiseLevel) text() string { return cmp.Or(f.one.text(), f.ends.text()) }

func (f noiseLevel) allowed() string { return f.one.allowed() + ", or a range [min, max] above 0" }

// shape is the size of an image, written [rows, columns].
type shape struct{ value *linop.Shape }

func (f shape) parse(node *yaml.Node, _ string) error {
	sides, err := finiteList(node)
	if err != nil || len(sides) != 2 || sides[0]*sides[1] > maxLength ||
		slices.ContainsFunc(sides, func(v float64) bool { return v < 1 || v != math.Trunc(v) }) {
		return errNotAllowed
	}
	*f.value = linop.Shape{Rows: int(sides[0]), Cols: int(sides[1])}
	return nil
}

func (f shape) text() string {
	if f.value.Rows == 0 {
		return unset
	}
	return listText([]int{f.value.Rows, f.value.Cols}, strconv.Itoa)
}

func (shape) allowed() string {
	return fmt.Sprintf("two whole numbers [rows, columns] whose product is at most %d", maxLength)
}
