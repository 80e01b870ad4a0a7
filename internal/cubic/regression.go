package cubic

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
)

// Regression accumulates points for a least-squares spline fit, in memory that
// does not depend on their number.
type Regression struct {
	basis *Basis
	cells []cellSums
}

type cellSums struct {
	powers  [7]float64 // Σ weight·dᵖ
	targets [4]float64 // Σ weight·y·dᵖ
}

// NewRegression returns a fit with no points yet.
func NewRegression(b *Basis) *Regression {
	return &Regression{b, make([]cellSums, b.Cells())}
}

// Add records that the spline should be near y at z, with the given weight.
func (r *Regression) Add(z, y, weight float64) {
	cell, d := r.basis.Locate(z)
	s := &r.cells[cell]
	w1 := weight * d
	w2, w3, d3 := w1*d, w1*d*d, d*d*d
	s.powers[0], s.targets[0] = s.powers[0]+weight, s.targets[0]+weight*y
	s.powers[1], s.targets[1] = s.powers[1]+w1, s.targets[1]+w1*y
	s.powers[2], s.targets[2] = s.powers[2]+w2, s.targets[2]+w2*y
	s.powers[3], s.targets[3] = s.powers[3]+w3, s.targets[3]+w3*y
	s.powers[4] += w1 * d3
	s.powers[5] += w2 * d3
	s.powers[6] += w3 * d3
}

// AddSlope adds weight·B′(z) to the right-hand side, as Add adds weight·y·B(z).
func (r *Regression) AddSlope(z, weight float64) {
	cell, d := r.basis.Locate(z)
	s, w := &r.cells[cell], math.Copysign(weight/r.basis.Grid.Step, z)
	s.targets[1] += w
	s.targets[2] += 2 * w * d
	s.targets[3] += 3 * w * d * d
}

// Merge adds the points of other. With mirror, each (z, y) also counts as
// (−z, −y), which makes the fit odd.
func (r *Regression) Merge(other *Regression, mirror bool) {
	for cell, s := range other.cells {
		r.cells[cell].add(s, 1)
		if mirror {
			r.cells[cell^1].add(s, -1)
		}
	}
}

func (s *cellSums) add(other cellSums, sign float64) {
	for p, v := range other.powers {
		s.powers[p] += v
	}
	for p, v := range other.targets {
		s.targets[p] += sign * v
	}
}

// Solve returns the coefficients that minimize
// Σ weight·(φ(z) − y)² + smoothing·Σ (cₖ − cₖ₋₁)². The second term carries the
// spline across cells that hold no points.
func (r *Regression) Solve(smoothing float64) ([]float64, error) {
	n := r.basis.Len()
	normal, rhs := mat.NewSymBandDense(n, 3, nil), make([]float64, n)
	add := func(i, j int, v float64) { normal.SetSymBand(i, j, normal.At(i, j)+v) }
	for cell, s := range r.cells {
		first, direction, count := r.basis.span(cell)
		pieces := r.basis.pieces[cell/2][:count]
		for i, a := range pieces {
			for p, v := range a {
				rhs[first+i*direction] += v * s.targets[p]
			}
			for j, b := range pieces[:i+1] {
				add(first+i*direction, first+j*direction, s.product(a, b))
			}
		}
	}
	for k := 1; k < n; k++ {
		add(k, k, smoothing)
		add(k-1, k-1, smoothing)
		add(k-1, k, -smoothing)
	}
	// mat.BandCholesky would also estimate the condition, in time quadratic in n.
	factor, ok := lapack64.Pbtrf(normal.RawSymBand())
	if !ok {
		return nil, errors.New("the points do not determine a spline")
	}
	lapack64.Pbtrs(factor, blas64.General{Rows: n, Cols: 1, Stride: 1, Data: rhs})
	return rhs, nil
}

// product returns Σ a(d)·b(d) over the cell's points.
func (s *cellSums) product(a, b [4]float64) (sum float64) {
	for p, u := range a {
		for q, v := range b {
			sum += u * v * s.powers[p+q]
		}
	}
	return sum
}
