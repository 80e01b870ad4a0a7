package experiment

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/internal/numeric"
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
	progress func(label string, done, total int, detail string)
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
	c := &comparison{bench: newBench(p, model.Network().Weights), progress: r.Progress}
	if err := c.enterLearned(ctx, model); err != nil {
		return nil, err
	}
	for _, m := range lineUp(p.config.Evaluation.Baselines) {
		label := cmp.Or(labels[m.Name], m.String())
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
	t, err := c.try(ctx, "the network", func(ctx context.Context, test data.Pairs) (*solve.Estimate, error) {
		x, err := model.Apply(ctx, test.Y)
		return &solve.Estimate{X: x}, err
	})
	if err != nil {
		return err
	}
	network := model.Network()
	c.shown = typical(c.test.X, t.x)
	c.enter(Score{
		Name: learnedName, Label: fmt.Sprintf("Learned %s", network.Kind),
		Iterations: float64(len(network.Layers)), Seconds: t.elapsed.Seconds() / float64(t.signals),
	}, t.x)
	return nil
}

func (c *comparison) enterBaseline(ctx context.Context, m config.Method, label string) error {
	prepare, ok := preparers[m.Name]
	if !ok {
		prepare = (*bench).penalty
	}
	tries := 0
	c.tick = func() { c.progress("tuning "+label, tries, 0, ""); tries++ }
	b, err := prepare(c.bench, ctx, m)
	if err != nil {
		return err
	}
	t, err := c.try(ctx, label, func(ctx context.Context, test data.Pairs) (*solve.Estimate, error) {
		estimate, err := b.estimate(ctx, test)
		if err == nil {
			estimate.X = c.samples(estimate.X)
		}
		return estimate, err
	})
	if err != nil {
		return err
	}
	score := Score{Name: m.String(), Label: cmp.Or(b.label, label), Seconds: t.elapsed.Seconds() / float64(t.signals), Diverged: t.diverged()}
	if m.Name != config.Genie && m.Name != config.Linear {
		score.Iterations = float64(t.iterations) / float64(t.signals)
	}
	if t.failures > 0 {
		c.notef("%s diverged on %d of the %d signals it was tried on.", label, t.failures, t.signals)
	}
	if b.note != "" {
		c.notef("%s %s", label, b.note)
	}
	e := c.enter(score, t.x)
	if b.tuned != nil {
		e.tuned, e.Lambda = b.tuned, Figure(b.tuned.lambda)
	}
	return nil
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
	for i := range rows(truth) {
		if !isZero(truth.RawRowView(i)) {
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
