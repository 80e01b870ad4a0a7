// Package experiment turns a config into a training run, a comparison with
// classical methods or a sweep, and keeps the results in a folder.
package experiment

import (
	"fmt"

	"github.com/splista/splista/internal/compare"
	"github.com/splista/splista/internal/rundir"
	"github.com/splista/splista/unroll"
)

// Runner runs experiments and tells the user how they go. Both functions must be set.
type Runner struct {
	// Note is given a line about what was read, skipped or assumed.
	Note func(string)
	// Progress is told that done of total units of the labelled work are over.
	Progress func(label string, done, total int, detail string)

	digests  rundir.Digests
	compared func(*unroll.Model, *compare.Comparison) // if not nil, is shown the comparison of a run
}

func (r *Runner) notef(format string, args ...any) {
	r.Note(fmt.Sprintf(format, args...))
}
