package array

import "fmt"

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
	memory := 8 * float64(values)
	if values > MaxValues {
		return fmt.Errorf("the array would take %s of memory, above the limit of %s; split it",
			Bytes(memory), Bytes(8*MaxValues))
	}
	if values > freeValues && memory > maxExpansion*float64(stored) {
		return fmt.Errorf("%s of the file would expand to %s, above the limit of %d times; if that is meant, save it dense and uncompressed",
			Bytes(float64(stored)), Bytes(memory), maxExpansion)
	}
	return nil
}

// Bytes formats a size for a message.
func Bytes(n float64) string {
	unit := "bytes"
	for _, next := range []string{"KiB", "MiB", "GiB", "TiB", "PiB", "EiB"} {
		if n < 1024 {
			break
		}
		n, unit = n/1024, next
	}
	return fmt.Sprintf("%.4g %s", n, unit)
}
