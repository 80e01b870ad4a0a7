package problem

import (
	"fmt"
	"slices"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/partition"
	"github.com/splista/splista/linop"
)

const (
	// fewestWholes is how many files it takes to split by file, and not within each.
	fewestWholes = 3
	// The least side of an image, and length of a recording, worth a part of a split.
	smallestImage, shortestStretch = 8, 32
)

// useWholes splits whole signals into training, validation and test sets.
func (p *Problem) useWholes(s *signalSet) error {
	all, err := p.distinct(s)
	if err != nil {
		return err
	}
	c := &p.Config
	training, validation, test, err := p.splitWholes(all, c.Evaluation.Signals == "")
	if err != nil {
		return err
	}
	p.used = map[partition.Digest]bool{}
	for _, w := range slices.Concat(training, validation) {
		p.used[w.digest] = true
	}
	p.noteMirrored(training)
	p.windows = newWindows(p.op, training)
	p.source = p.windows.withNoise
	sample := p.windows.cut(stream(c.Seed, "noise"), 4*p.windows.forValidation())
	if s.recorded {
		if err := p.checkRecording(s.name, s.measurementsName, sample); err != nil {
			return err
		}
		p.estimateNoise(sample)
	}
	if err := p.setNoise(func() float64 { return data.NoiseLevel(p.op, sample.X, 0) }); err != nil {
		return err
	}
	held := newWindows(p.op, validation)
	p.validation = held.withNoise(p.sigma).Draw(stream(c.Seed, "validation"), held.forValidation())
	if test == nil {
		return nil
	}
	return p.setTestWholes(test)
}

// distinct checks a set against the operator, and leaves out blanks and copies.
func (p *Problem) distinct(s *signalSet) ([]recording, error) {
	if first, size := s.wholes[0][0], linop.ShapeOf(p.op); (first.Rows > 1) != (size.Rows > 1) {
		return nil, fault.Inputf("%s has the size %v, but %s takes signals of size %v: both must be images, or both 1-D",
			first.name, first.Shape, OperatorName(p.Config.Operator), size)
	}
	if err := p.align(s); err != nil {
		return nil, err
	}
	var all []recording
	seen, blanks, copies := map[partition.Digest]bool{}, 0, 0
	for _, channels := range s.wholes {
		var fresh recording
		for _, w := range channels {
			switch {
			case isZero(w.samples):
				blanks++
			case seen[w.digest]:
				copies++
			default:
				fresh, seen[w.digest] = append(fresh, w), true
			}
		}
		if fresh != nil {
			all = append(all, fresh)
		}
	}
	if all == nil {
		return nil, fault.Inputf("%s holds only zeros, on which there is no SNR", s.name)
	}
	if blanks > 0 {
		p.notef("Left out %d all-zero signals of %s, which have no SNR.", blanks, s.name)
	}
	if copies > 0 {
		p.notef("Left out %d signals of %s that repeat others.", copies, s.name)
	}
	return all, nil
}

// splitWholes deals out whole files if there are enough. Like split, it depends
// on no evaluation setting.
func (p *Problem) splitWholes(all []recording, withTest bool) (training, validation, test []whole, err error) {
	const mostValidation, testSamples = 128, 1 << 20
	if len(all) < fewestWholes {
		return p.splitWithin(slices.Concat(all...), withTest)
	}
	stream(p.Config.Seed, "split").Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
	validating, testing := min(mostValidation, max(1, len(all)/(2*heldOut))), 0
	if withTest {
		// Whole signals are slow to test, so the test takes no more than it needs.
		typical := typicalShape(&signalSet{wholes: all}).Len()
		testing = min(max(1, len(all)/heldOut), max(2, testSamples/typical), defaultTrials(1))
	}
	validation, test = slices.Concat(all[:validating]...), slices.Concat(all[validating:validating+testing]...)
	training = slices.Concat(all[validating+testing:]...)
	p.sets = fmt.Sprintf("%d training, %d validation", len(training), len(validation))
	if !withTest {
		test = nil
	}
	return training, validation, test, nil
}

// splitWithin cuts each signal into fifths along its longer side. The last is
// the test, and the one before it validates.
func (p *Problem) splitWithin(signals []whole, withTest bool) (training, validation, test []whole, err error) {
	for _, w := range signals {
		least, size := smallestImage, stretch(w.Shape, 1)
		if w.Rows == 1 {
			least = shortestStretch
		}
		if window := linop.ShapeOf(p.op); size.Rows < window.Rows || size.Cols < max(window.Cols, least) || w.Rows > 1 && size.Rows < least {
			return nil, nil, nil, fault.Inputf("%s (%v) is too small to train, validate and test on: a fifth of it must hold a window of %v. Give at least %d files, or a larger one",
				w.name, w.Shape, linop.Shape{Rows: max(window.Rows, min(w.Rows, least)), Cols: max(window.Cols, least)}, fewestWholes)
		}
		last := heldOut - 1
		if withTest {
			test, last = append(test, fifths(w, last, 1)), last-1
		}
		training, validation = append(training, fifths(w, 0, last)), append(validation, fifths(w, last, 1))
	}
	p.sets = fmt.Sprintf("each signal is cut in parts, for %d training, %d validation", len(training), len(validation))
	return training, validation, test, nil
}

// stretch is the size of some fifths of a signal.
func stretch(size linop.Shape, count int) linop.Shape {
	if size.Rows > size.Cols {
		return linop.Shape{Rows: count * (size.Rows / heldOut), Cols: size.Cols}
	}
	return linop.Shape{Rows: size.Rows, Cols: count * (size.Cols / heldOut)}
}

func fifths(w whole, first, count int) whole {
	before := stretch(w.Shape, first)
	if w.Rows > w.Cols {
		return w.part(before.Rows, 0, stretch(w.Shape, count))
	}
	return w.part(0, before.Cols, stretch(w.Shape, count))
}

func (p *Problem) noteMirrored(training []whole) {
	size, small := linop.ShapeOf(p.op), 0
	for _, w := range training {
		if w.Rows < size.Rows || w.Cols < size.Cols {
			small++
		}
	}
	if small > 0 {
		p.notef("%d training signals are smaller than the operator's %v, and are mirrored to fill it.", small, size)
	}
}
