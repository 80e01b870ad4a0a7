package solve

import (
	"math"

	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/numeric"
)

// leastShift, times a column's energy, keeps HᵀH + diag(d) safely positive definite.
const leastShift = 1e-12

// effort bounds conjugate gradients.
type effort struct {
	reduction  float64 // of the first residual
	iterations int
}

var (
	// roughly suits a step of an outer iteration, which starts near its answer.
	roughly = effort{1e-2, 50}
	closely = effort{1e-5, 250}
	fully   = effort{1e-12, 1000}
)

// normal solves the normal equations (HᵀH + diag(d))x = b for the signals of a
// group: by Cholesky factorization where H allows, else by conjugate gradients.
type normal struct {
	*system
	group  *group
	effort effort
	// iterations and status tell how conjugate gradients last went for each row.
	iterations []int
	status     []Status

	factors blockop.Cholesky
	cg      *conjugate
}

func (s *system) newNormal(g *group, e effort) *normal {
	q := &normal{system: s, group: g, effort: e, iterations: perRow[int](g), status: perRow[Status](g)}
	if s.gram() == nil {
		q.cg = newConjugate(s, g)
	}
	return q
}

// solve takes a first guess in x, which must be zero where d is infinite.
// diagonal returns d for a row.
func (q *normal) solve(x, b *block, diagonal func(row int) []float64) {
	if q.cg != nil {
		q.iterate(x, b, diagonal)
		return
	}
	for i := range x.Rows {
		q.factors.Factor(q.gram(), diagonal(i))
		q.factors.Solve(x.Row(i), b.Row(i))
	}
}

// finish ends all signals of the group with the solutions x.
func (q *normal) finish(x *block) {
	for i := x.Rows - 1; i >= 0; i-- {
		if q.cg == nil {
			q.iterations[i], q.status[i] = 1, Converged
		}
		if !numeric.Finite(energy(x.Row(i))) {
			q.status[i] = Diverged
		}
		q.group.finish(i, x.Row(i), q.iterations[i], q.status[i])
	}
}

// fixed factors once for a d that many signals and steps share. It returns nil
// where only conjugate gradients will do.
func (s *system) fixed(d []float64) func(x, b block) {
	g := s.gram()
	if g == nil {
		return nil
	}
	var factors blockop.Cholesky
	factors.Factor(g, d)
	if g.Dense {
		inverse := kernel.Pack[float64](factors.Inverse(), 1)
		return func(x, b block) { kernel.Mul(x, b, inverse) }
	}
	return func(x, b block) {
		for i := range x.Rows {
			factors.Solve(x.Row(i), b.Row(i))
		}
	}
}

// conjugate is the state of conjugate gradients with a diagonal preconditioner.
type conjugate struct {
	residual, direction, image, measured *block
	size, goal                           []float64 // squared preconditioned norms of the residual
}

func newConjugate(s *system, g *group) *conjugate {
	return &conjugate{g.block(s.n), g.block(s.n), g.block(s.n), g.block(s.m), perRow[float64](g), perRow[float64](g)}
}

func (q *normal) iterate(x, b *block, diagonal func(row int) []float64) {
	c := q.cg
	q.multiply(x, diagonal)
	for i := range x.Rows {
		kernel.Axpby(c.residual.Row(i), 1, b.Row(i), -1, c.image.Row(i))
		c.size[i] = math.Inf(1) // so that the last direction is forgotten
		q.turn(i, diagonal(i))
		c.goal[i] = c.size[i] * q.effort.reduction * q.effort.reduction
		q.iterations[i], q.status[i] = 0, IterationLimit
	}
	for k, busy := 1, true; busy && k <= q.effort.iterations && q.group.ctx.Err() == nil; k++ {
		q.multiply(c.direction, diagonal)
		busy = false
		for i := range x.Rows {
			if q.status[i] == IterationLimit {
				q.iterations[i], q.status[i] = k, q.advance(i, x.Row(i), diagonal(i))
				busy = busy || q.status[i] == IterationLimit
			}
		}
	}
}

// multiply sets image = (HᵀH + diag(d))v where d is finite.
func (q *normal) multiply(v *block, diagonal func(row int) []float64) {
	q.product.Apply(*q.cg.measured, *v)
	q.product.Adjoint(*q.cg.image, *q.cg.measured)
	for i := range v.Rows {
		image, d := q.cg.image.Row(i), diagonal(i)
		for j, value := range v.Row(i) {
			if value != 0 {
				image[j] += d[j] * value
			}
		}
	}
}

func (q *normal) advance(i int, x, d []float64) Status {
	c := q.cg
	length := c.size[i] / kernel.Dot(c.direction.Row(i), c.image.Row(i))
	if !(length > 0 && numeric.Finite(length)) {
		return Converged // nothing but rounding is left
	}
	kernel.Axpby(x, 1, x, length, c.direction.Row(i))
	kernel.Axpby(c.residual.Row(i), 1, c.residual.Row(i), -length, c.image.Row(i))
	if q.turn(i, d); c.size[i] <= c.goal[i] {
		return Converged
	}
	return IterationLimit
}

// turn chooses the next direction of row i. The preconditioner is zero where d
// is infinite, which keeps those coefficients at zero.
func (q *normal) turn(i int, d []float64) {
	c := q.cg
	residual, scaled := c.residual.Row(i), c.image.Row(i)
	for j, r := range residual {
		scaled[j] = r / (q.meanColumn + d[j])
	}
	size := kernel.Dot(residual, scaled)
	kernel.Axpby(c.direction.Row(i), 1, scaled, size/c.size[i], c.direction.Row(i))
	c.size[i] = size
}
