// Package configs holds the presets: commented configs that are built into the
// binary. The first line of each sums it up.
package configs

import (
	"embed"
	"strings"
)

//go:embed *.yaml
var files embed.FS

const extension = ".yaml"

// Names lists the presets in sorted order.
func Names() []string {
	entries, _ := files.ReadDir(".") // embedded, so it cannot fail
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = strings.TrimSuffix(entry.Name(), extension)
	}
	return names
}

// Text returns the YAML of a preset, and whether there is one of that name.
func Text(name string) (string, bool) {
	content, err := files.ReadFile(name + extension)
	return string(content), err == nil
}
