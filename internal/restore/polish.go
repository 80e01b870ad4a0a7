package restore

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/linop"
)

// polished follows a first estimate with a second, in overlapping windows of the
// length that the network learned on: each sees y less what the first estimate
// explains from outside it. A vamp network judges its error over a whole signal, so
// at another length its shrinkages no longer suit, which can cost several dB.
func (r *Restorer) polished(ctx context.Context, first applier, op linop.Operator, f *ability.Filter) (applier, error) {
	_, length := r.network.Operator.Dims()
	full, err := linop.NewConvolution(f.Taps, length, linop.Full)
	if err != nil {
		return nil, err
	}
	apply, err := r.on(ctx, full)
	if err != nil {
		return nil, err
	}
	p := polisher{f, full, apply}
	return func(ctx context.Context, y *mat.Dense, sigma float64) (*mat.Dense, error) {
		rough, err := first(ctx, y, sigma)
		if err != nil {
			return nil, err
		}
		residual := blockop.Apply(op, rough)
		residual.Sub(y, residual)
		count, n := rough.Dims()
		x := make([]float64, n)
		for i := range count {
			if err := p.signal(ctx, x, rough.RawRowView(i), residual.RawRowView(i), sigma); err != nil {
				return nil, err
			}
			rough.SetRow(i, x)
		}
		return rough, nil
	}, nil
}

type polisher struct {
	*ability.Filter
	full  linop.Operator // on one window
	apply applier
}

// signal sets x from the middle half of each window.
func (p polisher) signal(ctx context.Context, x, rough, residual []float64, sigma float64) error {
	m, length := p.full.Dims()
	hop, last := max(1, length/2), len(x)-length
	windows, done := (last+hop-1)/hop+1, 0
	for first, size := 0, max(1, BlockValues/m); first < windows; first += size {
		y := mat.NewDense(min(size, windows-first), m, nil)
		for k := range y.RawMatrix().Rows {
			p.measure(y.RawRowView(k), rough, residual, min((first+k)*hop, last))
		}
		results, err := p.apply(ctx, y, sigma)
		if err != nil {
			return err
		}
		for k := range y.RawMatrix().Rows {
			start := min((first+k)*hop, last)
			end := start + length - length/4
			if start == last {
				end = len(x)
			}
			done += copy(x[done:end], results.RawRowView(k)[done-start:])
		}
	}
	return nil
}

// measure sets y to the full convolution of the window at start, as far as the
// measurements tell it.
func (p polisher) measure(y, rough, residual []float64, start int) {
	_, length := p.full.Dims()
	p.full.Apply(y, rough[start:start+length])
	for i := range y {
		at := start + i - p.Skip.Cols
		if p.Circular {
			at = (at + len(residual)) % len(residual)
		}
		if at >= 0 && at < len(residual) {
			y[i] += residual[at]
		}
	}
}
