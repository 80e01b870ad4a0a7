package main

import (
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var (
	code      = regexp.MustCompile("(?s)```.*?```")
	link      = regexp.MustCompile(`\]\(([^):\s]+)\)`) // but not a URL
	heading   = regexp.MustCompile(`(?m)^#+ (.*?)\r?$`)
	notInSlug = regexp.MustCompile(`[^\pL\pN _-]`)
)

// shippedPages returns the text of every page that an archive holds, and "" for its other files and folders.
func shippedPages(t *testing.T) map[string]string {
	checkout, pages := os.DirFS("../.."), map[string]string{}
	for _, top := range shipped {
		require.NoError(t, fs.WalkDir(checkout, top, func(name string, _ fs.DirEntry, err error) error {
			var content []byte
			if err == nil && path.Ext(name) == ".md" {
				content, err = fs.ReadFile(checkout, name)
			}
			pages[name] = code.ReplaceAllString(string(content), "")
			return err
		}))
	}
	return pages
}

func hasAnchor(page, anchor string) bool {
	return slices.ContainsFunc(heading.FindAllStringSubmatch(page, -1), func(h []string) bool {
		return strings.ReplaceAll(notInSlug.ReplaceAllString(strings.ToLower(h[1]), ""), " ", "-") == anchor
	})
}

func TestEveryLinkInTheArchiveLeadsSomewhereInIt(t *testing.T) {
	pages, links := shippedPages(t), 0
	for name, text := range pages {
		for _, match := range link.FindAllStringSubmatch(text, -1) {
			file, anchor, _ := strings.Cut(match[1], "#")
			target := name
			if file != "" {
				target = path.Join(path.Dir(name), file)
			}
			page, found := pages[target]
			assert.True(t, found && (anchor == "" || hasAnchor(page, anchor)), "%s links to %s", name, match[1])
			links++
		}
	}
	assert.Greater(t, links, 20)
}
