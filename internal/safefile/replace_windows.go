package safefile

import (
	"errors"
	"os"
	"time"

	"golang.org/x/sys/windows"
)

// replace renames from to to. Virus scanners and indexers hold fresh files
// open for a moment, which fails a rename, so it retries for about a second.
func replace(from, to string) error {
	for wait := time.Millisecond; ; wait *= 2 {
		err := os.Rename(from, to)
		busy := errors.Is(err, windows.ERROR_ACCESS_DENIED) || errors.Is(err, windows.ERROR_SHARING_VIOLATION)
		if !busy || wait > time.Second {
			return err
		}
		time.Sleep(wait)
	}
}
