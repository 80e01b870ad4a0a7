package config

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"go.yaml.in/yaml/v4"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/splista/splista/configs"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/safefile"
)

const setFlag = "--set"

// Load reads a YAML file or, if there is none of that name, a preset.
func Load(name string) (*Document, error) {
	info, err := os.Stat(name)
	if preset, ok := configs.Text(name); ok && (err != nil || info.IsDir()) {
		return parse([]byte(preset), name, "preset "+name, ".")
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fault.Inputf("%s: no such file, run or preset; the presets are %s", name, strings.Join(configs.Names(), ", "))
	}
	if err == nil && info.IsDir() {
		return nil, fault.Inputf("%s is a folder: name a config file, such as the config.yaml of a run", name)
	}
	content, err := readHead(name, maxFileBytes+1)
	if err != nil {
		return nil, fault.Inputf("%s: %w", name, safefile.Cause(err))
	}
	if len(content) > maxFileBytes {
		return nil, fault.Inputf("%s: not a config: it is longer than %d bytes", name, maxFileBytes)
	}
	d, err := parse(content, strings.TrimSuffix(filepath.Base(name), filepath.Ext(name)), name, filepath.Dir(name))
	if err != nil {
		return nil, err
	}
	d.Path, d.Blank = name, len(d.entries)+len(d.axes) == 0
	return d, nil
}

func readHead(name string, limit int64) ([]byte, error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close() //nolint:errcheck // only read
	return io.ReadAll(io.LimitReader(file, limit))
}

// parse reads a config. source names it in errors.
func parse(content []byte, name, source, dir string) (*Document, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	d := &Document{Name: name}
	root, err := parseYAML(toUTF8(content), source)
	if err != nil {
		return nil, err
	}
	top := entry{origin{source, dir, written}, root, max(root.Line, 1)}
	if root.Kind != yaml.MappingNode && !isNull(root) {
		return nil, top.errorf(`not a config, which is lines of "key: value"; "splista init" prints one`)
	}
	return d, d.addAll("", top)
}

// toUTF8 undoes what Windows editors and shells do to text. Bytes of a legacy
// code page, harmless in a comment, become U+FFFD.
func toUTF8(content []byte) []byte {
	assumed := unicode.UTF8
	switch bytes.IndexByte(content, 0) {
	case 0:
		assumed = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case 1:
		assumed = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	}
	text, _, err := transform.Bytes(unicode.BOMOverride(assumed.NewDecoder()), content)
	if err != nil {
		return content
	}
	return text
}

// parseYAML returns the one document in text, which is null if there is none.
func parseYAML(text []byte, source string) (*yaml.Node, error) {
	var documents []yaml.Node
	if err := yaml.Load(text, &documents, yaml.WithAllDocuments()); err != nil {
		return nil, syntaxError(err, text, source)
	}
	root := scalar("")
	for _, document := range documents {
		if len(document.Content) == 0 || isNull(document.Content[0]) {
			continue
		}
		if !isNull(root) {
			return nil, entry{origin: origin{name: source}, line: document.Line}.errorf(`a second YAML document starts here: remove the "---"`)
		}
		root = document.Content[0]
	}
	return root, merger{source, map[*yaml.Node]bool{}}.expand(root)
}

// cellName matches a cell of a MAT-file, whose braces YAML takes for its own when
// they lie within others.
var cellName = regexp.MustCompile(`[\w)]\{[\d, ]+\}`)

func syntaxError(err error, text []byte, source string) error {
	load, ok := errors.AsType[*yaml.LoadError](err)
	switch {
	case !ok:
		return fault.Inputf("%s: not valid YAML: %w", source, err)
	case load.Mark.Line == 0:
		return fault.Inputf("%s: not a config, which is YAML text: %s", source, load.Message)
	}
	message := load.Message
	lines := strings.Split(string(text), "\n")
	switch line := lines[min(load.Mark.Line, len(lines))-1]; {
	case strings.HasPrefix(strings.TrimLeft(line, " "), "\t"):
		message += "; indent with spaces, not tabs"
	case strings.Contains(line, `"`) && strings.Contains(line, `\`):
		message += "; " + backslashAdvice
	case cellName.MatchString(line):
		message += "; put a name with braces in quotes, as in 'f.mat:kernels{2}'"
	}
	return entry{origin: origin{name: source}, line: load.Mark.Line}.errorf("not valid YAML: %s", message)
}

// Set overrides keys, each given as KEY=VALUE. Paths are relative to the
// working directory, and an empty value restores the default.
func (d *Document) Set(assignments ...string) error {
	dir, err := os.Getwd()
	if err != nil {
		return err
	}
	for _, assignment := range assignments {
		name, text, ok := strings.Cut(assignment, "=")
		if !ok {
			return fault.Inputf("%s %q: write KEY=VALUE, as in network.layers=100", setFlag, assignment)
		}
		// Anything but a list, mapping or quotation is taken as it is, so that
		// a file's name may hold a # or a colon.
		node := scalar(strings.TrimSpace(text))
		if strings.IndexAny(node.Value, `[{"'`) == 0 {
			if node, err = parseYAML([]byte(text), setFlag); err != nil {
				return err
			}
		}
		if err := d.add(strings.TrimSpace(name), entry{origin{setFlag, dir, overridden}, node, 0}); err != nil {
			return err
		}
	}
	return nil
}
