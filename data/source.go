package data

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/fault"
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
	return p.take(pick(rng, rows, count))
}

// Simulate returns a source of fresh signals from a model, measured by op with
// white Gaussian noise of standard deviation sigma. The source does not check the
// model's parameters, but learn.Train does: see [Prior.Validate].
func Simulate(op linop.Operator, model Sampler, sigma float64) Source {
	return simulation{op, model, sigma}
}

type simulation struct {
	op    linop.Operator
	model Sampler
	sigma float64
}

func (s simulation) Draw(rng *rand.Rand, count int) Pairs {
	_, n := s.op.Dims()
	x := mat.NewDense(count, n, nil)
	for i := range count {
		s.model.Sample(rng, x.RawRowView(i))
	}
	return Pairs{X: x, Y: Measure(s.op, x, s.sigma, rng)}
}

// Simulated is for package learn.
func (s simulation) Simulated() (*mat.Dense, error) {
	if s.op == nil || s.model == nil {
		return nil, fault.Inputf("the source has no operator or no signal model")
	}
	if prior, ok := s.model.(interface{ Validate() error }); ok {
		return nil, prior.Validate()
	}
	return nil, nil
}

// Resample returns a source that picks rows of x as [Pairs.Draw] does and
// measures them by op, with fresh noise each time. If the rows do not fit op,
// learn.Train returns an error, and Draw panics.
func Resample(op linop.Operator, x *mat.Dense, sigma float64) Source {
	return resampling{op, x, sigma}
}

type resampling struct {
	op    linop.Operator
	x     *mat.Dense
	sigma float64
}

func (s resampling) Draw(rng *rand.Rand, count int) Pairs {
	if _, err := s.Simulated(); err != nil {
		panic(err)
	}
	x := Pairs{X: s.x}.Draw(rng, count).X
	return Pairs{X: x, Y: Measure(s.op, x, s.sigma, rng)}
}

// Simulated is for package learn.
func (s resampling) Simulated() (*mat.Dense, error) {
	if s.op == nil || s.x == nil || s.x.IsEmpty() {
		return nil, fault.Inputf("the source has no operator or no signals")
	}
	rows, cols := s.x.Dims()
	switch _, n := s.op.Dims(); {
	case cols == n:
		return s.x, nil
	case rows == n:
		return nil, fault.Inputf("the signals are %d×%d, but must be rows of length %d: transpose them", rows, cols, n)
	default:
		return nil, fault.Inputf("the signals are rows of length %d, but the operator takes %d", cols, n)
	}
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
