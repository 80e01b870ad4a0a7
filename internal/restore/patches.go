package restore

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/linop"
)

// patchSamples is about the size of a patch: so large that the overlaps cost
// little, and so small that its data step's many buffers do too.
const patchSamples = 1 << 20

// worthPatching reports whether op is an open convolution too large to take whole.
// Any patch of its y is a smaller one, with nothing assumed about the edges.
func worthPatching(op linop.Operator) bool {
	can := ability.Of(op)
	return can.Filter != nil && can.Saved.Mode == string(linop.Open) && linop.ShapeOf(op).Len() > 3*patchSamples
}

// A span is where a patch starts along one axis, and the part of x that it gives.
type span struct{ start, from, to int }

// cutSpans covers an axis of x with equal spans of at most the given length. Each
// gives nothing within margin of an end, unless that is the end of x.
func cutSpans(n, most, margin int) (spans []span, length int) {
	hop := most - 2*margin
	count := max(1, (n-2*margin+hop-1)/hop)
	hop = (n - 2*margin + count - 1) / count
	length = min(n, hop+2*margin)
	for i, from := 0, 0; i < count; i++ {
		s := span{start: min(i*hop, n-length), from: from, to: n}
		if i+1 < count {
			s.to = s.start + length - margin
		}
		spans, from = append(spans, s), s.to
	}
	return spans, length
}

// patched runs the network on overlapping patches of an open convolution.
func (r *Restorer) patched(ctx context.Context, op linop.Operator, samples int) (applier, error) {
	const settle = 24 // samples over which an edge's effect fades, beyond the kernel's reach
	f, most := ability.Of(op).Filter, samples
	if f.X.Rows > 1 {
		most = int(math.Sqrt(float64(samples)))
	}
	along := func(n, taps int) ([]span, int) {
		margin := 2*taps + settle
		return cutSpans(n, max(most, 4*margin), margin)
	}
	down, rows := along(f.X.Rows, f.Size.Rows)
	across, cols := along(f.X.Cols, f.Size.Cols)
	small, err := linop.Resize(op, linop.Shape{Rows: rows, Cols: cols})
	if err != nil {
		return nil, err
	}
	apply, err := r.on(ctx, small)
	if err != nil {
		return nil, err
	}
	seen := measuredShape(small)
	return func(ctx context.Context, y *mat.Dense, sigma float64) (*mat.Dense, error) {
		count, _ := y.Dims()
		x, patch := mat.NewDense(count, f.X.Rows*f.X.Cols, nil), make([]float64, seen.Len())
		for i := range count {
			measured, scene := mat.NewDense(f.Y.Rows, f.Y.Cols, y.RawRowView(i)), mat.NewDense(f.X.Rows, f.X.Cols, x.RawRowView(i))
			for _, a := range down {
				for _, b := range across {
					mat.NewDense(seen.Rows, seen.Cols, patch).Copy(measured.Slice(a.start, a.start+seen.Rows, b.start, b.start+seen.Cols))
					part, err := apply(ctx, mat.NewDense(1, len(patch), patch), sigma)
					if err != nil {
						return nil, err
					}
					kept := mat.NewDense(rows, cols, part.RawRowView(0)).Slice(a.from-a.start, a.to-a.start, b.from-b.start, b.to-b.start)
					scene.Slice(a.from, a.to, b.from, b.to).(*mat.Dense).Copy(kept)
				}
			}
		}
		return x, nil
	}, nil
}
