package main

import (
	"bytes"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"io/fs"
	"os"
	"path"
	"regexp"
	"strings"
)

// platformTags says where each target runs. The Linux programs use no C library,
// and Go 1.26 needs macOS 12.
var platformTags = map[string][]string{
	"linux/amd64":   {"manylinux2014_x86_64", "manylinux_2_17_x86_64", "musllinux_1_1_x86_64"},
	"linux/arm64":   {"manylinux2014_aarch64", "manylinux_2_17_aarch64", "musllinux_1_1_aarch64"},
	"darwin/amd64":  {"macosx_12_0_x86_64"},
	"darwin/arm64":  {"macosx_12_0_arm64"},
	"windows/amd64": {"win_amd64"},
	"windows/arm64": {"win_arm64"},
}

const metadata = `Metadata-Version: 2.1
Name: splista
Version: %s
Summary: Recover signals and images from linear measurements, by learning the shrinkage of an unrolled algorithm
License: MIT
Classifier: Topic :: Scientific/Engineering
Classifier: Typing :: Typed
Requires-Python: >=3.10
Requires-Dist: numpy>=1.24
Description-Content-Type: text/markdown

%s`

// wheel returns the Python package, with the program as a script that the
// installer puts on PATH.
func (s source) wheel(p product) (file, error) {
	checkout := os.DirFS(s.root)
	files, err := pythonPackage(checkout)
	if err != nil {
		return file{}, err
	}
	license, err := fs.ReadFile(checkout, "LICENSE")
	if err != nil {
		return file{}, err
	}
	manual, err := fs.ReadFile(checkout, "docs/python.md")
	if err != nil {
		return file{}, err
	}
	version, tags := pythonVersion(s.version), platformTags[p.target]
	name := "splista-" + version
	info := name + ".dist-info/"
	about := "Wheel-Version: 1.0\nGenerator: splista\nRoot-Is-Purelib: false\n"
	for _, tag := range tags {
		about += "Tag: py3-none-" + tag + "\n"
	}
	files = append(files,
		p.program.in(name+".data/scripts"), p.notices.in(info), file{info + "LICENSE", license, 0o644},
		file{info + "METADATA", fmt.Appendf(nil, metadata, version, manual), 0o644}, file{info + "WHEEL", []byte(about), 0o644})
	var content bytes.Buffer
	err = writeZip(&content, append(files, record(info+"RECORD", files)))
	return file{fmt.Sprintf("%s-py3-none-%s.whl", name, strings.Join(tags, ".")), content.Bytes(), 0o644}, err
}

// pythonPackage does not ask git, since pip may build from a plain copy.
func pythonPackage(checkout fs.FS) (files []file, err error) {
	const folder = "python/splista"
	entries, err := fs.ReadDir(checkout, folder)
	for _, entry := range entries {
		if name := entry.Name(); name == "py.typed" || path.Ext(name) == ".py" && name[0] != '.' {
			content, err := fs.ReadFile(checkout, path.Join(folder, name))
			if err != nil {
				return nil, err
			}
			files = append(files, file{path.Join("splista", name), content, 0o644})
		}
	}
	return files, err
}

func record(name string, files []file) file {
	var lines []byte
	for _, f := range files {
		sum := sha256.Sum256(f.content)
		lines = fmt.Appendf(lines, "%s,sha256=%s,%d\n", f.name, base64.RawURLEncoding.EncodeToString(sum[:]), len(f.content))
	}
	return file{name, fmt.Appendf(lines, "%s,,\n", name), 0o644}
}

var (
	// A bare commit may be all digits, so a release needs its v or a dot.
	releasePattern = regexp.MustCompile(`^(?:v(\d+(?:\.\d+)*)|(\d+(?:\.\d+)+))(?:[-.]?(alpha|beta|rc|a|b)[-.]?(\d+))?(?:[-+._](.*))?$`)
	leadingZeros   = regexp.MustCompile(`\b0+(\d+)\b`)
)

// pythonVersion spells a version as PEP 440 does. What is neither a release nor a
// pre-release goes into the local label, so v1.0.0-3-gabc sorts after 1.0.0.
func pythonVersion(version string) string {
	public, local := "0", strings.ToLower(version)
	if m := releasePattern.FindStringSubmatch(local); m != nil {
		stage := strings.NewReplacer("alpha", "a", "beta", "b").Replace(m[3])
		public, local = m[1]+m[2]+stage+leadingZeros.ReplaceAllString(m[4], "$1"), m[5]
	}
	if words := strings.FieldsFunc(local, func(r rune) bool { return strings.ContainsRune("-+._", r) }); len(words) > 0 {
		public += "+" + strings.Join(words, ".")
	}
	return leadingZeros.ReplaceAllString(public, "$1")
}
