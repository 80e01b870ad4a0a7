// Package partition splits signals, one a row, into sets that share none.
package partition

import (
	"crypto/sha256"
	"encoding/binary"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Digest identifies a signal.
type Digest [sha256.Size]byte

// DigestOf goes by a signal's leading digits, so that a copy which was saved as
// float32 is still recognized.
func DigestOf(row []float64) Digest {
	content := make([]byte, 0, 8*len(row))
	for _, v := range row {
		fraction, exponent := math.Frexp(v)
		rounded := math.Ldexp(float64(float32(fraction)), exponent) + 0 // adding zero turns −0 into 0
		content = binary.LittleEndian.AppendUint64(content, math.Float64bits(rounded))
	}
	return sha256.Sum256(content)
}

// GroupEqual gathers the indices of equal rows, and lists all-zero rows apart.
func GroupEqual(x *mat.Dense) (groups [][]int, zeros []int) {
	index := map[Digest]int{}
	for i := range x.RawMatrix().Rows {
		if !slices.ContainsFunc(x.RawRowView(i), func(v float64) bool { return v != 0 }) {
			zeros = append(zeros, i)
			continue
		}
		digest := DigestOf(x.RawRowView(i))
		if _, ok := index[digest]; !ok {
			index[digest] = len(groups)
			groups = append(groups, nil)
		}
		groups[index[digest]] = append(groups[index[digest]], i)
	}
	return groups, zeros
}

// HoldOut shuffles the groups and sets count of them aside. It returns the rows
// of the others.
func HoldOut(groups [][]int, rng *rand.Rand, count int) (held [][]int, rest []int) {
	rng.Shuffle(len(groups), func(i, j int) { groups[i], groups[j] = groups[j], groups[i] })
	return groups[:count], slices.Concat(groups[count:]...)
}

// Take copies some rows of a, which may be nil.
func Take(a *mat.Dense, rows []int) *mat.Dense {
	if a == nil {
		return nil
	}
	taken := mat.NewDense(len(rows), a.RawMatrix().Cols, nil)
	for i, row := range rows {
		taken.SetRow(i, a.RawRowView(row))
	}
	return taken
}
