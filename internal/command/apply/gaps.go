package apply

import (
	"math"
	"os"
	"slices"

	"github.com/splista/splista/internal/arrayfile"
)

// takesGaps reports whether NaN in the input is a sample that was not measured.
func (r *runner) takesGaps() bool { return r.Missing || r.restorer.FillsGaps() }

// hasGaps reports whether the file could be read but for its missing samples. It only
// serves a hint, so a file that may not fit in memory is not read for it.
func hasGaps(spec string) bool {
	const largest = 1 << 28
	path, _ := arrayfile.Split(spec)
	if info, err := os.Stat(path); err != nil || info.Size() > largest {
		return false
	}
	stack, err := arrayfile.Allow{Gaps: true}.ReadShaped(spec, func(string) {})
	return err == nil && slices.ContainsFunc(stack.Signals, func(s arrayfile.Signal) bool {
		return slices.ContainsFunc(slices.Concat(s.Channels...), math.IsNaN)
	})
}
