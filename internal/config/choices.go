package config

import (
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v4"
)

// choice is one of a few words.
type choice[T ~string] struct {
	value *T
	words []T
	zero  T // the word for the empty value, if there is one
}

func oneOf[T ~string](value *T, words ...T) choice[T] {
	return choice[T]{value: value, words: words}
}

func autoOr[T ~string](value *T, words ...T) choice[T] {
	return choice[T]{value, append([]T{auto}, words...), auto}
}

func (f choice[T]) parse(node *yaml.Node, _ string) error {
	v := T(strings.ToLower(word(node)))
	if !slices.Contains(f.words, v) {
		return errNotAllowed
	}
	if v != f.zero {
		*f.value = v
	}
	return nil
}

func (f choice[T]) text() string { return string(*f.value) }

func (f choice[T]) allowed() string {
	return "one of " + strings.Trim(listText(f.words, func(w T) string { return string(w) }), "[]")
}

type flag struct{ value *bool }

func (f flag) parse(node *yaml.Node, _ string) error {
	switch strings.ToLower(word(node)) {
	case "true", "yes", "on":
		*f.value = true
	case "false", "no", "off":
		*f.value = false
	default:
		return errNotAllowed
	}
	return nil
}

func (f flag) text() string  { return strconv.FormatBool(*f.value) }
func (flag) allowed() string { return "true or false" }

// autoFlag is a flag that is nil for auto.
type autoFlag struct{ value **bool }

func (f autoFlag) parse(node *yaml.Node, dir string) error {
	if strings.EqualFold(word(node), auto) {
		return nil
	}
	*f.value = new(false)
	return flag{*f.value}.parse(node, dir)
}

func (f autoFlag) text() string {
	if *f.value == nil {
		return unset
	}
	return flag{*f.value}.text()
}

func (autoFlag) allowed() string { return "true, false or auto" }
