//go:build !windows

package safefile

import (
	"os"
	"path/filepath"
)

// replace renames from to to, and asks for the new name to outlast a power cut.
func replace(from, to string) error {
	if err := os.Rename(from, to); err != nil {
		return err
	}
	// Some file systems cannot sync a folder. The file is whole either way.
	if dir, err := os.Open(filepath.Dir(to)); err == nil {
		_ = dir.Sync()
		_ = dir.Close()
	}
	return nil
}
