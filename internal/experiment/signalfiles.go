package experiment

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/numeric"
)

// signalSet is a file of signals, perhaps with their recorded measurements,
// before it is known which way they run.
type signalSet struct {
	x, y     arrayfile.Array
	recorded bool
	layout   arrayfile.Layout
}

// readSet returns nil if there is no file of signals.
func (r *Runner) readSet(xKey, xSpec, yKey, ySpec string, layout arrayfile.Layout) (set *signalSet, err error) {
	if xSpec == "" {
		return nil, nil
	}
	set = &signalSet{recorded: ySpec != "", layout: layout}
	if set.x, err = arrayfile.Read(xSpec, r.Note); err != nil {
		return nil, fmt.Errorf("%s: %w", xKey, err)
	}
	if set.recorded {
		if set.y, err = arrayfile.Read(ySpec, r.Note); err != nil {
			return nil, fmt.Errorf("%s: %w", yKey, err)
		}
	}
	return set, nil
}

// length is that of a signal, when no operator says what it must be.
func (r *Runner) length(s *signalSet) int {
	height, width := s.x.Dense().Dims()
	yHeight, yWidth := height, width
	if s.recorded {
		yHeight, yWidth = s.y.Dense().Dims()
	}
	switch {
	case s.layout == arrayfile.Columns:
		return height
	case s.layout == arrayfile.Rows:
	case width == 1 || yWidth == width && yHeight != height: // only the columns pair up
		return height
	case yWidth == width && height > 1 && height != width: // a square file gets its note later
		r.notef("Taking the rows of %s as signals of length %d. If its columns are the signals, set --layout columns.", s.x, width)
	}
	return width
}

// orient returns the set with one signal a row. Y is nil unless it was recorded.
func (r *Runner) orient(p *problem, s *signalSet) (pairs data.Pairs, err error) {
	m, n := p.op.Dims()
	want := arrayfile.Expect{
		Length: n, From: describeOperator(p.config.Operator, p.op),
		Layout: s.layout,
	}
	if p.config.Operator.Kind != config.OperatorFile {
		want.From = "operator.n of the " + want.From
	}
	// A square file runs the same way as its partner.
	if s.recorded && want.Layout == arrayfile.Auto {
		xHeight, xWidth := s.x.Dense().Dims()
		yHeight, yWidth := s.y.Dense().Dims()
		if xHeight == n && yHeight == m && xWidth == yWidth && m != n {
			want.Layout = arrayfile.Columns
		}
	}
	pairs.X, _, err = arrayfile.Orient(s.x, want, r.Note)
	if height, width := s.x.Dense().Dims(); err != nil && p.config.Operator.Kind == config.OperatorFile &&
		height != n && width != n && (height == m || width == m) {
		err = fmt.Errorf("%w.\nH must be M×N, with a row for each measurement. Is it transposed, or are these measurements?", err)
	}
	if err != nil || !s.recorded {
		return pairs, err
	}
	want.Length = m
	if pairs.Y, _, err = arrayfile.Orient(s.y, want, r.Note); err != nil {
		return pairs, err
	}
	if rows(pairs.X) != rows(pairs.Y) {
		return pairs, fault.Inputf("%s holds %d signals but %s holds %d measurements: they must pair up", s.x, rows(pairs.X), s.y, rows(pairs.Y))
	}
	return pairs, r.checkRecording(p, s, pairs)
}

// checkRecording looks for a mismatch between H and recorded pairs, which would
// otherwise pass for noise.
func (r *Runner) checkRecording(p *problem, s *signalSet, pairs data.Pairs) error {
	const (
		leastMismatch = 0.05
		deviations    = 5
	)
	residual := data.EstimateNoise(p.op, pairs)
	if residual >= numeric.RMS(pairs.Y) {
		return fault.Inputf("%s is not %s measured by %s: y − Hx is larger than y.\nCheck that they are in the same order and units.",
			s.y, s.x, describeOperator(p.config.Operator, p.op))
	}
	// The least-squares gain from Hx to y has the standard error σ/‖Hx‖.
	clean := blockop.Apply(p.op, pairs.X)
	size, gain := clean.Norm(2), 0.0
	for i := range rows(clean) {
		gain += floats.Dot(clean.RawRowView(i), pairs.Y.RawRowView(i)) / size / size
	}
	if math.Abs(gain-1) > max(leastMismatch, deviations*residual/size) {
		r.notef("%s is about %.3g times Hx, and the difference counts as noise. Check the units, or multiply H by that.", s.y, gain)
	}
	return nil
}

