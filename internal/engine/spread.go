package engine

import (
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/parallel"
)

// grain is the number of elements in a piece of elementwise work.
const grain = 1 << 14

// A spread cuts work on one signal into pieces, which run on all cores if it is
// true. The pieces are the same either way, and so are the bytes.
type spread bool

func (wide spread) each(n, size int, work func(worker, from, to int)) {
	if wide {
		parallel.Burst(n, size, work)
		return
	}
	for from := 0; from < n; from += size {
		work(0, from, min(from+size, n))
	}
}

// workers bounds the worker that each passes on.
func (wide spread) workers() int {
	if wide {
		return parallel.Workers()
	}
	return 1
}

// axpby is kernel.Axpby.
func axpby[T kernel.Float](wide spread, dst []T, a T, x []T, b T, y []T) {
	if len(dst) <= grain { // spares short signals the closure
		kernel.Axpby(dst, a, x, b, y)
		return
	}
	wide.each(len(dst), grain, func(_, from, to int) { kernel.Axpby(dst[from:to], a, x[from:to], b, y[from:to]) })
}

// dot is kernel.Dot.
func dot[T kernel.Float](wide spread, x, y []T) float64 {
	if len(x) <= grain {
		return kernel.Dot(x, y)
	}
	parts := make([]float64, (len(x)+grain-1)/grain)
	wide.each(len(x), grain, func(_, from, to int) { parts[from/grain] = kernel.Dot(x[from:to], y[from:to]) })
	return kernel.Sum(parts)
}
