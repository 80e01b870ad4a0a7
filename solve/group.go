package solve

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/parallel"
)

type block = kernel.Block[float64]

const (
	// groupRows signals keep a matrix product busy and their state in cache.
	groupRows = 32
	// groupValues bounds a block of long signals, for the same reason.
	groupValues = 1 << 18
)

// A group is a few signals that one goroutine iterates in step. A finished
// signal gives its row to the last one and all blocks shrink, so it costs
// nothing further. A loop that finishes signals must therefore run backwards.
type group struct {
	ctx     context.Context
	signals []int // the signal in each row
	blocks  []*block
	movers  []func(to, from int)
	out     *Estimate
}

// iterate splits signals of length n into groups. For each it calls prepare, and
// then the step that prepare returns, with k = 1, 2, … until all have finished.
func iterate(ctx context.Context, signals, n int, prepare func(*group) (step func(k int))) (*Estimate, error) {
	out := &Estimate{X: mat.NewDense(signals, n, nil), Iterations: make([]int, signals), Status: make([]Status, signals)}
	size := max(1, min(groupRows, groupValues/n, ceilDiv(signals, parallel.Workers())))
	err := parallel.For(ctx, ceilDiv(signals, size), func(_, index int) {
		g := &group{ctx: ctx, out: out}
		for signal := index * size; signal < min(signals, (index+1)*size); signal++ {
			g.signals = append(g.signals, signal)
		}
		step := prepare(g)
		for k := 1; g.rows() > 0 && ctx.Err() == nil; k++ {
			step(k)
		}
	})
	if err != nil {
		return nil, err
	}
	return out, nil
}

func (g *group) rows() int { return len(g.signals) }

// block returns zeroed rows that follow their signals.
func (g *group) block(cols int) *block {
	b := kernel.NewBlock[float64](g.rows(), cols)
	g.blocks = append(g.blocks, &b)
	return &b
}

// load returns a block with the group's rows of a.
func (g *group) load(a mat.Matrix) *block {
	_, cols := a.Dims()
	b := g.block(cols)
	for row, signal := range g.signals {
		mat.Row(b.Row(row), signal, a)
	}
	return b
}

// perRow returns a value for each row, which follows its signal.
func perRow[T comparable](g *group) []T {
	values := make([]T, g.rows())
	g.movers = append(g.movers, func(to, from int) { values[to] = values[from] })
	return values
}

// finish records x as the estimate of the signal in row, and removes that row.
func (g *group) finish(row int, x []float64, iterations int, status Status) {
	signal, last := g.signals[row], g.rows()-1
	if status != Diverged {
		g.out.X.SetRow(signal, x)
	}
	g.out.Iterations[signal], g.out.Status[signal] = iterations, status

	g.signals[row] = g.signals[last]
	g.signals = g.signals[:last]
	for _, b := range g.blocks {
		copy(b.Row(row), b.Row(last))
		b.Rows = last
	}
	for _, move := range g.movers {
		move(row, last)
	}
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }

func energy(x []float64) float64 { return kernel.Dot(x, x) }

// peak returns ‖x‖∞, overlooking NaN.
func peak(x []float64) float64 {
	largest := 0.0
	for _, v := range x {
		if v = math.Abs(v); v > largest {
			largest = v
		}
	}
	return largest
}

func nonZeros(x []float64) int {
	return floats.Count(func(v float64) bool { return v != 0 }, x)
}
