package unroll

import (
	"github.com/splista/splista/internal/arrayfile/npz"
	"github.com/splista/splista/internal/engine"
	"github.com/splista/splista/internal/kernel"
)

// A builder turns a valid network into the engine's form of it.
type builder[T kernel.Float] func(Network, *engine.Frame) (engine.Network[T], error)

// kinds has a row for each name that engine.TraitsOf knows.
var kinds = map[Kind]struct {
	float32 builder[float32]
	float64 builder[float64]
	layers  layerForm
}{
	ISTA:    {buildProximal[float32], buildProximal[float64], splineLayers{}},
	FISTA:   {buildProximal[float32], buildProximal[float64], splineLayers{}},
	VAMP:    {buildVAMP[float32], buildVAMP[float64], splineLayers{}},
	Filters: {buildFilters[float32], buildFilters[float64], bankLayers{}},
}

// A layerForm checks, saves and loads the shrinkages of a kind's layers.
type layerForm interface {
	validate(n Network) error
	entries(n Network) []npz.Entry
	// decode fills in layers that have their step and momentum.
	decode(a *npz.Archive, n *Network) error
}

// traits returns those of the network's kind, which must be known.
func (n Network) traits() engine.Traits {
	traits, _ := engine.TraitsOf(n.Kind)
	return traits
}
