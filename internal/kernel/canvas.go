package kernel

// Canvas lays a signal out with a margin for a window, row after row in one
// slice. The window at position p covers p + Dilation·(dy·Stride + dx), so a row
// of the signal is Cols windows followed by a few that do not count.
type Canvas struct {
	Rows, Cols int // of the signal
	Window     Window
	Dilation   int // the distance between neighbouring taps
}

// Span returns the rectangle over which a window's taps are spread.
func (c Canvas) Span() Window {
	return Window{(c.Window.Rows-1)*c.Dilation + 1, (c.Window.Cols-1)*c.Dilation + 1}
}

// Fits reports whether a Sweep can take the window at this dilation.
func (c Canvas) Fits() bool {
	w := c.Window
	return min(w.Rows, w.Cols, c.Dilation) >= 1 && max(w.Rows, c.Dilation) <= history && w.Cols <= MaxWindowLength &&
		c.overhang() <= history
}

// overhang is how far the transposed product reaches back along a row.
func (c Canvas) overhang() int { return (c.Window.folded().Cols - 1) * c.Dilation }

// Stride returns the length of a row with its margins.
func (c Canvas) Stride() int { return c.Cols + c.Span().Cols - 1 }

// windows returns the position after the last window that counts.
func (c Canvas) windows() int { return (c.Rows-1)*c.Stride() + c.Cols }

// Positions returns how many positions a whole sweep takes.
func (c Canvas) Positions() int { return roundUp(c.windows()+c.overhang(), tileRun) }

// foldStride is the distance between rows of the folded window.
func (c Canvas) foldStride() int {
	if c.Window.Rows == 1 {
		return c.Dilation * c.Window.folded().Cols
	}
	return c.Dilation * c.Stride()
}

// Len returns the length of a slice that holds the canvas.
func (c Canvas) Len() int {
	return c.Positions() + (c.Window.folded().Rows-1)*c.foldStride() + c.overhang()
}

// Band returns a number of positions such that sweeps of that many write to
// different places unless they are neighbours.
func (c Canvas) Band() int {
	return max(minBand, roundUp(c.Window.folded().Rows*c.foldStride(), strip))
}

func roundUp(n, unit int) int { return (n + unit - 1) / unit * unit }
