package learn

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/noise"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

// Offset says what measurements may have added to them, besides noise around zero.
type Offset string

// The offsets. With the last two, each measurement has a baseline of its own, to
// which the network is blind.
const (
	NoOffset Offset = "none"
	Constant Offset = "constant"
	Drift    Offset = "drift"
)

// A whitening is the problem that the trainers see, whose noise is white and
// centred, with what it takes to get back to the user's.
type whitening struct {
	Problem
	operator   linop.Operator // the user's
	correction noise.Correction
	lengths    []float64 // that the columns were divided by, if they were
	notes      []string
}

// whiten takes out the offset that was asked for. With search, it also corrects
// what the residuals of the training examples show.
func (p Problem) whiten(seed uint64, search bool) (*whitening, error) {
	if err := p.validate(); err != nil {
		return nil, err
	}
	terms, err := p.baselineTerms()
	if err != nil {
		return nil, err
	}
	w := &whitening{Problem: p, operator: p.Operator, correction: noise.Correction{Baseline: terms}}
	if search {
		if err := w.learn(seed); err != nil {
			return nil, err
		}
	}
	if w.correction.Idle() {
		return w, nil
	}
	corrector := w.correction.For(p.Operator, nil)
	w.Operator, w.Training = corrector.Operator(), corrected{p.Training, corrector}
	if p.Validation.Validate(p.Operator) == nil {
		w.Validation.Y = corrector.Measurements(p.Validation.Y)
	}
	return w, nil
}

func (p Problem) baselineTerms() (int, error) {
	shape, picture := linop.MeasuredShape(p.Operator)
	terms := map[Offset]int{Constant: 1, Drift: noise.DriftTerms(shape.Len())}[p.Offset]
	switch {
	case terms > 0 && picture && shape.Rows > 1:
		return 0, fault.Inputf("the offset cannot be %s for pictures, in which it looks like brightness; leave it out", p.Offset)
	case terms >= shape.Len():
		return 0, fault.Inputf("the offset cannot be %s with only %d measurements", p.Offset, shape.Len())
	}
	return terms, oneOf("offset", p.Offset, NoOffset, Constant, Drift)
}

func (w *whitening) learn(seed uint64) error {
	// Below this share of y, a residual is the rounding of a file.
	const rounding = 1e-6
	examples, whole, err := w.distinctExamples(seed)
	if err != nil {
		return err
	}
	residuals := blockop.Apply(w.Operator, examples.X)
	residuals.Sub(examples.Y, residuals)
	can := ability.Of(w.Operator)
	masked := can.Masks()
	if masked {
		residuals = keptColumns(residuals, can.Selection.Keep)
	}
	if !(numeric.RMS(residuals) > rounding*numeric.RMS(examples.Y)) {
		return nil
	}
	// A value for each sample would tie a model for pictures or recordings to one size.
	shape, picture := linop.MeasuredShape(w.Operator)
	asked := w.correction.Baseline
	found, sigma := noise.Learn(residuals, noise.Search{
		Baseline: asked, Offset: w.Offset != NoOffset, Whiten: !w.White && !can.Complex.Y, Complex: can.Complex.Y,
		Channels: !masked && (!picture || whole && shape.Rows == 1),
	})
	sigma /= ability.NoiseShare(w.Operator)
	if w.notes = describe(found, asked, sigma); w.notes != nil || whole && asked > 0 && sigma < w.Sigma/2 {
		w.correction, w.Sigma = found, sigma
	}
	return nil
}

// distinctExamples reports whether they are recorded pairs, rather than draws
// that may overlap. A source with few examples repeats them, which says nothing.
func (p Problem) distinctExamples(seed uint64) (examples data.Pairs, recorded bool, err error) {
	c := calibration{source: p.Training, seed: seed, network: unroll.Network{Operator: p.Operator}}
	count := c.affordable(256)
	pairs, recorded := p.Training.(data.Pairs)
	if recorded {
		count = min(pairs.X.RawMatrix().Rows, c.affordable(1<<14))
	}
	if examples, err = c.draw(noiseStream, count); err != nil {
		return examples, false, err
	}
	seen, kept := map[float64]bool{}, 0
	for i := range count {
		if y := examples.Y.RawRowView(i); !seen[kernel.Dot(y, y)] {
			seen[kernel.Dot(y, y)] = true
			examples.X.SetRow(kept, examples.X.RawRowView(i))
			examples.Y.SetRow(kept, y)
			kept++
		}
	}
	return data.Pairs{X: numeric.Head(examples.X, kept), Y: numeric.Head(examples.Y, kept)}, recorded, nil
}

func keptColumns(a *mat.Dense, keep []bool) *mat.Dense {
	rows, _ := a.Dims()
	var values []float64
	for i := range rows {
		for j, v := range a.RawRowView(i) {
			if keep[j] {
				values = append(values, v)
			}
		}
	}
	return mat.NewDense(rows, len(values)/rows, values)
}

// describe names what a correction does beyond the terms that were asked for.
func describe(c noise.Correction, asked int, sigma float64) (notes []string) {
	var offsets []string
	if len(c.Mean) == 1 {
		offsets = append(offsets, fmt.Sprintf("an offset of %.3g", c.Mean[0]))
	} else if c.Mean != nil {
		offsets = append(offsets, "an offset in each channel")
	}
	if c.Baseline > asked {
		offsets = append(offsets, []string{"an offset", "a drift"}[min(c.Baseline-1, 1)]+" that differs from one to the next")
	}
	if offsets != nil {
		notes = append(notes, "The recorded measurements have "+strings.Join(offsets, " and ")+", which the model takes out (noise.offset: none keeps it).")
	}
	if c.Gains != nil {
		span := math.Round(10*slices.Max(c.Gains)/slices.Min(c.Gains)) / 10
		notes = append(notes, fmt.Sprintf("Some channels are %g times as noisy as others, and the model weighs them accordingly (noise.white: true does not).", span))
	} else if c.Mixing != nil {
		notes = append(notes, "The noise is correlated between channels, and the model whitens it (noise.white: true does not).")
	}
	if notes != nil {
		notes[len(notes)-1] += fmt.Sprintf(" That leaves σ = %.3g.", sigma)
	}
	return notes
}

// corrected is a source whose measurements are corrected.
type corrected struct {
	source    data.Source
	corrector *noise.Corrector
}

func (c corrected) Draw(rng *rand.Rand, count int) data.Pairs {
	pairs := c.source.Draw(rng, count)
	if m, _ := c.corrector.Dims(); pairs.Y != nil && pairs.Y.RawMatrix().Cols == m { // the caller reports a misfit
		pairs.Y = c.corrector.Measurements(pairs.Y)
	}
	return pairs
}

// restore gives a result's model the user's operator, and the correction.
func (w *whitening) restore(r *Result) (err error) {
	if w.correction.Idle() && w.lengths == nil || r == nil || r.Model == nil {
		return nil
	}
	n := r.Model.Network()
	n.Operator, n.Noise, r.Notes = w.operator, unroll.Noise(w.correction), append(w.notes, r.Notes...)
	for _, length := range w.lengths {
		n.Weights = append(n.Weights, 1/length)
	}
	r.Model, err = unroll.New(n)
	return err
}
