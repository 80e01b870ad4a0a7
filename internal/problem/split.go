package problem

import (
	"crypto/sha256"
	"encoding/binary"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
)

const (
	// heldOut is the inverse of the share of signals for the test, and at most for validation.
	heldOut       = 5
	fewestSignals = 2 * heldOut
)

// partition lists the rows of each part of a file.
type partition struct{ training, validation, test []int }

// split deals out groups of equal signals, so that a repeated signal cannot be
// in two parts. It depends on no evaluation setting: scoring a run again must
// not reach into what it was trained on.
func split(groups [][]int, rng *rand.Rand, mostValidation int, withTest bool) partition {
	rng.Shuffle(len(groups), func(i, j int) { groups[i], groups[j] = groups[j], groups[i] })
	validation, test := min(mostValidation, len(groups)/heldOut), 0
	if withTest {
		test = len(groups) / heldOut
	}
	return partition{
		validation: interleave(groups[:validation], mostValidation),
		test:       interleave(groups[validation:validation+test], math.MaxInt),
		training:   slices.Concat(groups[validation+test:]...),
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

type rowDigest [sha256.Size]byte

// digestRow identifies a signal by its leading digits, so that a copy which was
// saved as float32 is still recognized.
func digestRow(row []float64) rowDigest {
	content := make([]byte, 0, 8*len(row))
	for _, v := range row {
		fraction, exponent := math.Frexp(v)
		rounded := math.Ldexp(float64(float32(fraction)), exponent) + 0 // adding zero turns −0 into 0
		content = binary.LittleEndian.AppendUint64(content, math.Float64bits(rounded))
	}
	return sha256.Sum256(content)
}

// groupEqual gathers the indices of equal rows, and counts all-zero rows apart.
func groupEqual(x *mat.Dense) (groups [][]int, zeros int) {
	index := map[rowDigest]int{}
	for i := range rows(x) {
		if isZero(x.RawRowView(i)) {
			zeros++
			continue
		}
		digest := digestRow(x.RawRowView(i))
		if _, ok := index[digest]; !ok {
			index[digest] = len(groups)
			groups = append(groups, nil)
		}
		groups[index[digest]] = append(groups[index[digest]], i)
	}
	return groups, zeros
}

// digests identifies the rows of some matrices, any of which may be nil.
func digests(matrices ...*mat.Dense) map[rowDigest]bool {
	known := map[rowDigest]bool{}
	for _, x := range matrices {
		for i := 0; x != nil && i < rows(x); i++ {
			known[digestRow(x.RawRowView(i))] = true
		}
	}
	return known
}

// unseen returns, in order, the grouped rows of x that are not known, and counts the others.
func unseen(x *mat.Dense, groups [][]int, known map[rowDigest]bool) (fresh []int, seen int) {
	for _, group := range groups {
		if known[digestRow(x.RawRowView(group[0]))] {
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
	take := func(from *mat.Dense) *mat.Dense {
		if from == nil {
			return nil
		}
		to := mat.NewDense(len(indices), from.RawMatrix().Cols, nil)
		for i, index := range indices {
			to.SetRow(i, from.RawRowView(index))
		}
		return to
	}
	return data.Pairs{X: take(all.X), Y: take(all.Y)}
}
