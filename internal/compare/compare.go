// Package compare scores a learned network and classical methods on the same
// test signals, and says what a reader of their table should know.
package compare

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/splista/splista/linop"
	"github.com/splista/splista/solve"
	"github.com/splista/splista/unroll"
)

// result is a method that has been run on the test signals.
type result struct {
	Score
	baseline baseline  // zero for the network
	snrs     []float64 // of each signal that has one
	example  outcome   // on the signal that the report shows
	penalty  *tunedPenalty
	// prediction is nil unless there are unseen measurements.
	prediction *prediction
}

// Comparison is the learned network and the baselines on the same test signals.
type Comparison struct {
	*task
	model    *unroll.Model
	progress func(label string, done, total int, detail string)
	results  []*result // the learned network, then the baselines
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
	p, model, err := p.corrected(model)
	if err == nil && p.Unseen != nil {
		err = p.standIn(ctx, model)
	}
	if err != nil {
		return nil, err
	}
	c := &Comparison{task: newTask(p, model.Network()), model: model, progress: progress}
	if p.Unseen != nil {
		p.Baselines = c.withoutTruth(p.Baselines)
	}
	if err := c.enterLearned(ctx); err != nil {
		return nil, err
	}
	for _, m := range lineUp(p.Baselines) {
		b := baselineNamed(m.FullName)
		err := c.enterBaseline(ctx, b, m)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if err != nil && !errors.Is(err, errUnsuited) {
			c.leaveOut(b.label, err.Error())
		}
	}
	c.measureGains()
	return c, nil
}

// enterLearned scores the layers alone, so that the row is the network's own. Only
// where they blow up does it count what apply would make of that.
func (c *Comparison) enterLearned(ctx context.Context) error {
	const blownUp = -6 // dB
	try := func(h unroll.Handling) (*attempt, error) {
		return c.run(ctx, "the network", func(ctx context.Context, test Batch) (*solve.Estimate, error) {
			model, err := resized(c.model, c.Operator, test.Operator)
			if err != nil {
				return nil, err
			}
			r, err := model.Recover(ctx, test.Y, h)
			return &solve.Estimate{X: r.X}, err
		})
	}
	a, err := try(unroll.Handling{NoRescue: true})
	if err != nil || slices.ContainsFunc(a.signals, func(o outcome) bool { return o.snr < blownUp && o.miss > c.typicalNorm() }) {
		a, err = try(unroll.Handling{})
		c.notef("The network blew up on some test signals. Its row has what apply gives, which rescues such signals.")
	}
	if err != nil {
		return err
	}
	c.shown = typical(a.signals)
	c.enter(Score{Name: learnedName, Label: fmt.Sprintf("Learned %s", c.network.Kind), Iterations: float64(len(c.network.Layers))}, a)
	return nil
}

// typicalNorm is that of a training signal. A smaller error is no blow-up, however
// faint the signal.
func (c *Comparison) typicalNorm() float64 {
	_, n := c.Operator.Dims()
	return c.network.SignalRMS * math.Sqrt(float64(n))
}

// resized returns a method that was made for one operator, for another.
func resized[M interface {
	WithOperator(linop.Operator) (M, error)
}](method M, from, to linop.Operator) (M, error) {
	if from == to {
		return method, nil
	}
	return method.WithOperator(to)
}

func (c *Comparison) enterBaseline(ctx context.Context, b baseline, m Method) error {
	tries := 0
	c.tick = func() { c.progress("tuning "+b.label, tries, 0, ""); tries++ }
	ready, err := b.tune(c.task, ctx, m)
	if err != nil {
		return err
	}
	a, err := c.run(ctx, b.label, ready.estimate)
	if err != nil {
		return err
	}
	score := Score{Name: b.name, Label: cmp.Or(ready.label, b.label), Solver: ready.solver}
	if !b.direct {
		score.Iterations = float64(a.iterations) / float64(a.blocks)
	}
	if a.failures > 0 {
		c.notef("%s diverged on %d of the %d signals it was tried on.", b.label, a.failures, a.blocks)
	}
	if ready.note != "" {
		c.notef("%s %s", b.label, ready.note)
	}
	r := c.enter(score, a)
	if r.baseline, r.penalty = b, ready.penalty; ready.lambda > 0 {
		r.Lambda = Figure(ready.lambda)
	}
	return nil
}

// typical returns the index of the signal with the median SNR, an example that
// flatters no one.
func typical(signals []outcome) int {
	snrs := snrsOf(signals)
	slices.Sort(snrs)
	return max(0, slices.IndexFunc(signals, func(o outcome) bool { return len(snrs) > 0 && o.snr == snrs[len(snrs)/2] }))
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
