package learn

import (
	"context"
	"math"

	"github.com/splista/splista/internal/engine"
	"github.com/splista/splista/unroll"
)

// A recipe says how one kind of network is trained.
type recipe struct {
	// train is given the settings as the caller left them, and the best result
	// of the kinds tried before, if any. It may return a result beside an
	// error, if it was cancelled part way.
	train func(t *trainer, ctx context.Context, s Settings, rival *Result) (*Result, error)
	// defaults fills in the depth, the knots and what steers a descent.
	defaults Settings
	// minSlope is the default lower bound on φ′.
	minSlope float64
	spacing  knotSpacing
	// sturdy says that it copes with signals louder than those it was trained on.
	sturdy bool
}

// recipeOf has a row for each name that engine.TraitsOf knows. It is a function
// because the trainers refer back to it.
func recipeOf(kind unroll.Kind) recipe {
	return map[unroll.Kind]recipe{
		unroll.ISTA: {
			(*trainer).trainISTA, Settings{Layers: 200, Knots: 32, Steps: 300, Batch: 8, Rate: 0.05},
			minProximalSlope, proximalSpacing, false,
		},
		unroll.FISTA: {
			(*trainer).trainFISTA, Settings{Layers: 30, Knots: 24, Steps: 600, Batch: 32, Rate: 0.03},
			minProximalSlope, proximalSpacing, false,
		},
		unroll.VAMP: {(*trainer).trainVAMP, Settings{Layers: 30, Knots: 48}, math.Inf(-1), vampSpacing, true},
		// Its sizes follow from the effort.
		unroll.Filters: {train: (*trainer).trainFilters, minSlope: math.Inf(-1), sturdy: true},
	}[kind]
}

// traits returns those of the kind, and none if that is still to be chosen.
func (s Settings) traits() engine.Traits {
	traits, _ := engine.TraitsOf(s.Kind)
	return traits
}
