package config

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"go.yaml.in/yaml/v4"

	"github.com/splista/splista/internal/arrayfile"
)

const backslashAdvice = `a backslash between double quotes starts an escape: use single quotes or forward slashes`

// path is an arrayfile spec, which is made absolute.
type path struct{ value *string }

func (f path) parse(node *yaml.Node, dir string) error {
	spec := word(node)
	if spec == "" || !utf8.ValidString(spec) {
		return errNotAllowed
	}
	if strings.ContainsFunc(spec, unicode.IsControl) {
		return errors.New(backslashAdvice)
	}
	file, name := arrayfile.Split(spec)
	*f.value = locate(file, dir)
	if name != "" {
		*f.value += ":" + name
	}
	return nil
}

func (f path) text() string {
	if *f.value == "" {
		return unset
	}
	return strconv.Quote(filepath.ToSlash(*f.value)) // Go's escapes are also YAML's
}

func (path) allowed() string { return "a file's name, or FILE:NAME for one array in it" }

// locate returns the absolute path of a file named relative to dir. It takes
// backslashes for separators, unless a file has that very name.
func locate(file, dir string) string {
	literal := anchor(file, dir)
	if strings.Contains(file, `\`) {
		if _, err := os.Stat(literal); err != nil {
			return anchor(strings.ReplaceAll(file, `\`, "/"), dir)
		}
	}
	return literal
}

func anchor(file, dir string) string {
	if rest, ok := strings.CutPrefix(file, "~/"); ok {
		if home, err := os.UserHomeDir(); err == nil {
			return filepath.Join(home, rest)
		}
	}
	if filepath.IsAbs(file) {
		return filepath.Clean(file)
	}
	return filepath.Join(dir, file)
}

const rickerName = "ricker"

var bareNumbers = regexp.MustCompile(`^[-+.,;\s\d]+$`)

type kernel struct{ value *Kernel }

func (f kernel) parse(node *yaml.Node, dir string) (err error) {
	if node.Kind == yaml.SequenceNode {
		f.value.Taps, err = finiteRows(node)
		if err == nil && !slices.ContainsFunc(slices.Concat(f.value.Taps...), func(tap float64) bool { return tap != 0 }) {
			return errNotAllowed
		}
		return err
	}
	if strings.EqualFold(word(node), rickerName) {
		f.value.Ricker = true
		return nil
	}
	if bareNumbers.MatchString(word(node)) {
		return errors.New("write its numbers in square brackets, as in [1, 2, 1]")
	}
	return path{&f.value.File}.parse(node, dir)
}

// finiteRows reads a list of lists of one length, or a list of numbers as one row.
func finiteRows(node *yaml.Node) ([][]float64, error) {
	lists := items(node)
	if len(lists) == 0 || lists[0].Kind != yaml.SequenceNode {
		lists = []*yaml.Node{node}
	}
	var rows [][]float64
	for i, list := range lists {
		row, err := finiteList(list)
		switch {
		case err != nil || len(lists)*len(row) > maxListLength:
			return nil, errNotAllowed
		case i > 0 && len(row) != len(rows[0]):
			return nil, fmt.Errorf("row %d has %d numbers, but the first has %d", i+1, len(row), len(rows[0]))
		}
		rows = append(rows, row)
	}
	return rows, nil
}

func (f kernel) text() string {
	switch {
	case f.value.Ricker:
		return rickerName
	case len(f.value.Taps) == 1:
		return numbersText(f.value.Taps[0])
	case f.value.Taps != nil:
		return listText(f.value.Taps, numbersText)
	}
	return path{&f.value.File}.text()
}

func (kernel) allowed() string {
	return fmt.Sprintf("a list of up to %d numbers that are not all zero, a list of such rows, a file's name, or ricker", maxListLength)
}
