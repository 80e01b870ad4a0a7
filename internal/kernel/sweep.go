package kernel

import "slices"

const (
	// tileRun is the number of positions that the widest tile takes at once. All
	// ranges of a sweep are multiples of it.
	tileRun = 48
	// strip is the number of positions whose responses stay in cache between
	// the two products.
	strip = 5 * tileRun
	// history is the room before a strip for the responses that came before it.
	history = 16
	// minBand is the fewest positions worth handing to another core.
	minBand = 32 * strip
)

// Sweep takes banks across a canvas, a strip at a time. Each goroutine needs its own.
type Sweep[T Float] struct {
	canvas Canvas
	count  int
	// c and r hold each filter's responses and their derivatives, after history
	// elements of the strip before.
	c, r       Block[T]
	taps       []int // the offset of each tap on the canvas
	lags       []int // the offset in c of each term of the transposed product
	mask, ones []T
	products   products[T]
}

// NewSweep returns the working memory for banks of count filters.
func NewSweep[T Float](count int) *Sweep[T] {
	rows := outerRows * outerGroups(count)
	return &Sweep[T]{
		count: count, c: NewBlock[T](rows, history+strip), r: NewBlock[T](rows, history+strip),
		mask: aligned[T](strip), ones: slices.Repeat([]T{1}, strip),
	}
}

// On readies the sweep for a canvas, and returns it.
func (s *Sweep[T]) On(c Canvas) *Sweep[T] {
	if c == s.canvas {
		return s
	}
	s.canvas, s.taps, s.lags = c, s.taps[:0], s.lags[:0]
	for dy := range c.Window.Rows {
		for dx := range c.Window.Cols {
			s.taps = append(s.taps, c.Dilation*(dy*c.Stride()+dx))
		}
	}
	for k := range s.count {
		for back := 0; back <= c.overhang(); back += c.Dilation {
			s.lags = append(s.lags, k*s.c.Stride+history-back)
		}
	}
	return s
}

// Forward adds to out the bank's result on in, for a range of positions. Ranges
// that cover Positions between them give the whole result, and they start at
// multiples of Band.
func (s *Sweep[T]) Forward(b *Bank[T], out, in []T, from, to int) {
	mustMatch(len(out), s.canvas.Len())
	mustMatch(len(in), len(out))
	respond := func(at, n int) {
		s.setMask(at, n)
		s.analyse(s.c, b.analysis, in[at:], n)
		b.shrink(current(s.c), n)
	}
	if from == 0 {
		forget(s.c)
	} else {
		respond(from-tileRun, tileRun)
		remember(s.c, tileRun)
	}
	for at := from; at < to; at += strip {
		n := min(strip, to-at)
		respond(at, n)
		s.synthesize(out[at:], b.synthesis, s.c, n)
	}
}

// Backward is given dOut, the derivative of a loss by the result of a whole
// forward sweep on in. It adds the derivative by in to dIn, and those by the
// bank to g. Computing the responses again is about as fast as reading them.
func (s *Sweep[T]) Backward(b *Bank[T], dIn, dOut, in []T, g *BankGradient[T]) {
	mustMatch(len(in), s.canvas.Len())
	mustMatch(len(dIn), len(in))
	mustMatch(len(dOut), len(in))
	forget(s.r)
	for at, end := 0, s.canvas.Positions(); at < end; at += strip {
		n := min(strip, end-at)
		s.setMask(at, n)
		s.analyse(s.c, b.analysis, in[at:], n)
		s.analyse(s.r, b.synthesis, dOut[at:], n)
		b.shrinkBackward(current(s.c), current(s.r), n, g)
		s.products.outer(g.synthesis, current(s.c), dOut[at:], s.taps, n)
		s.products.outer(g.analysis, current(s.r), in[at:], s.taps, n)
		s.synthesize(dIn[at:], b.analysis, s.r, n)
	}
}

func (s *Sweep[T]) analyse(responses Block[T], f filters[T], in []T, n int) {
	s.products.mix(responses.Data[history:], responses.Stride, f.direct, in, s.taps, s.mask, n)
}

func (s *Sweep[T]) synthesize(out []T, f filters[T], responses Block[T], n int) {
	s.products.mix(out, s.canvas.foldStride(), f.transposed, responses.Data, s.lags, nil, n)
	remember(responses, n)
}

// setMask marks with a one each of n positions whose window counts.
func (s *Sweep[T]) setMask(at, n int) {
	copy(s.mask, s.ones)
	stride := s.canvas.Stride()
	for margin := s.canvas.Cols - at%stride; margin < n; margin += stride {
		clear(s.mask[max(margin, 0):min(margin+stride-s.canvas.Cols, n)])
	}
	clear(s.mask[min(max(s.canvas.windows()-at, 0), n):n])
}

// current returns the responses without their history.
func current[T Float](b Block[T]) Block[T] {
	return Block[T]{Rows: b.Rows, Cols: strip, Stride: b.Stride, Data: b.Data[history:]}
}

// remember makes the last of n responses the history of the next strip.
func remember[T Float](b Block[T], n int) {
	for at := 0; at < len(b.Data); at += b.Stride {
		last := [history]T(b.Data[at+n:])
		*(*[history]T)(b.Data[at:]) = last
	}
}

func forget[T Float](b Block[T]) {
	for k := range b.Rows {
		clear(b.Row(k)[:history])
	}
}
