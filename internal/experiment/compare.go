package experiment

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/solve"
	"github.com/splista/splista/unroll"
)

// entrant is a method that has been run on the test signals.
type entrant struct {
	Score
	snrs    []float64 // of each signal that has one
	example []float64 // its estimate of the signal that the report shows
	tuned   *tunedPenalty
}

// comparison is the learned network and the baselines on the same test signals.
type comparison struct {
	*bench
	entrants []*entrant // the learned network, then LASSO
	leftOut  []omission
	notes    []string
	shown    int // the index of the example signal
}

// omission is a reason and the baselines that were left out for it.
type omission struct {
	reason string
	labels []string
}

func (r *Runner) compare(ctx context.Context, p *problem, model *unroll.Model) (*comparison, error) {
	c := &comparison{bench: newBench(p, model.Network().Weights)}
	methods := lineUp(p.config.Evaluation.Baselines)
	r.Progress("comparing", 0, len(methods)+1, "(learned)")
	if err := c.enterLearned(ctx, model); err != nil {
		return nil, err
	}
	for i, m := range methods {
		label := cmp.Or(labels[m.Name], m.String())
		r.Progress("comparing", i+1, len(methods)+1, "("+label+")")
		err := c.enterBaseline(ctx, m, label)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if err != nil {
			c.leaveOut(label, err.Error())
		}
	}
	if lasso := c.find(config.LASSO); lasso != nil {
		for _, e := range c.entrants {
			e.Gain, e.GainStdErr = e.leadOver(lasso)
		}
	}
	return c, nil
}

func (c *comparison) enterLearned(ctx context.Context, model *unroll.Model) error {
	x, seconds, err := timed(ctx, c.test.Y, func(ctx context.Context, y *mat.Dense) (*mat.Dense, error) { return model.Apply(ctx, y) })
	if err != nil {
		return err
	}
	network := model.Network()
	c.shown = typical(c.test.X, x)
	c.enter(Score{
		Name: learnedName, Label: fmt.Sprintf("Learned %s", network.Kind),
		Iterations: float64(len(network.Layers)), Seconds: seconds,
	}, x)
	return nil
}

func (c *comparison) enterBaseline(ctx context.Context, m config.Method, label string) error {
	prepare, ok := preparers[m.Name]
	if !ok {
		prepare = (*bench).penalty
	}
	b, err := prepare(c.bench, ctx, m)
	if err != nil {
		return err
	}
	var estimate *solve.Estimate
	x, seconds, err := timed(ctx, c.test.Y, func(ctx context.Context, y *mat.Dense) (_ *mat.Dense, err error) {
		if estimate, err = b.estimate(ctx, y); err != nil {
			return nil, err
		}
		return c.samples(estimate.X), nil
	})
	if err != nil {
		return err
	}
	score := Score{Name: m.String(), Label: cmp.Or(b.label, label), Iterations: estimate.MeanIterations(), Seconds: seconds}
	if m.Name == config.Genie || m.Name == config.Linear {
		score.Iterations = 0
	}
	// A few failures count in the figures, as estimates of zero. More make them meaningless.
	failures := estimate.Count(solve.Diverged)
	score.Diverged = 10*failures > rows(x)
	if failures > 0 {
		c.notef("%s diverged on %d of %d signals.", label, failures, rows(x))
	}
	if b.note != "" {
		c.notef("%s %s", label, b.note)
	}
	e := c.enter(score, x)
	if b.tuned != nil {
		e.tuned, e.Lambda = b.tuned, Figure(b.tuned.lambda)
	}
	return nil
}

// timed returns a method's estimates and the seconds it took for each. A first
// call on one signal keeps set-up that is done once, such as a decomposition,
// out of the time of every method alike.
func timed(ctx context.Context, y *mat.Dense, method func(context.Context, *mat.Dense) (*mat.Dense, error)) (*mat.Dense, float64, error) {
	if _, err := method(ctx, head(y, 1)); err != nil {
		return nil, 0, err
	}
	start := time.Now()
	x, err := method(ctx, y)
	return x, time.Since(start).Seconds() / float64(rows(y)), err
}

// enter scores the estimates x of the test signals.
func (c *comparison) enter(score Score, x *mat.Dense) *entrant {
	snr, stderr := data.SNR(c.test.X, x)
	score.SNR, score.StdErr, score.NMSE = Figure(snr), Figure(stderr), Figure(data.NMSE(c.test.X, x))
	score.Gain, score.GainStdErr, score.Lambda = missing, missing, missing
	if score.Diverged = score.Diverged || !score.SNR.known(); score.Diverged {
		score.SNR, score.StdErr, score.NMSE = missing, missing, missing
	}
	e := &entrant{Score: score, example: slices.Clone(x.RawRowView(c.shown))}
	e.snrs, _ = eachSNR(c.test.X, x)
	if len(e.snrs) < 2 {
		e.StdErr = missing
	}
	c.entrants = append(c.entrants, e)
	return e
}

// eachSNR returns the SNR of each signal that is not zero, and its row.
func eachSNR(truth, estimate *mat.Dense) (snrs []float64, indices []int) {
	height, width := truth.Dims()
	for i := range height {
		if !isZero(truth.RawRowView(i)) {
			snr, _ := data.SNR(truth.Slice(i, i+1, 0, width), estimate.Slice(i, i+1, 0, width))
			snrs, indices = append(snrs, snr), append(indices, i)
		}
	}
	return snrs, indices
}

// typical returns the row with the median SNR, an example that flatters no one.
func typical(truth, estimate *mat.Dense) int {
	snrs, indices := eachSNR(truth, estimate)
	median := slices.Sorted(slices.Values(snrs))[len(snrs)/2]
	return indices[slices.Index(snrs, median)]
}

func (c *comparison) find(name string) *entrant {
	for _, e := range c.entrants {
		if e.Name == name {
			return e
		}
	}
	return nil
}

func (c *comparison) notef(format string, args ...any) {
	c.notes = append(c.notes, fmt.Sprintf(format, args...))
}

func (c *comparison) leaveOut(label, reason string) {
	reason = strings.TrimPrefix(reason, "solve: ")
	i := slices.IndexFunc(c.leftOut, func(o omission) bool { return o.reason == reason })
	if i < 0 {
		i, c.leftOut = len(c.leftOut), append(c.leftOut, omission{reason: reason})
	}
	c.leftOut[i].labels = append(c.leftOut[i].labels, label)
}
