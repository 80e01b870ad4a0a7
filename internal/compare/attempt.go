package compare

import (
	"context"
	"iter"
	"slices"
	"sync"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/parallel"
	"github.com/splista/splista/internal/quality"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/solve"
)

// estimator recovers the blocks of some test signals. Only the genie looks at their X.
type estimator func(ctx context.Context, test Batch) (*solve.Estimate, error)

// attempt is what came of running one method on the test signals.
type attempt struct {
	signals                      []outcome
	blocks, iterations, failures int
	elapsed                      time.Duration
	prediction                   *prediction // if there are unseen measurements
}

// outcome is the estimate of one signal, which is zero where the method failed.
type outcome struct {
	estimate        []float64
	snr, psnr, ssim float64 // an all-zero signal's SNR is NaN
	norm, miss      float64 // of the signal and of the error
}

// diverged is true of more than a few failures. A few count in the figures, as
// estimates of zero.
func (a *attempt) diverged() bool { return 10*a.failures > a.blocks }

// try runs a method on the test signals, a part at a time to show progress.
//
// A pilot on the first few rows keeps set-up that is done once, such as a
// decomposition, out of the time of every method alike. It also spares the wait
// for a method that plainly diverges.
func (c *Comparison) try(ctx context.Context, label string, method estimator) (*attempt, error) {
	label = "testing " + label
	count := c.testSignals()
	c.progress(label, 0, count, "")
	if first := c.Test[0]; !c.Whole {
		pilot := &attempt{}
		err := c.extend(ctx, pilot, method, first.signals(0, min(8, max(2, samplesPerPart/first.Shape.Len()))))
		if err != nil || 4*pilot.failures >= 3*pilot.blocks {
			return pilot, err
		}
	}
	a := &attempt{}
	for parts := range c.rounds() {
		if err := c.extend(ctx, a, method, parts...); err != nil {
			return nil, err
		}
		c.progress(label, len(a.signals), count, "")
	}
	return a, nil
}

const samplesPerPart = 1 << 17

// rounds cuts the test into parts, and yields those that are to run side by side.
// Methods spread rows over the cores, but whole signals may each have their own size.
func (p Problem) rounds() iter.Seq[[]Batch] {
	fewest, together := 16, 1
	if p.Whole {
		fewest, together = 1, parallel.Workers()
	}
	var parts []Batch
	for _, b := range p.Test {
		size := max(fewest, samplesPerPart/b.Shape.Len())
		for from := 0; from < rows(b.Truth); from += size {
			parts = append(parts, b.signals(from, from+size))
		}
	}
	return slices.Chunk(parts, together)
}

// extend runs the method on more signals, and scores them.
func (c *Comparison) extend(ctx context.Context, a *attempt, method estimator, parts ...Batch) error {
	start := time.Now()
	estimates, errs := make([]*solve.Estimate, len(parts)), make([]error, len(parts))
	var running sync.WaitGroup
	for i, part := range parts {
		running.Go(func() { estimates[i], errs[i] = method(ctx, part) })
	}
	running.Wait()
	a.elapsed += time.Since(start)
	for i, part := range parts {
		if errs[i] != nil {
			return errs[i]
		}
		c.record(a, part, estimates[i])
	}
	return nil
}

func (c *Comparison) record(a *attempt, test Batch, estimate *solve.Estimate) {
	a.count(estimate)
	x := test.join(blockop.Crop(test.Operator, estimate.X))
	for i := range rows(x) {
		a.signals = append(a.signals, c.score(test.Truth.RawRowView(i), x.RawRowView(i), test.Shape))
	}
}

// score may clip the estimate in place.
func (p Problem) score(truth, estimate []float64, shape linop.Shape) outcome {
	o := outcome{estimate: estimate}
	if g := p.Greys; g != nil {
		for i := 0; g.Clip && i < len(estimate); i++ {
			estimate[i] = min(max(estimate[i], g.Black), g.White)
		}
		o.psnr = quality.PSNR(truth, estimate, g.White-g.Black)
		o.ssim = quality.SSIM(truth, estimate, shape.Rows, shape.Cols, g.White-g.Black)
	}
	o.snr, o.norm, o.miss = quality.SNR(truth, estimate), floats.Norm(truth, 2), floats.Distance(truth, estimate, 2)
	return o
}
