package restore

import (
	"fmt"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/memory"
)

// checkMemory refuses planes that leave no room to recover the largest of them.
func (r *Restorer) checkMemory(planes []plane) error {
	perSample := 40.0 // bytes, for a network's state and its result
	if ability.Of(r.network.Operator).Filter != nil {
		perSample = 88 // with spectra and the vectors of a data step
	}
	held, largest := 0.0, 0
	for _, p := range planes {
		held, largest = held+8*float64(p.shape.Len()), max(largest, p.shape.Len())
	}
	if err := memory.Check(held + perSample*float64(largest)); err != nil {
		return fmt.Errorf("recovering this %w: cut it into parts", err)
	}
	return nil
}
