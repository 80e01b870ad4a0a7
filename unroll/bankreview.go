package unroll

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/internal/parallel"
	"github.com/splista/splista/internal/rescue"
)

// A remedy replaces the result x of the measurement y if it finds fault with it.
type remedy func(ctx context.Context, x, y []float64) (replaced bool, err error)

// remedies returns those that suit a Filters network. Unless its signals are sparse no
// solver knows better, so it has another go at a measurement nearer to those it knows.
func (m *Model) remedies() []remedy {
	n := m.network
	var all []remedy
	// Where y is the signal itself, an outlier or more noise is as easily a part of it.
	if n.Misfit > 0 && ability.Of(n.Operator).Selection == nil {
		all = []remedy{m.redoWithoutOutliers}
		if !n.Sparse && n.Sigma > 0 {
			all = append(all, m.redoNoisier)
		}
	}
	if n.Sparse {
		all = append(all, func(ctx context.Context, x, y []float64) (bool, error) {
			rescued, err := m.reviewSparse(ctx, oneRow(x), oneRow(y))
			return len(rescued) > 0, err
		})
	}
	return append(all, m.redoQuieter)
}

// reviewBank gives each row of x the first remedy that takes.
func (m *Model) reviewBank(ctx context.Context, x *mat.Dense, y mat.Matrix) (rescued []int, err error) {
	measurements, dense := y.(*mat.Dense)
	if !dense {
		measurements = mat.DenseCopyOf(y)
	}
	count, _ := x.Dims()
	remedies, replaced, errs := m.remedies(), make([]bool, count), make([]error, count)
	err = parallel.For(ctx, count, func(_, i int) {
		for _, try := range remedies {
			if replaced[i], errs[i] = try(ctx, x.RawRowView(i), measurements.RawRowView(i)); replaced[i] || errs[i] != nil {
				return
			}
		}
	})
	for i := range count {
		if replaced[i] {
			rescued = append(rescued, i)
		}
	}
	return rescued, cmp.Or(err, cmp.Or(errs...))
}

// usualMiss is the size of a residual's elements, whether the noise sets it or the depth.
func (n Network) usualMiss() float64 {
	const negligible = 1e-3
	return max(n.realSigma(), n.Misfit, negligible*n.MeasurementRMS)
}

func rms(v []float64) float64 { return floats.Norm(v, 2) / math.Sqrt(float64(len(v))) }

// runAt runs the network on y scaled down by a factor, and scales its result back.
func (m *Model) runAt(ctx context.Context, y []float64, factor float64) ([]float64, error) {
	mean, scaled := m.network.Noise.correction().MeanAt, make([]float64, len(y))
	for j, v := range y {
		scaled[j] = (v-mean(j))/factor + mean(j)
	}
	x, err := m.run(ctx, oneRow(scaled))
	if err != nil {
		return nil, err
	}
	floats.Scale(factor, x.RawRowView(0))
	return x.RawRowView(0), nil
}

// redoQuieter replaces a result that is far too large for its measurement by one
// computed at the level of training.
func (m *Model) redoQuieter(ctx context.Context, x, y []float64) (bool, error) {
	const tooLarge = 10
	n := m.network
	size := math.Sqrt(kernel.Dot(x, x)/float64(len(x))) / n.SignalRMS
	if size <= tooLarge {
		return false, nil
	}
	loudness := rms(y) / n.MeasurementRMS
	if size <= tooLarge*loudness || !(loudness > 1 && numeric.Finite(loudness)) {
		return false, nil
	}
	again, err := m.runAt(ctx, y, loudness)
	return copy(x, again) > 0, err
}

// redoNoisier takes a misfit well over the usual for the level of the noise. A fit has taken up
// some of that noise, so the level rises over a few rounds.
func (m *Model) redoNoisier(ctx context.Context, x, y []float64) (replaced bool, err error) {
	const mostRounds, noisier, settled = 4, 2.5, 1.1
	limit := noisier
	for range mostRounds {
		level := rms(m.residual(x, y)) / m.network.usualMiss()
		if !(level > limit && numeric.Finite(level)) {
			break
		}
		again, err := m.runAt(ctx, y, level)
		if err != nil {
			return false, err
		}
		copy(x, again)
		// An outlier that the first fit smeared may stand out now.
		if found, err := m.redoWithoutOutliers(ctx, x, y); found || err != nil {
			return found, err
		}
		replaced, limit = true, settled*level
	}
	return replaced, nil
}

// redoWithoutOutliers treats outliers as gaps. The new result counts only if no more
// show up, as they would without end in a signal that is merely unfamiliar.
func (m *Model) redoWithoutOutliers(ctx context.Context, x, y []float64) (bool, error) {
	const mostRounds = 4
	outliers := m.outliers(x, y)
	if len(outliers) == 0 {
		return false, nil
	}
	marked := slices.Clone(y)
	for range mostRounds {
		for _, j := range outliers {
			marked[j] = math.NaN()
		}
		filled := slices.Clone(marked)
		if err := m.fill(ctx, filled, m.network.Noise.Baseline); err != nil {
			return false, err
		}
		again, err := m.runAt(ctx, filled, 1)
		if err != nil {
			return false, err
		}
		if outliers = m.outliers(again, filled); len(outliers) == 0 {
			copy(x, again)
			return true, nil
		}
	}
	return false, nil
}

// outliers returns the samples of y that stand out most. Behind a wide matrix the
// result x fits them too, and only the linear start can tell.
func (m *Model) outliers(x, y []float64) []int {
	n := m.network
	// A loud signal is missed by more.
	sigma := n.usualMiss() * max(1, rms(m.residual(make([]float64, len(x)), y))/n.MeasurementRMS)
	if n.Linear != nil {
		return m.guard().predictor().Outliers(m.residual(n.Linear.Offset, y), sigma)
	}
	return rescue.Outliers(m.residual(x, y), sigma)
}
