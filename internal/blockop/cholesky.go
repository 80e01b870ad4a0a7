package blockop

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/parallel"
)

// Cholesky factors HᵀH + diag(d) = LLᵀ over the coefficients whose d is finite;
// an infinite d pins its coefficient to zero. A row of L is stored from its first
// non-zero on, so a convolution costs time and memory linear in N, and a dense
// matrix only what its support needs. Factoring again reuses the storage.
type Cholesky struct {
	support []int
	ends    []int     // row a is values[ends[a]:ends[a+1]], and ends on the diagonal
	values  []float64 // with the reciprocal in place of each diagonal element
}

func (c *Cholesky) row(a int) []float64 { return c.values[c.ends[a]:c.ends[a+1]] }

// Factor computes L.
func (c *Cholesky) Factor(g *Gram, d []float64) {
	c.shape(g.reach, d)
	for a, i := range c.support {
		row := c.row(a)
		last := len(row) - 1
		first := a - last
		g.row(row, i, c.support[first:a+1])
		for k := range last {
			// No earlier row starts later than this one.
			above := c.row(first + k)
			above = above[len(above)-1-k:]
			row[k] = (row[k] - dot(row[:k], above[:k])) * above[k]
		}
		// In exact arithmetic the pivot is at least d[i].
		pivot := max(row[last]-dot(row[:last], row[:last]), 0) + d[i]
		row[last] = 1 / math.Sqrt(pivot)
	}
}

func (c *Cholesky) shape(reach int, d []float64) {
	c.support, c.ends = c.support[:0], append(c.ends[:0], 0)
	first, size := 0, 0
	for i, shift := range d {
		if math.IsInf(shift, 1) {
			continue
		}
		c.support = append(c.support, i)
		for i-c.support[first] > reach {
			first++
		}
		size += len(c.support) - first
		c.ends = append(c.ends, size)
	}
	c.values = slices.Grow(c.values[:0], size)[:size]
}

// Solve sets x = (HᵀH + diag(d))⁻¹b.
func (c *Cholesky) Solve(x, b []float64) {
	for a, i := range c.support {
		x[a] = b[i]
	}
	c.substitute(x[:len(c.support)], 0)
	clear(x[len(c.support):])
	for a, i := range slices.Backward(c.support) {
		x[a], x[i] = 0, x[a]
	}
}

// substitute solves in place with the rows and columns of L from corner on.
func (c *Cholesky) substitute(v []float64, corner int) {
	for a := corner; a < len(v); a++ {
		left, reciprocal := c.split(a, corner)
		v[a] = (v[a] - dot(left, v[a-len(left):a])) * reciprocal
	}
	for a := len(v) - 1; a >= corner; a-- {
		left, reciprocal := c.split(a, corner)
		v[a] *= reciprocal
		subtract(v[a-len(left):a], v[a], left)
	}
}

func (c *Cholesky) split(a, corner int) (left []float64, reciprocal float64) {
	diagonal := c.ends[a+1] - 1
	return c.values[max(c.ends[a], diagonal-(a-corner)):diagonal], c.values[diagonal]
}

// Inverse returns (LLᵀ)⁻¹. From the diagonal down, column j of it depends only
// on the corner of L that starts at j.
func (c *Cholesky) Inverse() *mat.Dense {
	n := len(c.support)
	inverse := mat.NewDense(n, n, nil)
	parallel.Ranges(n, 16, func(_, from, to int) {
		for j := from; j < to; j++ {
			inverse.Set(j, j, 1)
			c.substitute(inverse.RawRowView(j), j)
		}
	})
	for j := range n {
		for i, row := 0, inverse.RawRowView(j); i < j; i++ {
			row[i] = inverse.At(i, j)
		}
	}
	return inverse
}

// shortRow is the length below which a plain loop beats a call to a vector kernel.
const shortRow = 12

func dot(x, y []float64) float64 {
	if len(x) >= shortRow {
		return kernel.Dot(x, y)
	}
	sum := 0.0
	for i, v := range x {
		sum += v * y[i]
	}
	return sum
}

// subtract sets y −= a·x.
func subtract(y []float64, a float64, x []float64) {
	if len(x) >= shortRow {
		kernel.Axpby(y, 1, y, -a, x)
		return
	}
	for i, v := range x {
		y[i] -= a * v
	}
}
