package solve

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/kernel"
)

// lassoPath solves LASSO on a sample of a problem's signals, each time from the last solution.
type lassoPath struct {
	problem Problem
	parts   parts
	values  float64    // measurements in all
	weight  float64    // the median
	x       *mat.Dense // in the units of the scales
}

func newLassoPath(p Problem) (*lassoPath, error) {
	if err := p.check(); err != nil {
		return nil, err
	}
	_, n := p.Operator.Dims()
	p.Y = spread(p.Y, max(1, scoutValues/n))
	all, err := p.split()
	if err != nil {
		return nil, err
	}
	path := &lassoPath{problem: p, parts: all.kept()}
	path.weight, err = medianWeight(p.Weights, n)
	for _, one := range all {
		path.values += float64(one.left * len(one.signals))
	}
	return path, err
}

// strongest returns the λ at which the residual would let no further coefficient in.
// A few tiny weights do not count.
func (l *lassoPath) strongest(nonNegative bool) (lambda float64) {
	o := objective{system: l.parts[0].system(), weights: l.problem.Weights, nonNegative: nonNegative}
	for _, one := range l.parts {
		g := blockop.Adjoint(one.system().op, one.residual(l.x))
		for i := range one.signals {
			lambda = max(lambda, min(o.strongestPull(g.RawRowView(i)), o.peak(g.RawRowView(i))/positiveOr(l.weight, 1)))
		}
	}
	return lambda
}

// top returns about the λ at which the penalized coefficients leave zero, once the
// free ones have taken their part. A solution is only as exact as a share of its λ,
// so that may take several rounds.
func (l *lassoPath) top(ctx context.Context) (float64, error) {
	top := positiveOr(l.strongest(l.problem.NonNegative), 1)
	for last, least := math.Inf(1), 1e-12*top; slices.Contains(l.problem.Weights, 0) && top < last/2 && top > least; {
		if _, err := l.solve(ctx, top, nil); err != nil {
			return 0, err
		}
		last, top = top, min(top, positiveOr(l.strongest(l.problem.NonNegative), top))
	}
	return top, nil
}

func (l *lassoPath) solve(ctx context.Context, lambda float64, progress func(lambda float64)) (at point, err error) {
	if l.problem.Penalty, err = l1(lambda); err != nil {
		return at, err
	}
	settings := Settings{Tolerance: searchTolerance, MaxIterations: tunedIterations, start: l.x}
	if progress != nil {
		settings.Progress = func(int, int) { progress(lambda) }
	}
	result, err := l.parts.minimize(ctx, l.problem, settings)
	if err != nil {
		return at, err
	}
	l.x = result.X
	misfit, used := 0.0, float64(nonZeros(l.x.RawMatrix().Data))
	for _, one := range l.parts {
		at.size = math.Hypot(at.size, mat.Norm(one.y, 2)/math.Sqrt(max(l.values, 1)))
		residual := one.residual(l.x).RawMatrix().Data
		misfit, at.treble = misfit+energy(residual), at.treble+treble(residual)
	}
	if ability.Of(l.problem.Operator).Complex.X {
		used = l.complexFreedom(lambda)
	}
	at.treble /= positiveOr(misfit, 1)
	for i := range rowsOf(l.x) {
		penalized, _ := l.problem.penalized(l.x.RawRowView(i))
		at.used += float64(nonZeros(penalized)) / max(l.values, 1)
	}
	// At the textbook price of 1 for a non-zero, few measurements now and then have
	// their noise fitted, and σ comes out four times too low.
	free := l.values - (1+1.25/math.Sqrt(max(l.values, 1)))*used
	at.lambda, at.sigma = lambda, math.Sqrt(misfit/max(l.values-used, 1))/ability.NoiseShare(l.problem.Operator)
	at.score, at.crowded = misfit/math.Pow(max(free, 1), 2), free < 0.05*l.values
	return at, nil
}

// treble returns the energy of a sixth difference, which for white noise is that of r.
// It goes by the median, since edges and gaps would rule a sum.
func treble(r []float64) float64 {
	const medianSquare = 0.455 // of a standard Gaussian
	taps, filtered := []float64{1, -6, 15, -20, 15, -6, 1}, make([]float64, len(r))
	kernel.Filter(filtered, r, taps, len(taps)/2)
	kernel.Times(filtered, filtered, filtered)
	slices.Sort(filtered)
	return float64(len(r)) * filtered[len(r)/2] / medianSquare / energy(taps)
}

// spread returns up to count rows of y, evenly spaced among those that are not
// all zero, or one row of zeros if there is no other.
func spread(y mat.Matrix, count int) *mat.Dense {
	rows, cols := y.Dims()
	var live []int
	row := make([]float64, cols)
	for i := range rows {
		if peak(mat.Row(row, i, y)) > 0 {
			live = append(live, i)
		}
	}
	count = min(count, len(live))
	picked := mat.NewDense(max(count, 1), cols, nil)
	for k := range count {
		mat.Row(picked.RawRowView(k), live[k*len(live)/count], y)
	}
	return picked
}
