package blockop

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/fft"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/linop"
)

// filterForm is that of a convolution, as a circular one on a torus of which y
// keeps a corner. It is exact if x and y are the whole torus.
func filterForm[T kernel.Float](f *ability.Filter, scale float64) (*Diagonal[T], error) {
	size := f.Torus()
	plan := fft.NewPlan[T](size.Rows, size.Cols)
	taps := f.Wrapped(size)
	floats.Scale(scale, taps)
	response := plan.Response(taps)
	power := fft.Power(response)
	peak := slices.Max(power)
	// What rounding leaves of a zero of the response must not be inverted.
	negligible := peak * 1e-14
	for i, p := range power {
		if p <= negligible {
			power[i], response[i] = 0, 0
		}
	}
	return &Diagonal[T]{length: plan.Len(), power: power, exact: f.Circular, newBasis: func(_ int, wide bool) basis[T] {
		return &filterBasis[T]{newTorus(plan, size, f.X, wide), f, response, power, peak, scale * floats.Sum(f.Taps), lagOf(f)}
	}}, checkPeak(peak)
}

type filterBasis[T kernel.Float] struct {
	*torus[T]

	filter          *ability.Filter
	response, power []T
	peak            T
	gain            float64      // at DC
	lag             *linop.Shape // nil unless y resembles x
}

// lagOf returns how much later a feature of x is in y, if the kernel is a blur.
func lagOf(f *ability.Filter) *linop.Shape {
	if math.Abs(floats.Sum(f.Taps)) < 0.99*floats.Norm(f.Taps, 2) {
		return nil
	}
	var row, col float64
	total := floats.Norm(f.Taps, 1)
	for k, tap := range f.Taps {
		row += math.Abs(tap) / total * float64(k/f.Size.Cols)
		col += math.Abs(tap) / total * float64(k%f.Size.Cols)
	}
	// The centre of an even, symmetric kernel is a tie, which rounding errors must not decide.
	const tie = 0.5 + 1e-9
	return &linop.Shape{Rows: int(row+tie) - f.Skip.Rows, Cols: int(col+tie) - f.Skip.Cols}
}

// Correlate, like Normal, leaves what falls around x in place. The two then
// cancel wherever Av = y.
func (b *filterBasis[T]) Correlate(c, y kernel.Block[T]) {
	for i := range y.Rows {
		b.correlate(c.Row(i), y.Row(i))
	}
}

func (b *filterBasis[T]) correlate(c, y []T) {
	b.forward(c, y, b.filter.Y)
	fft.MultiplyConj(c, c, b.response)
}

func (b *filterBasis[T]) Normal(dst, c kernel.Block[T]) {
	if b.filter.Circular {
		timesRows(dst, c, b.power)
		return
	}
	for i := range c.Rows {
		out := dst.Row(i)
		y := out[:b.size.Len()]
		fft.Multiply(out, c.Row(i), b.response)
		b.fft.Inverse(y, out)
		b.clearAround(y, b.filter.Y)
		b.fft.Forward(out, y)
		fft.MultiplyConj(out, out, b.response)
	}
}

// Guess is y, moved onto x and with its edges repeated. Under a kernel that is no
// blur, such as a wavelet, it is Aᵀy/‖A‖².
func (b *filterBasis[T]) Guess(x, y kernel.Block[T]) {
	for i := range y.Rows {
		if b.lag != nil {
			b.align(x.Row(i), y.Row(i))
			continue
		}
		c := b.scratch()
		b.correlate(c, y.Row(i))
		kernel.Convert(c, c, 1/float64(b.peak))
		b.inverseInto(x.Row(i), c)
	}
}

func (b *filterBasis[T]) align(x, y []T) {
	f, lag := b.filter, *b.lag
	inside := func(i, n int) int { return min(max(i, 0), n-1) }
	if f.Circular {
		inside = ability.Wrap
	}
	// Columns first to end−1 of x have their own in y.
	first := min(max(0, -lag.Cols), f.X.Cols)
	end := max(first, min(f.X.Cols, f.Y.Cols-lag.Cols))
	spread(b.wide, f.X.Rows, f.X.Cols, func(from, to int) {
		for r := from; r < to; r++ {
			out, in := x[r*f.X.Cols:][:f.X.Cols], y[inside(r+lag.Rows, f.Y.Rows)*f.Y.Cols:]
			if first < end {
				copy(out[first:end], in[first+lag.Cols:])
			}
			for _, edge := range [2][2]int{{0, first}, {end, len(out)}} {
				for j := edge[0]; j < edge[1]; j++ {
					out[j] = in[inside(j+lag.Cols, f.Y.Cols)]
				}
			}
			kernel.Convert(out, out, 1/b.gain)
		}
	})
}
