package problem

import (
	"cmp"
	"slices"

	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/internal/engine"
	"github.com/splista/splista/internal/fault"
)

const (
	gibibyte  = 1 << 30
	maxMemory = 32 * gibibyte
)

// How many signals each job gets. Very long signals hold enough samples
// between a few of them, so there are fewer.

func defaultTrials(n int) int   { return min(500, max(16, 1<<21/n)) }
func validationCount(n int) int { return min(128, max(8, 1<<21/n)) }
func statisticsCount(n int) int { return min(1000, max(16, 1<<22/n)) }

// checkMemory refuses an m×n problem whose rough need exceeds maxMemory, given
// the bytes that its operator holds.
func checkMemory(c *config.Config, m, n int, operator int64) error {
	const (
		// A matrix is also held packed, transposed and decomposed, and test
		// signals have their estimates and a solver's state beside them.
		copies        = 4
		bytesPerEntry = copies * 8
		// Backpropagation keeps every layer's input for the signals in flight.
		inFlight      = 64
		typicalLayers = 30
		typicalBatch  = 8
	)
	type part struct {
		bytes float64
		keys  string
	}
	signals := cmp.Or(c.Evaluation.Trials, defaultTrials(n)) + validationCount(n) + statisticsCount(n)
	batch := cmp.Or(c.Training.Batch, typicalBatch)
	layers := cmp.Or(c.Network.Layers, typicalLayers)
	parts := []part{
		{bytesPerEntry * float64(signals) * float64(m+n), "evaluation.trials or operator.n"},
		{bytesPerEntry * float64(batch) * float64(m+n), "training.batch"},
		{4 * float64(layers) * float64(min(batch, inFlight)) * float64(n), "network.layers or training.batch"},
	}
	if traits, _ := engine.TraitsOf(c.Network.Kind); !traits.Tied {
		parts = append(parts, part{8 * bytesPerEntry * float64(layers) * float64(c.Network.Knots), "network.layers or network.knots"})
	}
	parts = append(parts, part{copies * float64(operator), "operator.n"})
	total := 0.0
	for _, p := range parts {
		total += p.bytes
	}
	if total <= maxMemory {
		return nil
	}
	largest := slices.MaxFunc(parts, func(a, b part) int { return cmp.Compare(a.bytes, b.bytes) })
	return fault.Inputf("this %d×%d problem needs about %.0f GiB of memory, and the limit is %d GiB: lower %s",
		m, n, total/gibibyte, maxMemory/gibibyte, largest.keys)
}
