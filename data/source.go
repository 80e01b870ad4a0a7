package data

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/linop"
)

// A Source supplies training examples. The sources of this package are safe for
// concurrent use, given a generator for each goroutine.
type Source interface {
	// Draw returns count > 0 examples in new matrices, taking all randomness
	// from rng.
	Draw(rng *rand.Rand, count int) Pairs
}

// Pairs holds signals X and their measurements Y, row by row. Recorded pairs
// are a [Source] by themselves.
type Pairs struct{ X, Y *mat.Dense }

// Draw picks pairs at random. None comes twice before all have come once.
func (p Pairs) Draw(rng *rand.Rand, count int) Pairs {
	rows, _ := p.X.Dims()
	picked := pick(rng, rows, count)
	return Pairs{X: gather(p.X, picked), Y: gather(p.Y, picked)}
}

// Simulate returns a source of fresh signals from a model, measured by op with
// white Gaussian noise of standard deviation sigma. It does not check the model's
// parameters: see [Prior.Validate].
func Simulate(op linop.Operator, model Sampler, sigma float64) Source {
	_, n := op.Dims()
	return simulation{op, sigma, func(rng *rand.Rand, count int) *mat.Dense {
		x := mat.NewDense(count, n, nil)
		for i := range count {
			model.Sample(rng, x.RawRowView(i))
		}
		return x
	}}
}

// Resample returns a source that picks rows of x as [Pairs.Draw] does and
// measures them by op, with fresh noise each time.
func Resample(op linop.Operator, x *mat.Dense, sigma float64) Source {
	rows, cols := x.Dims()
	if _, n := op.Dims(); n != cols {
		panic(mat.ErrShape)
	}
	return simulation{op, sigma, func(rng *rand.Rand, count int) *mat.Dense {
		return gather(x, pick(rng, rows, count))
	}}
}

type simulation struct {
	op      linop.Operator
	sigma   float64
	signals func(rng *rand.Rand, count int) *mat.Dense
}

func (s simulation) Draw(rng *rand.Rand, count int) Pairs {
	x := s.signals(rng, count)
	return Pairs{X: x, Y: Measure(s.op, x, s.sigma, rng)}
}

// pick returns the first count entries of successive shuffles of 0…n−1. It
// stores only the entries that have moved, so its cost does not grow with n.
func pick(rng *rand.Rand, n, count int) []int {
	picked, offset := make([]int, count), make(map[int]int, min(count, n))
	for k := range picked {
		i := k % n
		if i == 0 {
			clear(offset)
		}
		j := i + rng.IntN(n-i)
		picked[k], offset[j] = j+offset[j], i+offset[i]-j
	}
	return picked
}

func gather(a *mat.Dense, rows []int) *mat.Dense {
	_, cols := a.Dims()
	out := mat.NewDense(len(rows), cols, nil)
	for i, row := range rows {
		out.SetRow(i, a.RawRowView(row))
	}
	return out
}
