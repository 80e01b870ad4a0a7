package problem

import (
	"cmp"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/partition"
)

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
	m, n := ability.Samples(p.op)
	sides := ability.Of(p.op).Complex
	want := arrayfile.Expect{
		Length: n, From: describeOperator(p.Config.Operator, p.op),
		Layout: s.layout, Complex: sides.X,
	}
	if kindOf(p.Config.Operator).size == nil && p.Config.Operator.File == "" {
		key := "operator.n"
		if p.Config.Signals.Shape.Rows > 0 {
			key = "signals.shape"
		}
		want.From = key + " of the " + want.From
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
	if height, width := s.x.Dense().Dims(); err != nil && p.Config.Operator.Kind == config.OperatorFile &&
		height != n && width != n && (height == m || width == m) {
		err = fmt.Errorf("%w.\nH must be M×N, with a row for each measurement. Is it transposed, or are these measurements?", err)
	}
	if err != nil || !s.recorded {
		return pairs, err
	}
	want.Length, want.Complex = m, sides.Y
	if pairs.Y, _, err = arrayfile.Orient(s.y, want, p.note); err != nil {
		return pairs, err
	}
	if rows(pairs.X) != rows(pairs.Y) {
		return pairs, fault.Inputf("%s holds %d signals but %s holds %d measurements: they must pair up", s.x, rows(pairs.X), s.y, rows(pairs.Y))
	}
	return pairs, p.checkRecording(s.x.String(), s.y.String(), pairs)
}

// useRows splits the user's signals into training, validation and test sets.
func (p *Problem) useRows(s *signalSet) error {
	all, err := p.orient(s)
	if err != nil {
		return err
	}
	c := &p.Config
	groups := p.groupRows(all.X, s.x)
	if len(groups) < fewestSignals {
		advice := ""
		if rows(all.X) == 1 && !s.recorded {
			advice = fmt.Sprintf(".\nCut it up into rows, or give a recording at least %d samples and two windows long", shortestRecording)
		}
		return fault.Inputf("at least %d different signals that are not zero are needed to train, validate and test, but %s holds %d%s", fewestSignals, s.x, len(groups), advice)
	}
	_, n := p.op.Dims()
	parts := split(groups, stream(c.Seed, "split"), validationCount(n), c.Evaluation.Signals == "")
	training := pick(all, parts.training)
	p.examples = training.X
	if s.recorded {
		p.estimateNoise(training)
	}
	if err := p.setNoise(func() float64 { return data.NoiseLevel(p.op, all.X, 0) }); err != nil {
		return err
	}
	p.source = func(sigma float64) data.Source {
		if s.recorded {
			return training
		}
		return data.Resample(p.op, training.X, sigma)
	}
	p.validation = p.measured(pick(all, parts.validation), "validation")
	p.sets = fmt.Sprintf("%d training, %d validation", len(parts.training), len(parts.validation))
	if parts.test != nil {
		if c.Evaluation.Trials == 0 {
			c.Evaluation.Trials = min(len(parts.test), defaultTrials(n))
		}
		p.setTest(all, parts.test)
	}
	return nil
}

// useTestRows tests on a file of its own, less any signal that was trained or tuned on.
func (p *Problem) useTestRows(s *signalSet) error {
	all, err := p.orient(s)
	if err != nil {
		return err
	}
	fresh, seen := unseen(all.X, p.groupRows(all.X, s.x), digests(p.examples, p.validation.X))
	if err := p.noteSeen(s.x.String(), len(fresh), seen); err != nil {
		return err
	}
	p.setTest(all, fresh)
	m, n := p.op.Dims()
	sized := p.Config
	sized.Evaluation.Trials = rows(p.test.X)
	return checkMemory(&sized, m, n, ability.Of(p.op).Bytes)
}

// noteSeen tells what became of a set of test signals, of which some were examples too.
func (p *Problem) noteSeen(name string, fresh, seen int) error {
	switch {
	case fresh == 0 && seen == 0:
		return fault.Inputf("%s holds only zeros, on which there is no SNR", name)
	case fresh == 0:
		return fault.Inputf("every signal of %s is also in signals.file, so none can test: give other signals, or none to have a part held out", name)
	case seen > 0:
		p.notef("Left out %d signals of %s that are also in signals.file.", seen, name)
	}
	return nil
}

// setTest takes as many of the given rows as evaluation.trials asks for.
func (p *Problem) setTest(all data.Pairs, indices []int) {
	p.test = p.measured(pick(all, indices[:p.trials(len(indices))]), "test")
}

// trials returns how many of the available signals are to test.
func (p *Problem) trials(available int) int {
	asked := cmp.Or(p.Config.Evaluation.Trials, available)
	if asked > available {
		p.notef("evaluation.trials is %d, but there are only %d test signals.", asked, available)
	}
	return min(asked, available)
}

// measured simulates the measurements of signals that have no recorded ones.
func (p *Problem) measured(pairs data.Pairs, purpose string) data.Pairs {
	if pairs.Y == nil {
		pairs.Y = data.Measure(p.op, pairs.X, p.sigma, stream(p.Config.Seed, purpose))
	}
	return pairs
}

func (p *Problem) groupRows(x *mat.Dense, file arrayfile.Array) [][]int {
	groups, zeros := partition.GroupEqual(x)
	if len(zeros) > 0 {
		p.notef("Left out %d all-zero signals of %s, which have no SNR.", len(zeros), file)
	}
	return groups
}
