package linop

import (
	"math"
	"slices"

	"github.com/splista/splista/internal/kernel"
)

// Diagonal multiplies each element of a signal by its own factor.
type Diagonal struct {
	cache //nolint:unused // memo.Get finds it

	entries []float64
}

// NewDiagonal returns the operator with a copy of entries on its diagonal. It
// panics if there are none.
func NewDiagonal(entries []float64) *Diagonal {
	if len(entries) == 0 {
		panic("linop: a diagonal needs at least one entry")
	}
	return &Diagonal{entries: slices.Clone(entries)}
}

// Dims returns the number of entries, twice.
func (d *Diagonal) Dims() (m, n int) { return len(d.entries), len(d.entries) }

// Apply sets dst to x times the entries.
func (d *Diagonal) Apply(dst, x []float64) {
	checkLengths(d, x, dst)
	kernel.Times(dst, d.entries, x)
}

// Adjoint is the same as Apply.
func (d *Diagonal) Adjoint(dst, y []float64) { d.Apply(dst, y) }

// scaleNorms turns the column norms of H into those of H·d, in place.
func (d *Diagonal) scaleNorms(norms []float64) []float64 {
	for j, v := range d.entries {
		norms[j] *= math.Abs(v)
	}
	return norms
}
