package problem

import (
	"math/rand/v2"
	"sort"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/linop"
)

// windows is a source of examples that cuts them from whole signals at random,
// and measures them with fresh noise unless their measurements were recorded.
type windows struct {
	op      linop.Operator
	sigma   float64
	signals []whole
	ends    []int // the number of samples up to the end of each signal
}

func newWindows(op linop.Operator, signals []whole) *windows {
	s := &windows{op: op, signals: signals}
	total := 0
	for _, w := range signals {
		total += w.Len()
		s.ends = append(s.ends, total)
	}
	return s
}

func (s windows) samples() int { return s.ends[len(s.ends)-1] }
func (s windows) length() int  { return linop.ShapeOf(s.op).Len() }

func (s windows) withNoise(sigma float64) data.Source {
	s.sigma = sigma
	return s
}

func (s windows) Draw(rng *rand.Rand, count int) data.Pairs {
	pairs := s.cut(rng, count)
	if pairs.Y == nil {
		pairs.Y = data.Measure(s.op, pairs.X, s.sigma, rng)
	}
	return pairs
}

// cut returns windows, with a Y only if it was recorded.
func (s windows) cut(rng *rand.Rand, count int) data.Pairs {
	const mostTries = 32 // for a window that is not blank, and so has an SNR
	size := linop.ShapeOf(s.op)
	pairs := newPairs(s.signals[0], count, size)
	for i := range count {
		for range mostTries {
			w := s.signals[sort.SearchInts(s.ends, 1+rng.IntN(s.samples()))]
			if cutPair(pairs, i, w, size, randomPlace(rng, w, size)); !isZero(pairs.X.RawRowView(i)) {
				break
			}
		}
	}
	return cropMeasurements(s.op, pairs)
}

func randomPlace(rng *rand.Rand, w whole, size linop.Shape) (at place) {
	if w.picture && w.measured == nil { // a recorded blur does not turn with its picture
		ways := rng.IntN(8)
		at.flipRows, at.flipCols = ways&1 != 0, ways&2 != 0
		at.turned = ways&4 != 0 && size.Cols <= w.Rows && size.Rows <= w.Cols
	}
	if at.turned {
		size = linop.Shape{Rows: size.Cols, Cols: size.Rows}
	}
	at.top, at.left = rng.IntN(max(w.Rows-size.Rows, 0)+1), rng.IntN(max(w.Cols-size.Cols, 0)+1)
	return at
}

// newPairs makes room for windows of signals like w.
func newPairs(w whole, count int, size linop.Shape) data.Pairs {
	pairs := data.Pairs{X: mat.NewDense(count, size.Len(), nil)}
	if w.measured != nil {
		pairs.Y = mat.NewDense(count, size.Len(), nil)
	}
	return pairs
}

func cutPair(pairs data.Pairs, row int, w whole, size linop.Shape, at place) {
	w.cut(pairs.X.RawRowView(row), size, at)
	if w.measured != nil {
		w.measured.cut(pairs.Y.RawRowView(row), size, at)
	}
}

// cropMeasurements leaves of recorded windows the part that op measures.
func cropMeasurements(op linop.Operator, pairs data.Pairs) data.Pairs {
	if pairs.Y != nil {
		pairs.Y = blockop.Crop(op, pairs.Y)
	}
	return pairs
}
