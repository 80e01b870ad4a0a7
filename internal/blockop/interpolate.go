package blockop

import (
	"math"

	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/memo"
	"github.com/splista/splista/linop"
)

const (
	// widthShare is the Gaussian's deviation over the mean distance between samples.
	widthShare = 0.42
	leastWidth = 0.6
	maxRadius  = 96
	// coarseShare is the weight of the next level, beside that of typical neighbours.
	coarseShare = 1e-3
	// runLength is the most samples of a row that are averaged at a time.
	runLength = 1024
)

// An interpolator fills the gaps of a mask with averages of the samples nearby,
// by Gaussian weights. So that holes of any size are filled, each average gives
// a little weight to the same at half the resolution.
type interpolator[T kernel.Float] struct {
	taps   []T
	levels []level[T]
	unit   T // the weight of a measured sample
	floor  T // the weight of the next level
	sums   *memo.Pool[[][]T]
	runs   *memo.Pool[run[T]]
}

type level[T kernel.Float] struct {
	linop.Shape

	weights []T
}

// A run holds part of a row, with a margin, after the pass down the columns, and
// without one after the pass along the row.
type run[T kernel.Float] struct {
	down           [runLength + 2*maxRadius]T
	total, weights [runLength]T
}

// newInterpolator takes weights that are unit at the share rate of the samples,
// and zero at the others.
func newInterpolator[T kernel.Float](weights []T, shape linop.Shape, rate, unit float64) *interpolator[T] {
	distance := 1 / rate
	if shape.Rows > 1 && shape.Cols > 1 {
		distance = math.Sqrt(distance)
	}
	p := &interpolator[T]{
		taps:   gaussianTaps[T](min(max(widthShare*distance, leastWidth), maxRadius/3)),
		levels: []level[T]{{shape, weights}}, unit: T(unit), floor: T(coarseShare * rate * unit),
		runs: memo.NewPool(func() *run[T] { return new(run[T]) }),
	}
	for fine := p.levels[0]; fine.Len() > 1; fine = p.levels[len(p.levels)-1] {
		coarse := level[T]{Shape: linop.Shape{Rows: (fine.Rows + 1) / 2, Cols: (fine.Cols + 1) / 2}}
		coarse.weights = make([]T, coarse.Len())
		halve(coarse.weights, fine.weights, fine.Shape)
		p.levels = append(p.levels, coarse)
	}
	p.sums = memo.NewPool(func() *[][]T {
		var sums [][]T
		for _, l := range p.levels {
			sums = append(sums, make([]T, l.Len()))
		}
		return &sums
	})
	return p
}

func gaussianTaps[T kernel.Float](deviation float64) []T {
	radius := int(math.Ceil(3 * deviation))
	taps := make([]T, 2*radius+1)
	for k := range taps {
		taps[k] = T(math.Exp(-0.5 * math.Pow(float64(k-radius)/deviation, 2)))
	}
	kernel.Convert(taps, taps, 1/kernel.Sum(taps))
	return taps
}

// halve sets coarse to the sums of squares of four samples of fine.
func halve[T kernel.Float](coarse, fine []T, shape linop.Shape) {
	clear(coarse)
	for r := range shape.Rows {
		sums := coarse[r/2*((shape.Cols+1)/2):]
		for j, v := range fine[r*shape.Cols:][:shape.Cols] {
			sums[j>>1] += v
		}
	}
}

// fill takes an x that is zero in the gaps.
func (p *interpolator[T]) fill(x []T, wide bool) {
	pooled := p.sums.Get()
	defer p.sums.Put(pooled)
	sums, top := *pooled, len(p.levels)-1
	kernel.Convert(sums[0], x, float64(p.unit))
	for l := range top {
		halve(sums[l+1], sums[l], p.levels[l].Shape)
	}
	if top == 0 {
		return
	}
	// A level's averages replace its sums, by way of x as scratch.
	sums[top][0] /= p.levels[top].weights[0]
	for l := top - 1; l >= 0; l-- {
		p.averageLevel(x, p.levels[l], sums[l], sums[l+1], wide)
		if l > 0 {
			copy(sums[l], x)
		}
	}
	for j, weight := range p.levels[0].weights {
		if weight > 0 {
			x[j] = sums[0][j] / weight
		}
	}
}

func (p *interpolator[T]) averageLevel(dst []T, l level[T], sums, coarse []T, wide bool) {
	perRow := (l.Cols + runLength - 1) / runLength
	spread(wide, l.Rows*perRow, min(l.Cols, runLength), func(first, end int) {
		w := p.runs.Get()
		defer p.runs.Put(w)
		for i := first; i < end; i++ {
			r, from := i/perRow, i%perRow*runLength
			n := min(runLength, l.Cols-from)
			p.blur(w.total[:n], w, sums, l.Shape, r, from)
			p.blur(w.weights[:n], w, l.weights, l.Shape, r, from)
			out, wider := dst[r*l.Cols+from:][:n], coarse[r/2*((l.Cols+1)/2)+from/2:]
			for j := range out {
				out[j] = (w.total[j] + p.floor*wider[j>>1]) / (w.weights[j] + p.floor)
			}
		}
	})
}

// blur sets dst to the Gaussian sums of x in row r, starting at column from.
func (p *interpolator[T]) blur(dst []T, w *run[T], x []T, shape linop.Shape, r, from int) {
	radius := len(p.taps) / 2
	start, end := max(0, from-radius), min(shape.Cols, from+len(dst)+radius)
	down := w.down[:end-start]
	clear(down)
	for i := max(0, r-radius); i <= min(shape.Rows-1, r+radius); i++ {
		kernel.Axpby(down, 1, down, p.taps[i-r+radius], x[i*shape.Cols:][start:end])
	}
	kernel.Filter(dst, down, p.taps, radius-(from-start))
}
