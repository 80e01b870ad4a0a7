package report

import (
	"cmp"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// quotation matches a string as a config writes it.
var quotation = regexp.MustCompile(`"(?:[^"\\\n]|\\.)*"`)

// withoutFolders returns r with short names for the files that its config
// reads. A page gets passed around, and need not say where its author keeps things.
func (r Results) withoutFolders() Results {
	short := shortener(r.Config).Replace
	all := func(texts []string) []string {
		texts = slices.Clone(texts)
		for i := range texts {
			texts[i] = short(texts[i])
		}
		return texts
	}
	r.Title, r.Config, r.Notes = short(r.Title), short(r.Config), all(r.Notes)
	r.Facts, r.Sweep.Points = slices.Clone(r.Facts), slices.Clone(r.Sweep.Points)
	for i, f := range r.Facts {
		r.Facts[i].Value = short(f.Value)
	}
	for i, p := range r.Sweep.Points {
		r.Sweep.Points[i].Values, r.Sweep.Points[i].Notes = all(p.Values), all(p.Notes)
	}
	return r
}

// shortener replaces each absolute path of a config, however it is spelt.
func shortener(config string) *strings.Replacer {
	var paths, pairs []string
	for _, quoted := range quotation.FindAllString(config, -1) {
		if p, err := strconv.Unquote(quoted); err == nil && (path.IsAbs(p) || filepath.IsAbs(p)) {
			folder, name := path.Split(p)
			name, _, _ = strings.Cut(name, ":") // of FILE:NAME
			paths = append(paths, folder+name)
		}
	}
	// The longest go first, since one path may start another.
	slices.SortFunc(paths, func(p, q string) int { return cmp.Compare(len(q), len(p)) })
	escaped := func(s string) string { q := strconv.Quote(s); return q[1 : len(q)-1] }
	for _, p := range paths {
		name := shortName(p, paths)
		pairs = append(pairs, p, name, escaped(p), escaped(name), filepath.FromSlash(p), name)
	}
	return strings.NewReplacer(pairs...)
}

// shortName returns the fewest last parts of p that are no bare pattern, and
// that tell it from the other paths.
func shortName(p string, paths []string) string {
	parts := strings.Split(strings.TrimPrefix(p, "/"), "/")
	for first := len(parts) - 1; ; first-- {
		name := strings.Join(parts[first:], "/")
		shared := slices.ContainsFunc(paths, func(q string) bool { return q != p && strings.HasSuffix(q, "/"+name) })
		if first == 0 || !shared && !strings.ContainsAny(parts[first], "*?[") {
			return name
		}
	}
}
