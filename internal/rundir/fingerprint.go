package rundir

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/safefile"
)

// InputPaths lists the files that the configs read.
func InputPaths(configs ...*config.Config) []string {
	var paths []string
	for _, c := range configs {
		for _, spec := range c.Files() {
			if path, _ := arrayfile.Split(spec); !slices.Contains(paths, path) {
				paths = append(paths, path)
			}
		}
	}
	return paths
}

// Digests remembers the content of input files, by path. The zero value is ready.
type Digests struct{ byPath map[string]string }

// Fingerprint identifies a config together with the content of its files.
func (d *Digests) Fingerprint(yaml string, paths []string) (string, error) {
	for _, path := range paths {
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
	path, _ := arrayfile.Split(c.Signals.File)
	return d.Fingerprint("", []string{path})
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