// useSignals splits the user's signals into training, validation and test sets.
func (r *Runner) useSignals(p *problem, s *signalSet) error {
	all, err := r.orient(p, s)
	if err != nil {
		return err
	}
	c := &p.config
	groups := r.groupRows(all.X, s.x)
	if len(groups) < fewestSignals {
		return fault.Inputf("at least %d different signals that are not zero are needed to train, validate and test, but %s holds %d", fewestSignals, s.x, len(groups))
	}
	_, n := p.op.Dims()
	parts := split(groups, stream(c.Seed, "split"), validationCount(n), c.Evaluation.Signals == "")
	training := pick(all, parts.training)
	p.examples = training.X
	if s.recorded && c.Noise.Sigma == nil {
		c.Noise.Sigma = new(data.EstimateNoise(p.op, training))
		r.notef("Estimated the noise from the recorded pairs: σ = %.3g.", *c.Noise.Sigma)
	}
	if err := p.setNoise(func() float64 { return data.NoiseLevel(p.op, all.X, 0) }); err != nil {
		return err
	}
	p.training = training
	if !s.recorded {
		p.training = data.Resample(p.op, training.X, p.sigma)
	}
	p.validation = p.measured(pick(all, parts.validation), "validation")
	if parts.test != nil {
		if c.Evaluation.Trials == 0 {
			c.Evaluation.Trials = min(len(parts.test), defaultTrials(n))
		}
		r.setTest(p, all, parts.test)
	}
	return nil
}

// useTestSignals tests on a file of its own, less any signal that was trained or tuned on.
func (r *Runner) useTestSignals(p *problem, s *signalSet) error {
	all, err := r.orient(p, s)
	if err != nil {
		return err
	}
	fresh, seen := unseen(all.X, r.groupRows(all.X, s.x), p.examples, p.validation.X)
	switch {
	case len(fresh) == 0 && seen == 0:
		return fault.Inputf("%s holds only zeros, on which there is no SNR", s.x)
	case len(fresh) == 0:
		return fault.Inputf("every signal of %s is also in signals.file, so none can test: give other signals, or none to have a part held out", s.x)
	case seen > 0:
		r.notef("Left out %d signals of %s that are also in signals.file.", seen, s.x)
	}
	r.setTest(p, all, fresh)
	m, n := p.op.Dims()
	sized := p.config
	sized.Evaluation.Trials = rows(p.test.X)
	return checkMemory(&sized, m, n)
}

// setTest takes as many of the given rows as evaluation.trials asks for.
func (r *Runner) setTest(p *problem, all data.Pairs, indices []int) {
	if trials := p.config.Evaluation.Trials; trials > len(indices) {
		r.notef("evaluation.trials is %d, but there are only %d test signals.", trials, len(indices))
	} else if trials > 0 {
		indices = indices[:trials]
	}
	p.test = p.measured(pick(all, indices), "test")
}

// measured simulates the measurements of signals that have no recorded ones.
func (p *problem) measured(pairs data.Pairs, purpose string) data.Pairs {
	if pairs.Y == nil {
		pairs.Y = data.Measure(p.op, pairs.X, p.sigma, stream(p.config.Seed, purpose))
	}
	return pairs
}

func (r *Runner) groupRows(x *mat.Dense, file arrayfile.Array) [][]int {
	groups, zeros := groupEqual(x)
	if zeros > 0 {
		r.notef("Left out %d all-zero signals of %s, which have no SNR.", zeros, file)
	}
	return groups
}
