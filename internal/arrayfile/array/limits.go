package array

import (
	"fmt"

	"github.com/splista/splista/internal/memory"
)

// The limits on what is read into memory. They are checked against what a file
// claims, before anything of that size is allocated or decompressed.
const (
	// MaxValues is the most numbers in one array: 2 GiB as float64.
	MaxValues = 1 << 28
	// MaxMembers is the most arrays in one container.
	MaxMembers = 10_000

	// An array of more than freeValues numbers (256 MiB) may take at most
	// maxExpansion times its stored size in memory. Deflate reaches 1000 only
	// on constant data.
	freeValues   = 1 << 25
	maxExpansion = 256
)

// CheckSize refuses to read values numbers from stored bytes of a file if that
// is beyond the limits.
func CheckSize(values int, stored int64) error {
	bytes := 8 * float64(values)
	if values > MaxValues {
		return fmt.Errorf("the array would take %s of memory, above the limit of %s; split it",
			memory.Bytes(bytes), memory.Bytes(8*MaxValues))
	}
	if values > freeValues && bytes > maxExpansion*float64(stored) {
		return fmt.Errorf("%s of the file would expand to %s, above the limit of %d times; if that is meant, save it dense and uncompressed",
			memory.Bytes(float64(stored)), memory.Bytes(bytes), maxExpansion)
	}
	if err := memory.Check(bytes); err != nil {
		return fmt.Errorf("the array %w; split it", err)
	}
	return nil
}
