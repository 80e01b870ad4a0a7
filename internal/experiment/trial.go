package experiment

import (
	"context"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/solve"
)

// estimator recovers some test signals. Only the genie looks at test.X.
type estimator func(ctx context.Context, test data.Pairs) (*solve.Estimate, error)

// trial is what came of running one method on the test signals.
type trial struct {
	x                             *mat.Dense // zero where the method failed or was not run
	signals, iterations, failures int
	elapsed                       time.Duration
}

// diverged is true of more than a few failures. A few count in the figures, as
// estimates of zero.
func (t *trial) diverged() bool { return 10*t.failures > t.signals }

// try runs a method on the test signals, a part at a time to show progress.
//
// A pilot on the first few keeps set-up that is done once, such as a
// decomposition, out of the time of every method alike. It also spares the wait
// for a method that plainly diverges.
func (c *comparison) try(ctx context.Context, label string, method estimator) (*trial, error) {
	const samplesPerPart = 1 << 17
	label = "testing " + label
	count, n := c.test.X.Dims()
	pilotSignals := min(8, max(2, samplesPerPart/n))
	c.progress(label, 0, count, "")
	t := &trial{x: mat.NewDense(count, n, nil)}
	if err := t.extend(ctx, method, c.test, pilotSignals); err != nil || 4*t.failures >= 3*t.signals {
		return t, err
	}
	*t = trial{x: t.x}
	for t.signals < count {
		if err := t.extend(ctx, method, c.test, max(16, samplesPerPart/n)); err != nil {
			return nil, err
		}
		c.progress(label, t.signals, count, "")
	}
	return t, nil
}

// extend runs the method on up to count more signals.
func (t *trial) extend(ctx context.Context, method estimator, test data.Pairs, count int) error {
	from, to := t.signals, min(t.signals+count, rows(test.X))
	start := time.Now()
	estimate, err := method(ctx, data.Pairs{X: numeric.Rows(test.X, from, to), Y: numeric.Rows(test.Y, from, to)})
	if err != nil {
		return err
	}
	t.elapsed += time.Since(start)
	numeric.Rows(t.x, from, to).Copy(estimate.X)
	t.signals = to
	t.failures += estimate.Count(solve.Diverged)
	for _, iterations := range estimate.Iterations {
		t.iterations += iterations
	}
	return nil
}
