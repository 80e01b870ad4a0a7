package problem

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/compare"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/linop"
)

// useTestWholes tests on files of their own, less any that was trained or tuned on.
func (p *Problem) useTestWholes(s *signalSet) error {
	all, err := p.distinct(s)
	if err != nil {
		return err
	}
	signals, usedRows := slices.Concat(all...), digests(p.examples, p.validation.X)
	count := len(signals)
	signals = slices.DeleteFunc(signals, func(w whole) bool { return p.used[w.digest] || usedRows[w.digest] })
	if err := p.noteSeen(s.name, len(signals), count-len(signals)); err != nil {
		return err
	}
	return p.setTestWholes(signals)
}

// TestsWholes reports whether the test is on whole images or recordings.
func (p *Problem) TestsWholes() bool { return p.testWholes != nil }

// setTestWholes takes as many signals as evaluation.trials asks for.
func (p *Problem) setTestWholes(signals []whole) error {
	p.testWholes = signals[:p.trials(len(signals))]
	for _, w := range p.testWholes {
		if scored := scoredShape(p.op, w.Shape); scored.Rows < 1 || scored.Cols < 1 {
			return fault.Inputf("%s (%v) is smaller than the kernel, so an open convolution measures nothing of it: leave it out", w.name, w.Shape)
		}
	}
	return nil
}

// wholeBatches measures the whole test signals, those of one size together: each
// at once if the model can be resized, and else block by block.
func (p *Problem) wholeBatches(resize bool, sigma float64) ([]compare.Batch, error) {
	var sizes []linop.Shape
	bySize := map[linop.Shape][]whole{}
	for _, w := range p.testWholes {
		if bySize[w.Shape] == nil {
			sizes = append(sizes, w.Shape)
		}
		bySize[w.Shape] = append(bySize[w.Shape], w)
	}
	batches, rng := make([]compare.Batch, len(sizes)), stream(p.Config.Seed, "test")
	for i, size := range sizes {
		op := p.op
		if resize {
			var err error
			if op, err = linop.Resize(op, size); err != nil {
				return nil, fmt.Errorf("%s: %w", bySize[size][0].name, err)
			}
		}
		b := inBlocks(op, bySize[size])
		if b.Y == nil {
			b.Y = data.Measure(op, b.X, sigma, rng)
		}
		batches[i] = b
	}
	return batches, nil
}

// inBlocks cuts signals of one size into the blocks that op takes, row by row.
// Blocks that overhang a signal are filled with its mirror image.
func inBlocks(op linop.Operator, signals []whole) compare.Batch {
	b := compare.Batch{Operator: op, Shape: scoredShape(op, signals[0].Shape)}
	top, left, step := linop.Window(op)
	size, grid := linop.ShapeOf(op), b.Grid()
	b.Pairs = newPairs(signals[0], len(signals)*grid.Len(), size)
	if b.Truth = b.X; b.Shape != size || grid.Len() > 1 {
		b.Truth = mat.NewDense(len(signals), b.Shape.Len(), nil)
	}
	for i, w := range signals {
		w.cut(b.Truth.RawRowView(i), b.Shape, place{top: top, left: left})
		for k := range grid.Len() {
			cutPair(b.Pairs, i*grid.Len()+k, w, size, place{top: k / grid.Cols * step.Rows, left: k % grid.Cols * step.Cols})
		}
	}
	b.Pairs = cropMeasurements(op, b.Pairs)
	return b
}
