package solve

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/batch"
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
// only at the first signals, enough for about 16,000 coefficients.
//
// The choice minimizes the generalized cross-validation score ‖y − Hx‖²/(M − K)²,
// where K counts the non-zero coefficients of x. [Tune] does better where true
// signals are known.
func CrossValidate(ctx context.Context, problem Problem) (lambda, sigma float64, err error) {
	s, err := newSystem(problem.Operator, problem.Y)
	if err != nil {
		return 0, 0, err
	}
	y := mat.NewDense(max(1, min(rowsOf(problem.Y), scoutValues/s.n)), s.m, nil)
	y.Copy(problem.Y)
	problem.Y = y
	settings := Settings{Tolerance: searchTolerance, MaxIterations: tunedIterations}
	top := positiveOr(peak(batch.Adjoint(s.op, y).RawMatrix().Data), 1)
	best := math.Inf(1)
	for trial := top; trial >= leastLevel*top; trial /= 2 {
		if problem.Penalty, err = shrink.New("l1", trial, shrink.Shape{}); err != nil {
			return 0, 0, err
		}
		result, err := s.minimize(ctx, problem, settings)
		if err != nil {
			return 0, 0, err
		}
		settings.start = result.X
		misfit, free := s.freedom(y, result.X)
		// With few measurements left over, the score is mostly chance.
		if trial < top && free < 0.05*float64(rowsOf(y)*s.m) {
			break
		}
		free = max(free, 1)
		if score := misfit / (free * free); score < best {
			best, lambda, sigma = score, trial, math.Sqrt(misfit/free)
		} else if trial <= lambda/8 {
			break
		}
	}
	return lambda, sigma, nil
}

// freedom returns ‖y − Hx‖² and M − K, each summed over the signals.
func (s *system) freedom(y, x *mat.Dense) (misfit, free float64) {
	residual := batch.Apply(s.op, x)
	residual.Sub(y, residual)
	return energy(residual.RawMatrix().Data), float64(rowsOf(y)*s.m - nonZeros(x.RawMatrix().Data))
}
