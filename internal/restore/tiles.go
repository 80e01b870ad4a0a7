package restore

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/linop"
)

// filterOf returns op as a filter of 1-D signals, or nil if it is none.
func filterOf(op linop.Operator) *ability.Filter {
	can := ability.Of(op)
	switch {
	case linop.ShapeOf(op).Rows > 1:
		return nil
	case can.Copies() && !can.Complex.Y:
		return &ability.Filter{Taps: []float64{1}}
	}
	return can.Filter
}

// tileLength is the number of measurements in a tile.
func tileLength(f *ability.Filter) int { return max(256, 4*len(f.Taps)) }

// A tile is a stretch of y, and all the samples of x that reach it. Nothing else
// does, so it is a small problem of its own. Tiles overlap by half, and each
// gives the samples around its middle, which it determines best.
type tile struct {
	y, x     int // where each starts; with a circular filter, maybe outside the signal
	width    int // of x
	from, to int // the samples of x that it gives
}

func cutTiles(f *ability.Filter, m, n int) []tile {
	length, taps := tileLength(f), len(f.Taps)
	first, last := 0, m-length
	if f.Circular {
		first, last = -length/4, last+length/4
	}
	var tiles []tile
	for y, from := first, 0; from < n; y = min(y+length/2, last) {
		t, end := tile{y: y, x: y + f.Skip.Cols - taps + 1, from: from, to: n}, y+length+f.Skip.Cols
		if !f.Circular {
			t.x, end = max(t.x, 0), min(end, n)
		}
		if t.width = end - t.x; y < last {
			t.to = min(n, y+3*length/4+f.Skip.Cols-taps/2)
		}
		tiles, from = append(tiles, t), t.to
	}
	return tiles
}

// like reports whether two tiles have the same matrix.
func (t tile) like(u tile) bool { return t.width == u.width && t.y-t.x == u.y-u.x }

func (t tile) operator(f *ability.Filter) (linop.Operator, error) {
	h := mat.NewDense(tileLength(f), t.width, nil)
	for i := range tileLength(f) {
		for k, tap := range f.Taps {
			if j := t.y + i + f.Skip.Cols - k - t.x; j >= 0 && j < t.width {
				h.Set(i, j, tap)
			}
		}
	}
	return linop.NewDense(h)
}

// A stretch is neighbouring tiles with one matrix, and few enough for one block.
type stretch struct {
	tiles []tile
	apply applier
}

// tiled runs a network that needs the SVD of its operator on signals too long for that.
func (r *Restorer) tiled(ctx context.Context, op linop.Operator, f *ability.Filter) (applier, error) {
	m, n := op.Dims()
	var stretches []stretch
	var apply applier
	for tiles, before := cutTiles(f, m, n), (tile{}); len(tiles) > 0; {
		count := 1
		for count < min(len(tiles), BlockValues/tileLength(f)) && tiles[count].like(tiles[0]) {
			count++
		}
		if !tiles[0].like(before) {
			h, err := tiles[0].operator(f)
			if err == nil {
				apply, err = r.on(ctx, h)
			}
			if err != nil {
				return nil, err
			}
		}
		stretches = append(stretches, stretch{tiles[:count], apply})
		tiles, before = tiles[count:], tiles[0]
	}
	return func(ctx context.Context, y *mat.Dense, sigma float64) (*mat.Dense, error) {
		count, _ := y.Dims()
		x := mat.NewDense(count, n, nil)
		for i := range count {
			for _, s := range stretches {
				if err := s.recover(ctx, x.RawRowView(i), y.RawRowView(i), tileLength(f), sigma); err != nil {
					return nil, err
				}
			}
		}
		return x, nil
	}, nil
}

func (s stretch) recover(ctx context.Context, x, y []float64, length int, sigma float64) error {
	parts := mat.NewDense(len(s.tiles), length, nil)
	for k, t := range s.tiles {
		part := parts.RawRowView(k)
		copy(part[copy(part, y[(t.y+len(y))%len(y):]):], y)
	}
	results, err := s.apply(ctx, parts, sigma)
	if err != nil {
		return err
	}
	for k, t := range s.tiles {
		copy(x[t.from:t.to], results.RawRowView(k)[t.from-t.x:])
	}
	return nil
}
