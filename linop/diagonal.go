package linop

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/kernel"
)

// Diagonal multiplies each element of a signal by its own factor.
type Diagonal struct {
	holder //nolint:unused // package ability finds it

	entries []float64
}

// NewDiagonal returns the operator with a copy of entries on its diagonal. It
// panics if there are none.
func NewDiagonal(entries []float64) *Diagonal {
	if len(entries) == 0 {
		panic("linop: a diagonal needs at least one entry")
	}
	entries = slices.Clone(entries)
	return ability.Declare(&Diagonal{entries: entries}, ability.Set{
		SquaredNorm: func() float64 { return math.Pow(floats.Norm(entries, math.Inf(1)), 2) },
		ColumnNorms: func() []float64 { return scaleNorms(ones(len(entries)), entries) },
		Factors:     entries,
		Bytes:       8 * int64(len(entries)),
	})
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

// scaleNorms turns the column norms of H into those of H·diag(factors), in place.
func scaleNorms(norms, factors []float64) []float64 {
	for j, v := range factors {
		norms[j] *= math.Abs(v)
	}
	return norms
}
