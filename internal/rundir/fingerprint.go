package rundir

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/safefile"
)

// InputPaths lists the files that the configs read.
func InputPaths(configs ...*config.Config) []string {
	var paths []string
	seen := map[string]bool{}
	for _, c := range configs {
		for _, spec := range c.Files() {
			for _, path := range filesOf(spec) {
				if !seen[path] {
					paths, seen[path] = append(paths, path), true
				}
			}
		}
	}
	return paths
}

// filesOf lists the files that a spec names. A folder that has none stands for itself.
func filesOf(spec string) []string {
	if !arrayfile.Many(spec) {
		path, _ := arrayfile.Split(spec)
		return []string{path}
	}
	if files, err := arrayfile.List(spec, nil); err == nil {
		return files
	}
	return []string{spec}
}

// Digests remembers the content of input files, by path. The zero value is ready.
type Digests struct{ byPath map[string]string }

// Fingerprint identifies a config together with the content of its files.
func (d *Digests) Fingerprint(yaml string, paths []string) (string, error) {
	yaml = config.ShortestNumbers(yaml) // as in the stamps of the first release
	for _, path := range paths {
		if _, err := arrayfile.List(path, nil); err != nil { // which says what a folder lacks
			return "", err
		}
		digest, err := d.digest(path)
		if err != nil {
			return "", fault.Inputf("%s: %w", path, safefile.Cause(err))
		}
		yaml += digest
	}
	return fmt.Sprintf("%.8x", sha256.Sum256([]byte(yaml))), nil
}

// SignalsFingerprint identifies the content of signals.file, and is empty without one.
func (d *Digests) SignalsFingerprint(c *config.Config) (string, error) {
	if c.Signals.File == "" {
		return "", nil
	}
	return d.Fingerprint("", filesOf(c.Signals.File))
}

func (d *Digests) digest(path string) (string, error) {
	if digest, ok := d.byPath[path]; ok {
		return digest, nil
	}
	// A run reads its files again to be resumed or scored, which rules out a pipe.
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return "", errors.New("not a regular file")
	}
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close() //nolint:errcheck // only read
	hash := sha256.New()
	if _, err := io.Copy(hash, file); err != nil {
		return "", err
	}
	if d.byPath == nil {
		d.byPath = map[string]string{}
	}
	d.byPath[path] = string(hash.Sum(nil))
	return d.byPath[path], nil
}
