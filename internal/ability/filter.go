package ability

// Filter describes the convolution y[i] = Σₖ Taps[k]·x[i + Skip − k], along the
// rows and the columns alike.
type Filter struct {
	Taps       []float64 // row by row
	Size, X, Y Shape     // of Taps, x and y
	// Skip counts the samples of the full convolution before the first of y.
	Skip Shape
	// Circular says that x repeats. Otherwise it is zero outside.
	Circular bool
}

// Banded reports whether f, which may be nil, has a band matrix: whether it is
// 1-D and not circular.
func (f *Filter) Banded() bool {
	return f != nil && f.X.Rows == 1 && f.Size.Rows == 1 && !f.Circular
}

// Torus returns a size at which a circular convolution of x, padded with zeros,
// holds y. Where there is a choice, it is one that the FFT is fast at.
func (f *Filter) Torus() Shape {
	if f.Circular {
		return f.X
	}
	// Taps that reach past either end of x must find zeros there.
	side := func(x, y, taps, skip int) int { return torusSide(max(x+taps-1-skip, y+skip)) }
	return Shape{side(f.X.Rows, f.Y.Rows, f.Size.Rows, f.Skip.Rows), side(f.X.Cols, f.Y.Cols, f.Size.Cols, f.Skip.Cols)}
}

// torusSide returns the first length from n up that the FFT is fast at. A filters
// network's data step depends on it, so it is part of what a saved model means
// and must not follow the FFT's tuning.
func torusSide(n int) int {
	best := 2 * n
	for _, side := range []int{1, 3, 5, 9, 15, 25, 27, 45} {
		for side < n {
			side *= 2
		}
		best = min(best, side)
	}
	return best
}

// Wrapped returns the kernel on a torus, placed so that y starts at the origin
// if x does.
func (f *Filter) Wrapped(torus Shape) []float64 {
	h := make([]float64, torus.Rows*torus.Cols)
	for k, tap := range f.Taps {
		r, c := k/f.Size.Cols-f.Skip.Rows, k%f.Size.Cols-f.Skip.Cols
		h[Wrap(r, torus.Rows)*torus.Cols+Wrap(c, torus.Cols)] += tap
	}
	return h
}

// Wrap returns i modulo n, from 0 to n−1.
func Wrap(i, n int) int { return (i%n + n) % n }
