package linop

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/numeric"
)

// Gaussian returns an m×n matrix of independent N(0, 1/m) entries, whose columns
// have unit norm on average. It panics unless m and n are positive.
func Gaussian(rng *rand.Rand, m, n int) *Dense {
	h := mat.NewDense(m, n, nil)
	deviation := 1 / math.Sqrt(float64(m))
	entries := h.RawMatrix().Data
	for i := range entries {
		entries[i] = deviation * rng.NormFloat64()
	}
	return newDense(h)
}

// Conditioned returns an m×n matrix with uniformly random singular vectors. Its
// singular values fall geometrically by the factor condition from first to last,
// and their squares sum to n. It panics unless m and n are positive and
// condition is finite and at least 1.
func Conditioned(rng *rand.Rand, m, n int, condition float64) *Dense {
	if condition < 1 || !numeric.Finite(condition) {
		panic("linop: a condition number must be finite and at least 1")
	}
	rank := min(m, n)
	left, right := orthonormalRows(rng, rank, m), orthonormalRows(rng, rank, n)
	values := make([]float64, rank)
	for i := range values {
		values[i] = math.Pow(condition, -float64(i)/float64(max(1, rank-1)))
	}
	scale := math.Sqrt(float64(n)) / floats.Norm(values, 2)
	for i, s := range values {
		floats.Scale(scale*s, left.RawRowView(i))
	}
	return newDense(kernel.Product(left.T(), right))
}

// orthonormalRows applies Gram-Schmidt to a Gaussian matrix, twice over to
// remove what rounding leaves.
func orthonormalRows(rng *rand.Rand, rows, cols int) *mat.Dense {
	q := Gaussian(rng, rows, cols).matrix
	for i := range rows {
		row := q.RawRowView(i)
		for range 2 {
			for j := range i {
				earlier := q.RawRowView(j)
				kernel.Axpby(row, 1, row, -kernel.Dot(row, earlier), earlier)
			}
		}
		floats.Scale(1/floats.Norm(row, 2), row)
	}
	return q
}
