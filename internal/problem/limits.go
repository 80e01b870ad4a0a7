package problem

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/internal/engine"
	"github.com/splista/splista/internal/memory"
	"github.com/splista/splista/internal/parallel"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

// How many signals each job gets. Very long signals hold enough samples
// between a few of them, so there are fewer.

func defaultTrials(n int) int   { return min(500, max(16, 1<<21/n)) }
func validationCount(n int) int { return min(128, max(8, 1<<21/n)) }
func statisticsCount(n int) int { return min(1000, max(16, 1<<22/n)) }

// checkMemory refuses an m×n problem whose rough need exceeds what the process may
// use, given the bytes that its operator holds.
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
	traits, _ := engine.TraitsOf(c.Network.Kind)
	if !traits.Tied {
		parts = append(parts, part{8 * bytesPerEntry * float64(layers) * float64(c.Network.Knots), "network.layers or network.knots"})
	}
	if traits.Bank || c.Network.Kind == "" && c.Signals.File != "" {
		parts = append(parts, part{filtersMemory(c, n), "network.layers or the size of a signal"})
	}
	parts = append(parts, part{copies * float64(operator), "operator.n"})
	total := 0.0
	for _, p := range parts {
		total += p.bytes
	}
	const slack = 1.3 // for scratch space, and garbage not yet collected
	err := memory.Check(slack * total)
	if err == nil {
		return nil
	}
	largest := slices.MaxFunc(parts, func(a, b part) int { return cmp.Compare(a.bytes, b.bytes) })
	return fmt.Errorf("this %d×%d problem %w: lower %s", m, n, err, largest.keys)
}

// filtersMemory is the bytes that the gradient of a filters network takes.
func filtersMemory(c *config.Config, n int) float64 {
	const (
		typicalLayers, typicalBatch = 16, 4
		// A layer's parameters are held with their gradients and the optimizer's state.
		parameterBytes = 16 * 8 * 49 * 64
		// The tape holds each layer's velocity, step and padded input, and for a
		// convolution the iterations of its data step.
		tapedVectors, iteratedVectors = 4, 16
	)
	vectors := float64(tapedVectors)
	if c.Operator.Kind == config.Convolution && c.Operator.Mode != linop.Circular {
		vectors += iteratedVectors
	}
	if c.Network.Precision == string(unroll.Float64) {
		vectors *= 2
	}
	tapes := min(cmp.Or(c.Training.Batch, typicalBatch), parallel.Workers())
	return float64(cmp.Or(c.Network.Layers, typicalLayers)) * (parameterBytes + 4*vectors*float64(tapes)*float64(n))
}
