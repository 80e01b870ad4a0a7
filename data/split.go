package data

import (
	"math/rand/v2"
	"slices"

	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/partition"
)

// Split holds out count different signals at random, to validate or test on, and
// returns copies of both parts. The repeats of a signal go with it, so that none
// is in both. All-zero signals, which have no SNR, are never held out. Y may be nil.
func (p Pairs) Split(rng *rand.Rand, count int) (rest, held Pairs, err error) {
	if p.X == nil || p.X.IsEmpty() {
		return rest, held, fault.Inputf("there are no signals to split")
	}
	if signals := p.X.RawMatrix().Rows; p.Y != nil && p.Y.RawMatrix().Rows != signals {
		return rest, held, fault.Inputf("%d signals and %d measurements do not pair up, one example a row", signals, p.Y.RawMatrix().Rows)
	}
	groups, zeros := partition.GroupEqual(p.X)
	if count < 1 || count >= len(groups) {
		return rest, held, fault.Inputf("cannot hold out %d of %d different signals that are not zero: each part needs at least one", count, len(groups))
	}
	out, others := partition.HoldOut(groups, rng, count)
	return p.take(append(others, zeros...)), p.take(slices.Concat(out...)), nil
}

func (p Pairs) take(rows []int) Pairs {
	return Pairs{X: partition.Take(p.X, rows), Y: partition.Take(p.Y, rows)}
}
