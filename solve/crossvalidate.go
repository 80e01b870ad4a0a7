package solve

import (
	"context"
	"math"
)

// CrossValidate chooses LASSO's λ from the measurements alone, and estimates the
// standard deviation of their noise. It ignores the problem's penalty, and looks
// only at a few signals, spread over those that are not all zero and enough for
// about 16,000 coefficients.
//
// The choice minimizes the generalized cross-validation score ‖y − Hx‖²/(M − K)²,
// where K counts the non-zero coefficients of x, a little over on few
// measurements. Noise that is not white keeps that score falling, and the choice is
// then where x began to fit the noise. [Choose] also allows for unequal columns and
// an offset, and [Tune] does better where true signals are known.
//
// progress, if not nil, is called every few iterations with the λ on trial.
func CrossValidate(ctx context.Context, problem Problem, progress func(lambda float64)) (lambda, sigma float64, err error) {
	best, err := problem.crossValidate(ctx, progress)
	return best.lambda, best.sigma, err
}

// A point is LASSO's solution at one λ.
type point struct {
	lambda, sigma, score float64
	used                 float64 // penalized non-zeros for each measurement
	treble               float64 // the residual's power at the highest frequencies, over its mean
	size                 float64 // the RMS of y, less its baseline
	crowded              bool    // so few measurements are left over that the score is mostly chance

	coloured, negative bool // as in Choice
}

func (p point) dull() bool { return p.treble < 0.4 }

// crossValidate drops the constraint x ≥ 0 where y has a large part that only a
// negative x explains. That part would pass for noise, and drown all else.
func (p Problem) crossValidate(ctx context.Context, progress func(lambda float64)) (point, error) {
	const suspicious, clearly = 4, 3
	path, err := newLassoPath(p)
	if err != nil {
		return point{}, err
	}
	best, err := path.search(ctx, progress)
	if err != nil || !p.NonNegative || path.strongest(false) < suspicious*best.lambda {
		return best, err
	}
	path.problem.NonNegative, path.x = false, nil
	free, err := path.search(ctx, progress)
	if free.negative = true; free.sigma*clearly < best.sigma {
		return free, err
	}
	return best, err
}

func (l *lassoPath) search(ctx context.Context, progress func(lambda float64)) (point, error) {
	top, err := l.top(ctx)
	if err != nil {
		return point{}, err
	}
	var points []point
	lowest := 0
	for lambda := top; lambda >= leastLevel*top; lambda /= 2 {
		at, err := l.solve(ctx, lambda, progress)
		if err != nil {
			return at, err
		}
		if points != nil && at.crowded {
			break
		}
		if points = append(points, at); at.score < points[lowest].score {
			lowest = len(points) - 1
			if knee, ok := kneeOf(points); ok {
				return knee, nil
			}
		} else if at.used > 0 && lambda <= points[lowest].lambda/8 {
			break
		}
	}
	if lowest == 0 || lowest == len(points)-1 || points[lowest].score == 0 {
		return points[lowest], nil
	}
	return l.solve(ctx, vertex(points[lowest-1:]), progress)
}

// vertex returns the λ at the foot of the parabola through three points, in logarithms.
func vertex(p []point) float64 {
	above, below := math.Log(p[0].score/p[1].score), math.Log(p[2].score/p[1].score)
	return p[1].lambda * math.Exp2((below-above)/positiveOr(2*(below+above), 1))
}

// kneeOf finds where the path began to fit noise that is not white. While x takes up
// the signal, the score falls fast. With white noise it then turns within a few
// halvings of λ. Noise that resembles the columns of H keeps it falling slowly, as ever
// more coefficients come in. So does a signal that is not very sparse, but white noise
// would then be left in the residual's highest frequencies.
func kneeOf(points []point) (knee point, ok bool) {
	const fastFall, slowSteps, growth = 1.3 * 1.3, 4, 1.6
	lastFast, fastest := 0, 0.0
	for i := 1; i < len(points); i++ {
		if fall := points[i-1].score / points[i].score; fall >= min(fastFall, fastest) {
			lastFast, fastest = i, max(fastest, fall)
		}
	}
	if lastFast+1+slowSteps >= len(points) {
		return knee, false
	}
	knee = points[lastFast+1]
	knee.coloured = true
	knee.sigma = points[lastFast].sigma // before any of the noise was fitted
	last := points[len(points)-1]
	// Once x has most of the measurements to itself, it has fitted that noise too.
	dull := last.dull() || last.used > 0.6 && knee.treble < 0.1
	return knee, dull && knee.used > 0 && last.used >= growth*knee.used
}
