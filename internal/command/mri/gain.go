package mri

import (
	"math"

	"github.com/splista/splista/shrink"
)

// gainTable holds s(t)/t as a function of (t/threshold)², by straight lines
// between 256 points an octave. The float's own bits are the index, so a pixel
// costs no root, exponential or branch, and every penalty runs equally fast.
// The first cell is the dead zone, and the last goes on for ever.
type gainTable [gainCells]struct{ intercept, slope float64 }

const (
	gainCells    = 64 * 256
	fractionBits = 52 - 8
	firstCell    = 0x3ff<<8 - 1 // the bits of 1, less one cell
)

func newGainTable(p shrink.Penalty) *gainTable {
	start := func(cell int) (square, gain float64) {
		square = math.Float64frombits(uint64(firstCell+cell) << fractionBits)
		t := p.Threshold() * math.Sqrt(square)
		return square, p.Shrink(t) / t
	}
	var table gainTable
	for cell := 1; cell < gainCells; cell++ {
		square, gain := start(cell)
		if nextSquare, nextGain := start(cell + 1); cell+1 < gainCells {
			table[cell].slope = (nextGain - gain) / (nextSquare - square)
		}
		table[cell].intercept = gain - table[cell].slope*square
	}
	return &table
}

func (g *gainTable) at(square float64) float64 {
	cell := int64(math.Float64bits(square)>>fractionBits) - firstCell
	cell &^= cell >> 63 // max(cell, 0), which the compiler would make a branch
	line := &g[min(cell, gainCells-1)]
	return line.intercept + line.slope*square
}
