package linop

import (
	"sync"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/fft"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/memo"
)

// maxDirectTaps is the largest kernel for which sums beat an FFT.
const maxDirectTaps = 36

// An imageFilter sets dst[i] = Σₖ taps[k]·x[i+k−lag] along rows and columns. It
// works a tile at a time, so its memory depends only on the size of the kernel.
type imageFilter struct {
	taps               []float64
	size, in, out, lag Shape
	circular           bool
	tile               Shape // of the input
	scratch            *memo.Pool[tileWork]
}

// A tileWork filters the tile in samples. The outputs that do not reach past it
// are then in result, which has the same stride.
type tileWork struct {
	samples, result []float64
	filter          func()
}

func newImageFilter(taps []float64, size, in, out, lag Shape, circular bool) *imageFilter {
	f := &imageFilter{taps: taps, size: size, in: in, out: out, lag: lag, circular: circular}
	if len(taps) <= maxDirectTaps {
		f.tile = Shape{min(out.Rows, 16) + size.Rows - 1, min(out.Cols, 128) + size.Cols - 1}
		f.scratch = memo.NewPool(f.bySums)
		return f
	}
	// Tiles of equal size waste the least.
	side := func(outputs, taps int) int {
		tiles := (outputs-1)/max(3*taps, 192) + 1
		return fft.GoodSize((outputs-1)/tiles + taps)
	}
	f.tile = Shape{side(out.Rows, size.Rows), side(out.Cols, size.Cols)}
	response := sync.OnceValue(f.response)
	f.scratch = memo.NewPool(func() *tileWork { return f.byFFT(response()) })
	return f
}

// bySums filters the tile as one long signal, with each row of taps in turn.
func (f *imageFilter) bySums() *tileWork {
	outputs := (f.tile.Rows-f.size.Rows+1)*f.tile.Cols - f.size.Cols + 1
	samples, sum, term := make([]float64, f.tile.Len()), make([]float64, outputs), make([]float64, outputs)
	return &tileWork{samples, sum, func() {
		kernel.Filter(sum, samples, f.taps[:f.size.Cols], 0)
		for r := 1; r < f.size.Rows; r++ {
			kernel.Filter(term, samples[r*f.tile.Cols:], f.taps[r*f.size.Cols:][:f.size.Cols], 0)
			kernel.Axpby(sum, 1, sum, 1, term)
		}
	}}
}

func (f *imageFilter) byFFT(response []float64) *tileWork {
	work, c := fft.NewPlan[float64](f.tile.Rows, f.tile.Cols).NewWork(false), make([]float64, len(response))
	samples := c[:f.tile.Len()]
	return &tileWork{samples, samples, func() {
		work.Forward(c, samples)
		fft.MultiplyConj(c, c, response)
		work.Inverse(samples, c)
	}}
}

func (f *imageFilter) response() []float64 {
	padded := (&ability.Filter{Taps: f.taps, Size: f.size}).Wrapped(f.tile)
	return fft.NewPlan[float64](f.tile.Rows, f.tile.Cols).Response(padded)
}

func (f *imageFilter) apply(dst, x []float64) {
	w := f.scratch.Get()
	defer f.scratch.Put(w)
	hop := Shape{f.tile.Rows - f.size.Rows + 1, f.tile.Cols - f.size.Cols + 1}
	for top := 0; top < f.out.Rows; top += hop.Rows {
		for left := 0; left < f.out.Cols; left += hop.Cols {
			for r := range f.tile.Rows {
				f.copyRow(w.samples[r*f.tile.Cols:][:f.tile.Cols], x, top+r-f.lag.Rows, left-f.lag.Cols)
			}
			w.filter()
			for r := range min(hop.Rows, f.out.Rows-top) {
				copy(dst[(top+r)*f.out.Cols:][left:min(left+hop.Cols, f.out.Cols)], w.result[r*f.tile.Cols:])
			}
		}
	}
}

// copyRow fills dst from row r of x, starting at column from. Both may lie outside x.
func (f *imageFilter) copyRow(dst, x []float64, r, from int) {
	cols := f.in.Cols
	if f.circular {
		copyRepeated(dst, x[ability.Wrap(r, f.in.Rows)*cols:][:cols], from)
		return
	}
	clear(dst)
	if r >= 0 && r < f.in.Rows && from < cols {
		copy(dst[max(0, -from):], x[r*cols:][max(0, from):cols])
	}
}
