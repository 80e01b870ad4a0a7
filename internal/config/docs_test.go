package config

import (
	"os"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/splista/splista/configs"
)

func TestReferenceMatchesSchema(t *testing.T) {
	page, err := os.ReadFile("../../docs/config.md")
	require.NoError(t, err)
	section := regexp.MustCompile(`(?s)## Keys.*?\n## `).Find(page)
	documented := regexp.MustCompile("(?m)^\\| `([a-z_.]+)` \\| (.*?) \\| (.*?) \\|").FindAllStringSubmatch(string(section), -1)

	c := mustResolve(t, "")
	c.Operator.Mode, c.Operator.Basis, c.Network.Scaling = "", "", nil // which only a prior settles
	keys := c.schema()
	require.Len(t, documented, len(keys))
	for i, k := range keys {
		name, fallback, allowed := documented[i][1], documented[i][2], documented[i][3]
		assert.Equal(t, k.name, name)
		assert.Equal(t, k.field.allowed(), allowed, name)
		if text := k.field.text(); text != unset {
			assert.Equal(t, "`"+text+"`", fallback, name)
		} else {
			assert.Contains(t, []string{"`auto`", "none"}, fallback, name)
		}
	}
	for _, name := range configs.Names() {
		assert.Contains(t, string(page), "| `"+name+"` |")
	}
	for _, example := range regexp.MustCompile("(?s)```yaml(.*?)```").FindAllSubmatch(page, -1) {
		_, err := resolved(string(example[1]))
		assert.NoError(t, err)
	}
}
