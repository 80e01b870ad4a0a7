package compare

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

// attempt is what came of running one method on the test signals.
type attempt struct {
	x                             *mat.Dense // zero where the method failed or was not run
	signals, iterations, failures int
	elapsed                       time.Duration
}

// diverged is true of more than a few failures. A few count in the figures, as
// estimates of zero.
func (a *attempt) diverged() bool { return 10*a.failures > a.signals }

// try runs a method on the test signals, a part at a time to show progress.
//
// A pilot on the first few keeps set-up that is done once, such as a
// decomposition, out of the time of every method alike. It also spares the wait
// for a method that plainly diverges.
func (c *Comparison) try(ctx context.Context, label string, method estimator) (*attempt, error) {
	const samplesPerPart = 1 << 17
	label = "testing " + label
	count, n := c.Test.X.Dims()
	pilotSignals := min(8, max(2, samplesPerPart/n))
	c.progress(label, 0, count, "")
	a := &attempt{x: mat.NewDense(count, n, nil)}
	if err := a.extend(ctx, method, c.Test, pilotSignals); err != nil || 4*a.failures >= 3*a.signals {
		return a, err
	}
	*a = attempt{x: a.x}
	for a.signals < count {
		if err := a.extend(ctx, method, c.Test, max(16, samplesPerPart/n)); err != nil {
			return nil, err
		}
		c.progress(label, a.signals, count, "")
	}
	return a, nil
}

// extend runs the method on up to count more signals.
func (a *attempt) extend(ctx context.Context, method estimator, test data.Pairs, count int) error {
	from, to := a.signals, min(a.signals+count, rows(test.X))
	start := time.Now()
	estimate, err := method(ctx, data.Pairs{X: numeric.Rows(test.X, from, to), Y: numeric.Rows(test.Y, from, to)})
	if err != nil {
		return err
	}
	a.elapsed += time.Since(start)
	numeric.Rows(a.x, from, to).Copy(estimate.X)
	a.signals = to
	a.failures += estimate.Count(solve.Diverged)
	for _, iterations := range estimate.Iterations {
		a.iterations += iterations
	}
	return nil
}
