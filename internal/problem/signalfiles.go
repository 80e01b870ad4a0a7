package problem

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/blockop"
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
func (p *Problem) readSet(xKey, xSpec, yKey, ySpec string, layout arrayfile.Layout) (set *signalSet, err error) {
	if xSpec == "" {
		return nil, nil
	}
	set = &signalSet{recorded: ySpec != "", layout: layout}
	if set.x, err = arrayfile.Read(xSpec, p.note); err != nil {
		return nil, fmt.Errorf("%s: %w", xKey, err)
	}
	if set.recorded {
		if set.y, err = arrayfile.Read(ySpec, p.note); err != nil {
			return nil, fmt.Errorf("%s: %w", yKey, err)
		}
	}
	return set, nil
}

// length is that of a signal, when no operator says what it must be.
func (p *Problem) length(s *signalSet) int {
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
		p.notef("Taking the rows of %s as signals of length %d. If its columns are the signals, set --layout columns.", s.x, width)
	}
	return width
}

// orient returns the set with one signal a row. Y is nil unless it was recorded.
func (p *Problem) orient(s *signalSet) (pairs data.Pairs, err error) {
	m, n := p.op.Dims()
	want := arrayfile.Expect{
		Length: n, From: describeOperator(p.Config.Operator, p.op),
		Layout: s.layout,
	}
	if !kindOf(p.Config.Operator).ownSize {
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
	pairs.X, _, err = arrayfile.Orient(s.x, want, p.note)
	if height, width := s.x.Dense().Dims(); err != nil && kindOf(p.Config.Operator).ownSize &&
		height != n && width != n && (height == m || width == m) {
		err = fmt.Errorf("%w.\nH must be M×N, with a row for each measurement. Is it transposed, or are these measurements?", err)
	}
	if err != nil || !s.recorded {
		return pairs, err
	}
	want.Length = m
	if pairs.Y, _, err = arrayfile.Orient(s.y, want, p.note); err != nil {
		return pairs, err
	}
	if rows(pairs.X) != rows(pairs.Y) {
		return pairs, fault.Inputf("%s holds %d signals but %s holds %d measurements: they must pair up", s.x, rows(pairs.X), s.y, rows(pairs.Y))
	}
	return pairs, p.checkRecording(s, pairs)
}

// checkRecording looks for a mismatch between H and recorded pairs, which would
// otherwise pass for noise.
func (p *Problem) checkRecording(s *signalSet, pairs data.Pairs) error {
	const (
		leastMismatch = 0.05
		deviations    = 5
	)
	residual := data.EstimateNoise(p.op, pairs)
	if residual >= numeric.RMS(pairs.Y) {
		return fault.Inputf("%s is not %s measured by %s: y − Hx is larger than y.\nCheck that they are in the same order and units.",
			s.y, s.x, describeOperator(p.Config.Operator, p.op))
	}
	// The least-squares gain from Hx to y has the standard error σ/‖Hx‖.
	clean := blockop.Apply(p.op, pairs.X)
	size, gain := clean.Norm(2), 0.0
	for i := range rows(clean) {
		gain += floats.Dot(clean.RawRowView(i), pairs.Y.RawRowView(i)) / size / size
	}
	if math.Abs(gain-1) > max(leastMismatch, deviations*residual/size) {
		p.notef("%s is about %.3g times Hx, and the difference counts as noise. Check the units, or multiply H by that.", s.y, gain)
	}
	return nil
}

// useSignals splits the user's signals into training, validation and test sets.
func (p *Problem) useSignals(s *signalSet) error {
	all, err := p.orient(s)
	if err != nil {
		return err
	}
	c := &p.Config
	groups := p.groupRows(all.X, s.x)
	if len(groups) < fewestSignals {
		return fault.Inputf("at least %d different signals that are not zero are needed to train, validate and test, but %s holds %d", fewestSignals, s.x, len(groups))
	}
	_, n := p.op.Dims()
	parts := split(groups, stream(c.Seed, "split"), validationCount(n), c.Evaluation.Signals == "")
	training := pick(all, parts.training)
	p.examples = training.X
	if s.recorded && c.Noise.Sigma == nil {
		c.Noise.Sigma = new(data.EstimateNoise(p.op, training))
		p.notef("Estimated the noise from the recorded pairs: σ = %.3g.", *c.Noise.Sigma)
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
		p.setTest(all, parts.test)
	}
	return nil
}

// useTestSignals tests on a file of its own, less any signal that was trained or tuned on.
func (p *Problem) useTestSignals(s *signalSet) error {
	all, err := p.orient(s)
	if err != nil {
		return err
	}
	fresh, seen := unseen(all.X, p.groupRows(all.X, s.x), p.examples, p.validation.X)
	switch {
	case len(fresh) == 0 && seen == 0:
		return fault.Inputf("%s holds only zeros, on which there is no SNR", s.x)
	case len(fresh) == 0:
		return fault.Inputf("every signal of %s is also in signals.file, so none can test: give other signals, or none to have a part held out", s.x)
	case seen > 0:
		p.notef("Left out %d signals of %s that are also in signals.file.", seen, s.x)
	}
	p.setTest(all, fresh)
	m, n := p.op.Dims()
	sized := p.Config
	sized.Evaluation.Trials = rows(p.test.X)
	return checkMemory(&sized, m, n)
}

// setTest takes as many of the given rows as evaluation.trials asks for.
func (p *Problem) setTest(all data.Pairs, indices []int) {
	if trials := p.Config.Evaluation.Trials; trials > len(indices) {
		p.notef("evaluation.trials is %d, but there are only %d test signals.", trials, len(indices))
	} else if trials > 0 {
		indices = indices[:trials]
	}
	p.test = p.measured(pick(all, indices), "test")
}

// measured simulates the measurements of signals that have no recorded ones.
func (p *Problem) measured(pairs data.Pairs, purpose string) data.Pairs {
	if pairs.Y == nil {
		pairs.Y = data.Measure(p.op, pairs.X, p.sigma, stream(p.Config.Seed, purpose))
	}
	return pairs
}

func (p *Problem) groupRows(x *mat.Dense, file arrayfile.Array) [][]int {
	groups, zeros := groupEqual(x)
	if zeros > 0 {
		p.notef("Left out %d all-zero signals of %s, which have no SNR.", zeros, file)
	}
	return groups
}
