package learn

import (
	"context"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/engine"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/parallel"
	"github.com/splista/splista/internal/quality"
)

// lockstepRows is the number of signals in a block. Sums are taken block by block,
// so it is fixed: then the number of cores changes no result.
const lockstepRows = 32

// lockstep is a set of examples that goes through a VAMP network in step.
// Without true signals it has no scores.
type lockstep[T kernel.Float] struct {
	blocks  []lockstepBlock[T]
	scores  *quality.Scores
	complex bool
}

type lockstepBlock[T kernel.Float] struct {
	pass     *engine.VAMPPass[T]
	stage    *engine.Stage[T]
	y, truth kernel.Block[T]
}

func newLockstep[T kernel.Float](frame *engine.Frame, net *engine.VAMP[T], examples data.Pairs) *lockstep[T] {
	count, _ := examples.Y.Dims()
	_, n := frame.Operator.Dims()
	split := engine.Split{Count: count, Rows: lockstepRows}
	c := &lockstep[T]{blocks: make([]lockstepBlock[T], split.Blocks()), complex: frame.Complex()}
	if examples.X != nil {
		c.scores = frame.NewScores(examples.X, 1)
	}
	for i := range c.blocks {
		first, end := split.Range(i)
		b := lockstepBlock[T]{pass: net.NewVAMPPass(end - first), stage: engine.NewStage[T](frame, end-first)}
		b.y, b.truth = b.stage.Measurements(examples.Y, first, end), kernel.NewBlock[T](end-first, n)
		for k := 0; examples.X != nil && k < b.truth.Rows; k++ {
			b.stage.Coefficients(b.truth.Row(k), examples.X.RawRowView(first+k))
		}
		c.blocks[i] = b
	}
	return c
}

// linear runs the first half of layer t.
func (c *lockstep[T]) linear(ctx context.Context, t int) error {
	return parallel.For(ctx, len(c.blocks), func(_, i int) {
		b := c.blocks[i]
		if t == 0 {
			b.pass.Start(b.y)
		}
		b.pass.Linear(t)
	})
}

// denoise runs the second half of layer t and returns the mean SNR.
func (c *lockstep[T]) denoise(t int) float64 {
	if c.scores == nil {
		return c.estimateSNR(t)
	}
	parallel.Ranges(len(c.blocks), 1, func(_, i, _ int) {
		b := c.blocks[i]
		x := b.pass.Denoise(t)
		for k := range x.Rows {
			c.scores.Record(0, i*lockstepRows+k, b.stage.Samples(x.Row(k)))
		}
	})
	return c.scores.Mean(0)
}

// meanW returns the mean of the noise levels that linear found.
func (c *lockstep[T]) meanW() float64 {
	var w runningMean
	for _, b := range c.blocks {
		for _, v := range b.pass.W {
			w.add(float64(v))
		}
	}
	return w.mean
}
