package main

import (
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

const (
	module  = "github.com/splista/splista"
	program = module + "/cmd/splista"
)

// shipped are the files and folders of the checkout that go beside the program.
var shipped = []string{"LICENSE", "README.md", "docs", "examples"}

// source is a checkout and the version to release it as.
type source struct{ root, version string }

func findSource(version string) (source, error) {
	root, err := output("", nil, "go", "list", "-m", "-f", "{{.Dir}}", module)
	if err != nil {
		return source{}, err
	}
	if version == "" {
		if version, err = output(root, nil, "git", "describe", "--tags", "--always", "--dirty"); err != nil {
			return source{}, fmt.Errorf("give -version: %w", err)
		}
	}
	if !validVersion.MatchString(version) {
		return source{}, fmt.Errorf("version %q: use letters, digits and . + _ -, as in v1.0.0", version)
	}
	return source{root, version}, nil
}

// product is what is built for a target such as linux/amd64.
type product struct {
	target           string
	program, notices file
}

// pack returns a target's wheel and, unless wheelOnly, its archive.
func (s source) pack(target string, wheelOnly bool) ([]file, error) {
	goos, goarch, _ := strings.Cut(target, "/")
	env := []string{"GOOS=" + goos, "GOARCH=" + goarch, "CGO_ENABLED=0"}
	code, err := s.build(env)
	if err != nil {
		return nil, err
	}
	notices, err := s.notices(env)
	if err != nil {
		return nil, err
	}
	p := product{target, file{programName(target), code, 0o755}, file{"THIRD_PARTY_LICENSES", notices, 0o644}}
	wheel, err := s.wheel(p)
	if err != nil || wheelOnly {
		return []file{wheel}, err
	}
	archive, err := s.archive(p)
	return []file{archive, wheel}, err
}

func isWindows(target string) bool { return strings.HasPrefix(target, "windows/") }

func programName(target string) string {
	if isWindows(target) {
		return "splista.exe"
	}
	return "splista"
}

func (s source) archive(p product) (file, error) {
	extension, write := ".tar.gz", writeTar
	if isWindows(p.target) {
		extension, write = ".zip", writeZip
	}
	files, err := s.documents()
	if err != nil {
		return file{}, err
	}
	files = append(files, p.notices, p.program)
	folder := fmt.Sprintf("splista_%s_%s", s.version, strings.ReplaceAll(p.target, "/", "_"))
	for i, f := range files {
		files[i] = f.in(folder)
	}
	var content bytes.Buffer
	err = write(&content, files)
	return file{folder + extension, content.Bytes(), 0o644}, err
}

func (s source) build(env []string) ([]byte, error) {
	scratch, err := os.MkdirTemp("", "splista-release")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(scratch) //nolint:errcheck // only a temporary folder is left behind
	binary := filepath.Join(scratch, "splista")
	flags := fmt.Sprintf("-ldflags=-s -w -X %s/internal/cli.Version=%s", module, s.version)
	if _, err := output(s.root, env, "go", "build", "-trimpath", "-buildvcs=false", flags, "-o", binary, program); err != nil {
		return nil, err
	}
	return os.ReadFile(binary)
}

// documents returns the shipped files that git tracks, which leaves out what
// running the examples has made.
func (s source) documents() ([]file, error) {
	names, err := output(s.root, nil, "git", append([]string{"ls-files", "-z", "--"}, shipped...)...)
	if err != nil {
		return nil, err
	}
	var files []file
	for name := range strings.FieldsFuncSeq(names, func(r rune) bool { return r == 0 }) {
		content, err := os.ReadFile(filepath.Join(s.root, name))
		if err != nil {
			return nil, err
		}
		mode := fs.FileMode(0o644)
		if bytes.HasPrefix(content, []byte("#!")) {
			mode = 0o755
		}
		files = append(files, file{name, content, mode})
	}
	return files, nil
}

var licenseName = regexp.MustCompile(`(?i)^(licen[cs]e|copying|notice)`)

// notices returns the licences of Go and of every module linked into the
// program, most of which ask to be passed on with a binary.
func (s source) notices(env []string) ([]byte, error) {
	goroot, err := output(s.root, env, "go", "env", "GOROOT")
	if err != nil {
		return nil, err
	}
	list, err := output(s.root, env, "go", "list", "-deps", "-f",
		"{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}", program)
	if err != nil {
		return nil, err
	}
	modules := append(strings.Split(list, "\n"), "Go "+goroot)
	slices.Sort(modules)
	var text bytes.Buffer
	for _, line := range slices.Compact(modules) {
		name, dir, _ := strings.Cut(line, " ")
		entries, err := os.ReadDir(dir)
		if err != nil {
			return nil, err
		}
		for _, entry := range entries {
			if entry.IsDir() || !licenseName.MatchString(entry.Name()) {
				continue
			}
			license, err := os.ReadFile(filepath.Join(dir, entry.Name()))
			if err != nil {
				return nil, err
			}
			fmt.Fprintf(&text, "==== %s: %s ====\n\n%s\n", name, entry.Name(), license)
		}
	}
	return text.Bytes(), nil
}

// output runs a command in dir, with env added, and returns what it printed.
func output(dir string, env []string, name string, args ...string) (string, error) {
	cmd := exec.Command(name, args...)
	cmd.Dir, cmd.Env, cmd.Stderr = dir, append(os.Environ(), env...), os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s %s: %w", name, args[0], err)
	}
	return strings.TrimSpace(string(out)), nil
}
