package solve

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/shrink"
)

// ThreeSigma returns λ = 3σ‖h‖₂, with h the longest column of op. At that λ, white
// noise of standard deviation sigma alone rarely makes a coefficient non-zero.
func ThreeSigma(op linop.Operator, sigma float64) float64 {
	return 3 * sigma * math.Sqrt(floats.Max(columnEnergies(op)))
}

// CrossValidate chooses LASSO's λ from the measurements alone, and estimates the
// standard deviation of their noise. It ignores the problem's penalty, and looks
// only at a few signals, spread over those that are not all zero and enough for
// about 16,000 coefficients.
//
// The choice minimizes the generalized cross-validation score ‖y − Hx‖²/(M − K)²,
// where K counts the non-zero coefficients of x, a little over on few
// measurements. [Tune] does better where true signals are known.
//
// progress, if not nil, is called every few iterations with the λ on trial.
func CrossValidate(ctx context.Context, problem Problem, progress func(lambda float64)) (lambda, sigma float64, err error) {
	s, err := newSystem(problem.Operator, problem.Y)
	if err != nil {
		return 0, 0, err
	}
	y := spread(problem.Y, max(1, scoutValues/s.n))
	problem.Y = y
	settings := Settings{Tolerance: searchTolerance, MaxIterations: tunedIterations}
	top := positiveOr(peak(blockop.Adjoint(s.op, y).RawMatrix().Data), 1)
	best, values := math.Inf(1), float64(rowsOf(y)*s.m)
	// At the textbook price of 1 for a non-zero, few measurements now and then have
	// their noise fitted, and σ comes out four times too low.
	price := 1 + 1.25/math.Sqrt(values)
	for trial := top; trial >= leastLevel*top; trial /= 2 {
		if problem.Penalty, err = shrink.New("l1", trial, shrink.Shape{}); err != nil {
			return 0, 0, err
		}
		if progress != nil {
			settings.Progress = func(int, int) { progress(trial) }
		}
		result, err := s.minimize(ctx, problem, settings)
		if err != nil {
			return 0, 0, err
		}
		settings.start = result.X
		misfit, used := s.fit(y, result.X)
		free := values - price*used
		// With few measurements left over, the score is mostly chance.
		if trial < top && free < 0.05*values {
			break
		}
		if score := misfit / math.Pow(max(free, 1), 2); score < best {
			best, lambda, sigma = score, trial, math.Sqrt(misfit/max(values-used, 1))
		} else if trial <= lambda/8 {
			break
		}
	}
	return lambda, sigma, nil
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

// fit returns ‖y − Hx‖² and the number of non-zeros, each summed over the signals.
func (s *system) fit(y, x *mat.Dense) (misfit, used float64) {
	residual := blockop.Apply(s.op, x)
	residual.Sub(y, residual)
	return energy(residual.RawMatrix().Data), float64(nonZeros(x.RawMatrix().Data))
}
