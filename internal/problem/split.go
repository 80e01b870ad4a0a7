package problem

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/partition"
)

const (
	// heldOut is the inverse of the share of signals for the test, and at most for validation.
	heldOut       = 5
	fewestSignals = 2 * heldOut
)

// dealt lists the rows of each part of a file.
type dealt struct{ training, validation, test []int }

// split deals out groups of equal signals, so that a repeated signal cannot be
// in two parts. It depends on no evaluation setting: scoring a run again must
// not reach into what it was trained on.
func split(groups [][]int, rng *rand.Rand, mostValidation int, withTest bool) dealt {
	validation, test := min(mostValidation, len(groups)/heldOut), 0
	if withTest {
		test = len(groups) / heldOut
	}
	held, training := partition.HoldOut(groups, rng, validation+test)
	return dealt{
		validation: interleave(held[:validation], mostValidation),
		test:       interleave(held[validation:], math.MaxInt),
		training:   training,
	}
}

// interleave takes a row from each group in turn, up to most rows, so that any
// leading part holds as many different signals as it can.
func interleave(groups [][]int, most int) []int {
	var indices []int
	groups = slices.Clone(groups)
	for len(groups) > 0 {
		for i, group := range groups {
			indices = append(indices, group[0])
			groups[i] = group[1:]
		}
		groups = slices.DeleteFunc(groups, func(group []int) bool { return len(group) == 0 })
	}
	return indices[:min(most, len(indices))]
}

// digests identifies the rows of some matrices, any of which may be nil.
func digests(matrices ...*mat.Dense) map[partition.Digest]bool {
	known := map[partition.Digest]bool{}
	for _, x := range matrices {
		for i := 0; x != nil && i < rows(x); i++ {
			known[partition.DigestOf(x.RawRowView(i))] = true
		}
	}
	return known
}

// unseen returns, in order, the grouped rows of x that are not known, and counts the others.
func unseen(x *mat.Dense, groups [][]int, known map[partition.Digest]bool) (fresh []int, seen int) {
	for _, group := range groups {
		if known[partition.DigestOf(x.RawRowView(group[0]))] {
			seen += len(group)
		} else {
			fresh = append(fresh, group...)
		}
	}
	slices.Sort(fresh)
	return fresh, seen
}

// pick copies some rows of pairs, whose Y may be nil.
func pick(all data.Pairs, indices []int) data.Pairs {
	return data.Pairs{X: partition.Take(all.X, indices), Y: partition.Take(all.Y, indices)}
}
