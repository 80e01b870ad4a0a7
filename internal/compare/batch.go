package compare

import (
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/linop"
)

// Batch is test signals of one size. Each is one x of the operator, or is cut
// into a grid of them.
type Batch struct {
	Operator linop.Operator
	// Pairs has the blocks of each signal in turn, row by row.
	data.Pairs
	// Truth has a row for each signal: the part of it that is scored, of the size Shape.
	Truth *mat.Dense
	Shape linop.Shape
}

// OfRows returns the batch in which each pair is a signal.
func OfRows(op linop.Operator, pairs data.Pairs) Batch {
	_, _, shape := linop.Window(op)
	return Batch{Operator: op, Pairs: pairs, Truth: blockop.Crop(op, pairs.X), Shape: shape}
}

// Grid returns the number of blocks down and across a signal.
func (b Batch) Grid() linop.Shape {
	_, _, block := linop.Window(b.Operator)
	return linop.Shape{Rows: (b.Shape.Rows-1)/block.Rows + 1, Cols: (b.Shape.Cols-1)/block.Cols + 1}
}

// signals returns some of the signals, as far as there are any.
func (b Batch) signals(from, to int) Batch {
	blocks := b.Grid().Len()
	to = min(to, rows(b.Truth))
	b.X, b.Y = numeric.Rows(b.X, from*blocks, to*blocks), numeric.Rows(b.Y, from*blocks, to*blocks)
	b.Truth = numeric.Rows(b.Truth, from, to)
	return b
}

// join puts the windows of the blocks together into signals like those of Truth.
func (b Batch) join(windows *mat.Dense) *mat.Dense {
	_, _, block := linop.Window(b.Operator)
	if block == b.Shape {
		return windows
	}
	grid, joined := b.Grid(), mat.NewDense(rows(b.Truth), b.Shape.Len(), nil)
	for i := range rows(windows) {
		signal, k := joined.RawRowView(i/grid.Len()), i%grid.Len()
		top, left := k/grid.Cols*block.Rows, k%grid.Cols*block.Cols
		for r := range min(block.Rows, b.Shape.Rows-top) {
			copy(signal[(top+r)*b.Shape.Cols:][left:b.Shape.Cols], windows.RawRowView(i)[r*block.Cols:][:block.Cols])
		}
	}
	return joined
}

// testSignal returns the batch of the one test signal with this index.
func (p Problem) testSignal(index int) Batch {
	i := 0
	for ; index >= rows(p.Test[i].Truth); i++ {
		index -= rows(p.Test[i].Truth)
	}
	return p.Test[i].signals(index, index+1)
}

func (p Problem) testSignals() (count int) {
	for _, b := range p.Test {
		count += rows(b.Truth)
	}
	return count
}
