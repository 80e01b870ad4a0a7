package linop

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/kernel"
)

type mask struct {
	holder //nolint:unused // package ability finds it

	keep []bool
}

// NewMask returns the operator that measures the samples marked in keep, which it
// copies. y has the shape of x, with zeros elsewhere, and what a y holds there is
// ignored. It fails if keep does not fit the shape or marks nothing.
func NewMask(shape Shape, keep []bool) (Operator, error) {
	if err := checkMask(shape, keep); err != nil {
		return nil, err
	}
	return newMask(shape, ability.Saved{Kind: ability.Mask, Keep: slices.Clone(keep)}), nil
}

// NewRandomMask returns a mask that keeps the share rate of the samples, and at
// least one. The shape, rate and seed decide which, in every release alike.
func NewRandomMask(shape Shape, rate float64, seed uint64) (Operator, error) {
	if err := shape.check(); err != nil {
		return nil, err
	}
	if !(rate > 0 && rate <= 1) {
		return nil, fault.Inputf("the mask's rate is %v; it must be above 0 and at most 1", rate)
	}
	keep := make([]bool, shape.Len())
	wanted := uint64(max(1, math.Round(rate*float64(len(keep)))))
	source := rand.NewPCG(seed, 0x6d61736b)
	for i := range keep {
		// Each sample has the chance wanted/left, so all subsets are equally likely.
		if draw, _ := bits.Mul64(source.Uint64(), uint64(len(keep)-i)); draw < wanted {
			keep[i] = true
			wanted--
		}
	}
	return newMask(shape, ability.Saved{Kind: ability.Mask, Keep: keep, Rate: rate, Seed: seed}), nil
}

func newMask(shape Shape, saved ability.Saved) *mask {
	k := &mask{keep: saved.Keep}
	can := ability.Set{
		Shape: shape, Measured: shape,
		SquaredNorm: one,
		ColumnNorms: k.columnNorms,
		Selection:   &ability.Selection{Keep: k.keep, Count: countKept(k.keep)},
		Bytes:       int64(len(k.keep)),
		Saved:       saved,
	}
	if saved.Rate > 0 {
		can.Resize = func(s ability.Shape) (ability.Operator, error) { return NewRandomMask(s, saved.Rate, saved.Seed) }
	}
	return ability.Declare(k, can)
}

func checkMask(shape Shape, keep []bool) error {
	if err := shape.check(); err != nil {
		return err
	}
	if len(keep) != shape.Len() {
		return fault.Inputf("the mask has %d values, but signals of size %v have %d", len(keep), shape, shape.Len())
	}
	if !slices.Contains(keep, true) {
		return fault.Inputf("the mask is zero everywhere, so nothing is measured")
	}
	return nil
}

func countKept(keep []bool) int {
	count := 0
	for _, kept := range keep {
		if kept {
			count++
		}
	}
	return count
}

func (k *mask) Dims() (m, n int) { return len(k.keep), len(k.keep) }

func (k *mask) Apply(dst, x []float64) {
	checkLengths(k, x, dst)
	kernel.Select(dst, x, k.keep)
}

func (k *mask) Adjoint(dst, y []float64) { k.Apply(dst, y) }

func (k *mask) columnNorms() []float64 {
	norms := ones(len(k.keep))
	kernel.Select(norms, norms, k.keep)
	return norms
}
