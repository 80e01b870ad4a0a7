package config

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
)

// YAML returns the config with every value that is known, in a form that
// resolves to the same config from any folder.
func (c *Config) YAML() string {
	var out writer
	for _, k := range c.schema() {
		if text := k.text(c); text != unset {
			out.put(k.name, text)
		}
	}
	return out.String()
}

// Difference describes the first key in which c differs from an earlier
// config. It is empty if there is none.
func (c *Config) Difference(earlier *Config) string {
	before := earlier.schema()
	for i, k := range c.schema() {
		if now, was := k.text(c), before[i].text(earlier); now != was {
			return fmt.Sprintf("%s is %s but was %s", k.name, cmp.Or(now, "not set"), cmp.Or(was, "not set"))
		}
	}
	return ""
}

func (k key) text(c *Config) string {
	if !k.appliesTo(c) {
		return unset
	}
	return k.field.text()
}

// writer sets out keys, which come section by section, as YAML.
type writer struct {
	strings.Builder
	section string
}

func (w *writer) put(name, text string) {
	text = withPoints(text)
	section, leaf, nested := strings.Cut(name, ".")
	if !nested {
		fmt.Fprintf(w, "%s: %s\n", name, text)
		return
	}
	if section != w.section {
		w.section = section
		fmt.Fprintf(w, "%s:\n", section)
	}
	fmt.Fprintf(w, "  %s: %s\n", leaf, text)
}

// exponential matches a number with an exponent, or a quotation, in which there are none.
var exponential = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|[\d.]+e[-+]\d+`)

// withPoints turns 1e-05 into 1.0e-05. YAML 1.1, and so PyYAML, takes the first for text.
func withPoints(text string) string {
	return exponential.ReplaceAllStringFunc(text, func(match string) string {
		if strings.ContainsAny(match, `".`) {
			return match
		}
		return strings.Replace(match, "e", ".0e", 1)
	})
}

// ShortestNumbers turns 1.0e-05 back into 1e-05 in YAML that this package wrote.
func ShortestNumbers(yaml string) string {
	return exponential.ReplaceAllStringFunc(yaml, func(match string) string {
		if match[0] == '"' {
			return match
		}
		return strings.Replace(match, ".0e", "e", 1)
	})
}
