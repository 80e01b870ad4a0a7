package solve

import (
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/numeric"
)

// descent solves (AᵀA + R)u = Aᵀy by conjugate gradients, with AᵀA + ρI in its
// diagonal form as the preconditioner.
type descent struct {
	*fitting
	residual, direction, image *block32
	size                       []float64 // the residual's squared preconditioned norm
	// nullRho is ρ where the residual reaches beyond a thin V, and else zero.
	nullRho float32
}

// newDescent leaves the term R·u of the first residual to its caller.
func newDescent(f *fitting) *descent {
	g, n := f.group, f.u.Cols
	d := &descent{f, g.block32(n), g.block32(n), g.block32(n), perRow[float64](g), 0}
	f.pull(f.u)
	f.Synthesize(*d.residual, *f.c)
	return d
}

// step calls addR to add R·v to dst. A restart forgets the last direction.
func (d *descent) step(restart bool, addR func(row int, dst, v []float32)) {
	d.precondition()
	for i := range d.u.Rows {
		size, keep := kernel.Dot(d.residual.Row(i), d.image.Row(i)), 0.0
		if !restart && d.size[i] > 0 {
			keep = size / d.size[i]
		}
		kernel.Axpby(d.direction.Row(i), 1, d.image.Row(i), float32(keep), d.direction.Row(i))
		d.size[i] = size
	}
	d.Analyse(*d.c, *d.direction)
	d.Normal(*d.c, *d.c)
	d.Synthesize(*d.image, *d.c)
	for i := range d.u.Rows {
		direction, image := d.direction.Row(i), d.image.Row(i)
		addR(i, image, direction)
		if length := d.size[i] / kernel.Dot(direction, image); length > 0 && numeric.Finite(length) {
			kernel.Axpby(d.u.Row(i), 1, d.u.Row(i), float32(length), direction)
			kernel.Axpby(d.residual.Row(i), 1, d.residual.Row(i), float32(-length), image)
		}
	}
}

// precondition sets image = (V·diag(power)·Vᵀ + ρI)⁻¹·residual.
func (d *descent) precondition() {
	d.Analyse(*d.c, *d.residual)
	if d.nullRho == 0 {
		d.divide(d.image)
		return
	}
	d.Normal(*d.c, *d.c)
	d.divide(d.image)
	for i := range d.u.Rows {
		kernel.Axpby(d.image.Row(i), 1/d.nullRho, d.residual.Row(i), -1/d.nullRho, d.image.Row(i))
	}
}
