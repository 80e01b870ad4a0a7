// Package compare scores a learned network and classical methods on the same
// test signals, and says what a reader of their table should know.
package compare

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/solve"
	"github.com/splista/splista/unroll"
)

// result is a method that has been run on the test signals.
type result struct {
	Score
	baseline baseline  // zero for the network
	snrs     []float64 // of each signal that has one
	example  []float64 // its estimate of the signal that the report shows
	penalty  *tunedPenalty
}

// Comparison is the learned network and the baselines on the same test signals.
type Comparison struct {
	*task
	model    *unroll.Model
	progress func(label string, done, total int, detail string)
	results  []*result // the learned network, then LASSO
	leftOut  []omission
	notes    []string
	shown    int // the index of the example signal
}

// omission is a reason and the baselines that were left out for it.
type omission struct {
	reason string
	labels []string
}

// Run tunes the baselines, and tests them and the model. progress is told that
// done of total units of the labelled work are over.
func Run(ctx context.Context, p Problem, model *unroll.Model, progress func(label string, done, total int, detail string)) (*Comparison, error) {
	c := &Comparison{task: newTask(p, model.Network()), model: model, progress: progress}
	if err := c.enterLearned(ctx); err != nil {
		return nil, err
	}
	for _, m := range lineUp(p.Baselines) {
		b := baselineNamed(m.FullName)
		err := c.enterBaseline(ctx, b, m)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if err != nil {
			c.leaveOut(b.label, err.Error())
		}
	}
	if lasso := c.find(LASSO); lasso != nil {
		for _, r := range c.results {
			r.Gain, r.GainStdErr = r.leadOver(lasso)
		}
	}
	return c, nil
}

func (c *Comparison) enterLearned(ctx context.Context) error {
	a, err := c.try(ctx, "the network", func(ctx context.Context, test data.Pairs) (*solve.Estimate, error) {
		x, err := c.model.Apply(ctx, test.Y)
		return &solve.Estimate{X: x}, err
	})
	if err != nil {
		return err
	}
	c.shown = typical(c.Test.X, a.x)
	c.enter(Score{
		Name: learnedName, Label: fmt.Sprintf("Learned %s", c.network.Kind),
		Iterations: float64(len(c.network.Layers)), Seconds: a.elapsed.Seconds() / float64(a.signals),
	}, a.x)
	return nil
}

func (c *Comparison) enterBaseline(ctx context.Context, b baseline, m Method) error {
	label := b.label
	tries := 0
	c.tick = func() { c.progress("tuning "+label, tries, 0, ""); tries++ }
	ready, err := b.tune(c.task, ctx, m)
	if err != nil {
		return err
	}
	a, err := c.try(ctx, label, func(ctx context.Context, test data.Pairs) (*solve.Estimate, error) {
		estimate, err := ready.estimate(ctx, test)
		if err == nil {
			estimate.X = c.samples(estimate.X)
		}
		return estimate, err
	})
	if err != nil {
		return err
	}
	score := Score{Name: b.name, Label: cmp.Or(ready.label, label), Seconds: a.elapsed.Seconds() / float64(a.signals), Diverged: a.diverged()}
	if !b.direct {
		score.Iterations = float64(a.iterations) / float64(a.signals)
	}
	if a.failures > 0 {
		c.notef("%s diverged on %d of the %d signals it was tried on.", label, a.failures, a.signals)
	}
	if ready.note != "" {
		c.notef("%s %s", label, ready.note)
	}
	r := c.enter(score, a.x)
	r.baseline = b
	if ready.penalty != nil {
		r.penalty, r.Lambda = ready.penalty, Figure(ready.penalty.lambda)
	}
	return nil
}

// enter scores the estimates x of the test signals.
func (c *Comparison) enter(score Score, x *mat.Dense) *result {
	snr, stderr := data.SNR(c.Test.X, x)
	score.SNR, score.StdErr, score.NMSE = Figure(snr), Figure(stderr), Figure(data.NMSE(c.Test.X, x))
	score.Gain, score.GainStdErr, score.Lambda = Missing, Missing, Missing
	if score.Diverged = score.Diverged || !score.SNR.known(); score.Diverged {
		score.SNR, score.StdErr, score.NMSE = Missing, Missing, Missing
	}
	r := &result{Score: score, example: slices.Clone(x.RawRowView(c.shown))}
	r.snrs, _ = eachSNR(c.Test.X, x)
	if len(r.snrs) < 2 {
		r.StdErr = Missing
	}
	c.results = append(c.results, r)
	return r
}

// eachSNR returns the SNR of each signal that is not zero, and its row.
func eachSNR(truth, estimate *mat.Dense) (snrs []float64, indices []int) {
	for i := range rows(truth) {
		if floats.Norm(truth.RawRowView(i), 1) > 0 {
			snr, _ := data.SNR(numeric.Rows(truth, i, i+1), numeric.Rows(estimate, i, i+1))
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

// Scores returns the network's score, and then the baselines'.
func (c *Comparison) Scores() []Score {
	scores := make([]Score, len(c.results))
	for i, r := range c.results {
		scores[i] = r.Score
	}
	return scores
}

func (c *Comparison) find(name string) *result {
	for _, r := range c.results {
		if r.Name == name {
			return r
		}
	}
	return nil
}

func (c *Comparison) notef(format string, args ...any) {
	c.notes = append(c.notes, fmt.Sprintf(format, args...))
}

func (c *Comparison) leaveOut(label, reason string) {
	reason = strings.TrimPrefix(reason, "solve: ")
	i := slices.IndexFunc(c.leftOut, func(o omission) bool { return o.reason == reason })
	if i < 0 {
		i, c.leftOut = len(c.leftOut), append(c.leftOut, omission{reason: reason})
	}
	c.leftOut[i].labels = append(c.leftOut[i].labels, label)
}
