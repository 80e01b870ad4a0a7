package unroll

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/noise"
	"github.com/splista/splista/internal/parallel"
	"github.com/splista/splista/internal/rescue"
	"github.com/splista/splista/linop"
)

// clean returns y without a baseline, and with each NaN replaced by what the rest of
// its row predicts. A network knows one operator, so it is given whole measurements.
func (m *Model) clean(ctx context.Context, y mat.Matrix, h Handling) (mat.Matrix, error) {
	n := m.network
	if err := (Noise{Baseline: h.Baseline}).validate(n.Operator); err != nil {
		return nil, err
	}
	terms := max(h.Baseline, n.Noise.Baseline)
	if _, picture := linop.MeasuredShape(n.Operator); picture && n.traits().Bank && terms > n.Noise.Baseline {
		return nil, fault.Inputf("to this network an offset looks like signal; train one with noise.offset")
	}
	filled := mat.DenseCopyOf(y)
	errs := make([]error, filled.RawMatrix().Rows)
	err := parallel.For(ctx, len(errs), func(_, i int) {
		switch row := filled.RawRowView(i); {
		case slices.ContainsFunc(row, func(v float64) bool { return math.IsInf(v, 0) || math.IsNaN(v) && !h.Missing }):
			errs[i] = m.explainNonFinite(row)
		case terms > n.Noise.Baseline || slices.ContainsFunc(row, math.IsNaN):
			errs[i] = m.fill(ctx, row, terms)
		}
	})
	return filled, cmp.Or(err, cmp.Or(errs...))
}

// fill starts from a classical guess, and then lets the network and its own
// prediction of the gaps improve each other, for as long as they settle.
func (m *Model) fill(ctx context.Context, y []float64, terms int) error {
	const mostRounds, settled = 30, 0.1 // of σ
	n := m.network
	for j := 0; ability.Of(n.Operator).Complex.Y && j < len(y); j++ {
		if math.IsNaN(y[j]) { // so its other part is missing too
			y[(j+len(y)/2)%len(y)] = y[j]
		}
	}
	projection := noise.ProjectionFor(n.Operator, terms, noise.Measured(y))
	if projection.Rank() == 0 {
		return fault.Inputf("every sample of a signal is missing")
	}
	mean, centred := make([]float64, len(y)), make([]float64, len(y))
	for j := range mean {
		mean[j] = n.Noise.correction().MeanAt(j)
	}
	floats.SubTo(centred, y, mean)
	guess, err := m.guessGaps(ctx, centred, terms, projection)
	if err != nil {
		return err
	}
	floats.AddTo(y, guess, mean)
	enough := max(settled*n.Sigma, 1e-5*n.MeasurementRMS) * math.Sqrt(float64(len(y)-projection.Rank()))
	last := floats.Norm(guess, 2)
	for round := range mostRounds {
		x, err := m.run(ctx, oneRow(y))
		if err != nil {
			return err
		}
		next := rescue.Cleaned(n.Operator, projection, x.RawRowView(0), centred)
		change := floats.Distance(next, guess, 2)
		if !(change < last) || m.failed(x, y) {
			break
		}
		floats.AddTo(y, next, mean)
		if guess = next; change < enough {
			break
		}
		// Filters first fit a poor guess, and their steps grow as they let go of it.
		if !n.traits().Bank {
			last = change
		} else if round == 0 {
			last = 3 * change
		}
	}
	return nil
}

// failed reports whether a result would be in doubt, and so predicts nothing.
func (m *Model) failed(x *mat.Dense, y []float64) bool {
	return !m.network.traits().Bank && !m.guard().Fits(m.residual(x.RawRowView(0), y))
}

// residual returns y − Hx, corrected so that its noise is white.
func (m *Model) residual(x, y []float64) []float64 {
	residual := blockop.Apply(m.network.Operator, oneRow(x)).RawRowView(0)
	floats.SubTo(residual, y, residual)
	if corrector := m.guard().frame.Noise; corrector != nil {
		corrector.Correct(residual, make([]float64, len(y)))
	}
	return residual
}

// guessGaps returns a first whole measurement for y, which has NaN in its gaps.
func (m *Model) guessGaps(ctx context.Context, y []float64, terms int, p *noise.Projection) ([]float64, error) {
	n := m.network
	shape, picture := linop.MeasuredShape(n.Operator)
	switch {
	case !n.traits().Bank || n.Sparse:
		n.Noise = Noise{}
		op := n.frame().Operator
		c, err := rescue.Estimate(ctx, op, y, terms, n.realSigma())
		if err != nil {
			return nil, err
		}
		return rescue.Cleaned(op, p, c, y), nil
	case picture:
		return interpolate(y, shape)
	}
	if n.Linear == nil {
		_, length := n.Operator.Dims()
		return rescue.Cleaned(n.Operator, p, make([]float64, length), y), nil
	}
	guess := rescue.Cleaned(n.Operator, p, n.Linear.Offset, y)
	// The layers fit whatever a wide matrix measured, and so hardly improve a guess.
	if keep := noise.Measured(y); keep != nil && !n.Noise.correction().ChangesOperator() {
		mean := blockop.Apply(n.Operator, oneRow(n.Linear.Offset)).RawRowView(0)
		floats.Sub(guess, mean)
		m.guard().predictor().Fill(guess, keep)
		floats.Add(guess, mean)
	}
	return guess, nil
}

// interpolate fills the gaps of a picture or a recording from their surroundings.
func interpolate(y []float64, shape linop.Shape) ([]float64, error) {
	keep := noise.Measured(y)
	mask, err := linop.NewMask(shape, keep)
	if err != nil {
		return nil, err
	}
	form, err := blockop.Diagonalize[float64](mask, 1)
	if err != nil {
		return nil, err
	}
	known, guess := kernel.NewBlock[float64](1, len(y)), kernel.NewBlock[float64](1, len(y))
	kernel.Select(known.Row(0), y, keep)
	form.NewWork(1, false).Guess(guess, known)
	for j, kept := range keep {
		if kept {
			guess.Row(0)[j] = y[j]
		}
	}
	return guess.Row(0), nil
}
