// Package experiment turns a config into a training run, a comparison with
// classical methods or a sweep, and keeps the results in a folder.
package experiment

import (
	"crypto/sha256"
	"fmt"
	"math/rand/v2"
)

// Runner runs experiments and tells the user how they go. Both functions must be set.
type Runner struct {
	// Note is given a line about what was read, skipped or assumed.
	Note func(string)
	// Progress is told that done of total units of the labelled work are over.
	Progress func(label string, done, total int, detail string)

	digests map[string]string // of input files, by path
}

func (r *Runner) notef(format string, args ...any) {
	r.Note(fmt.Sprintf(format, args...))
}

// stream returns the generator for one purpose. Streams are independent of
// each other and of the trainer's, so no two sets of signals overlap, and the
// size of one changes no other.
func stream(seed uint64, purpose string) *rand.Rand {
	return rand.New(rand.NewChaCha8(sha256.Sum256(fmt.Appendf(nil, "%d %s", seed, purpose))))
}
