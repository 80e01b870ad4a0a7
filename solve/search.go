package solve

import "math"

// negligibleGain, in dB, ends a search on a plateau.
const negligibleGain = 0.002

// scored is the outcome of trying one value of a parameter.
type scored interface{ score() float64 }

// searchBest searches for the value of a positive parameter, not below least, that has
// the highest score. From the first value it steps down, or else up, by ratio for
// as long as the score rises. Each of the refinements then tries the two values
// that lie halfway to the neighbours. try also gets the best outcome so far.
func searchBest[T scored](value, least, ratio float64, refinements int, try func(value float64, best T) (T, error)) (T, error) {
	var none T
	best, err := try(value, none)
	improves := func(factor float64) bool {
		if err != nil || value*factor < least {
			return false
		}
		var outcome T
		if outcome, err = try(value*factor, best); err != nil || outcome.score() <= best.score()+negligibleGain {
			return false
		}
		value, best = value*factor, outcome
		return true
	}
	factor := ratio
	if improves(1 / ratio) {
		factor = 1 / ratio
	}
	for rising := true; rising; {
		rising = improves(factor)
	}
	for range refinements {
		if ratio = math.Sqrt(ratio); !improves(1 / ratio) {
			improves(ratio)
		}
	}
	return best, err
}

// An outcome is an estimator with its score.
type outcome[T TV | Linear] struct {
	estimator T
	merit     float64
}

func (o outcome[T]) score() float64 { return o.merit }
