// Package memory knows how much memory the process may use, so that work which
// cannot fit is refused with a reason. Go's runtime would die without one.
package memory

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"slices"
	"sync"

	"github.com/splista/splista/internal/fault"
)

// A limit is a number of bytes, or zero if that is unknown, and what sets it.
type limit struct {
	bytes float64
	cause string
}

const machine = "this machine's memory"

var tightest = sync.OnceValue(func() limit {
	limits := systemLimits()
	if soft := debug.SetMemoryLimit(-1); soft < math.MaxInt64 {
		limits = append(limits, limit{float64(soft), "GOMEMLIMIT"})
	}
	if limits = slices.DeleteFunc(limits, func(l limit) bool { return l.bytes == 0 }); len(limits) == 0 {
		return limit{32 << 30, "assumed"}
	}
	return slices.MinFunc(limits, func(a, b limit) int { return cmp.Compare(a.bytes, b.bytes) })
})

// Confine has garbage collected before it reaches the limit. Left alone, the heap
// grows to twice what is in use. It is for a program's main, not for a library.
func Confine() {
	const share = 0.8
	if l := tightest(); os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(int64(share * l.bytes))
	}
}

// Check refuses work that needs this many bytes in all. The error is a predicate,
// "needs about …", for the caller to give a subject and a remedy.
func Check(need float64) error {
	if l := tightest(); need > l.bytes {
		return fault.Inputf("needs about %s of memory, and the limit is %s (%s)", Bytes(need), Bytes(l.bytes), l.cause)
	}
	return nil
}

// CheckMore is Check for bytes on top of those in use.
func CheckMore(need float64) error {
	if Check(heap()+need) == nil {
		return nil
	}
	runtime.GC()
	return Check(heap() + need)
}

// heap includes garbage that is not yet collected.
func heap() float64 {
	sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(sample)
	return float64(sample[0].Value.Uint64())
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
