package blockop

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/gonum"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/kernel"
)

// An eigenpair has a unit vector.
type eigenpair struct {
	value  float64
	vector []float64
}

// eigenpairs overwrites the symmetric matrix a and returns its eigenpairs,
// largest first, or false if they do not converge.
//
// It stands in for mat.EigenSym, which spends most of its time rotating the
// columns of a row-major matrix. Here each vector is contiguous.
func eigenpairs(a *mat.Dense) ([]eigenpair, bool) {
	t := tridiagonalize(a)
	n := len(t.diagonal)
	negligible := epsilon * max(floats.Norm(t.diagonal, math.Inf(1)), floats.Norm(t.beside, math.Inf(1)))
	for last, sweeps := n-1, 0; last > 0; {
		first := last
		for first > 0 && math.Abs(t.beside[first-1]) > negligible {
			first--
		}
		if first == last {
			last--
			continue
		}
		if sweeps++; sweeps > 30*n {
			return nil, false
		}
		t.sweep(first, last)
	}
	pairs := make([]eigenpair, n)
	for i := range pairs {
		pairs[i] = eigenpair{t.diagonal[i], t.basis[i]}
	}
	slices.SortStableFunc(pairs, func(p, q eigenpair) int { return cmp.Compare(q.value, p.value) })
	return pairs, true
}

// A tridiagonal is a symmetric matrix written in an orthonormal basis.
type tridiagonal struct {
	diagonal, beside []float64 // beside[k] joins k and k+1
	basis            [][]float64
	spare            []float64
}

func tridiagonalize(a *mat.Dense) *tridiagonal {
	const lapackBlock = 64
	raw := a.RawMatrix()
	n := raw.Rows
	t := &tridiagonal{diagonal: make([]float64, n), beside: make([]float64, n), spare: make([]float64, n)}
	reflectors, work := make([]float64, n), make([]float64, lapackBlock*n)
	var lapack gonum.Implementation
	lapack.Dsytrd(blas.Upper, n, raw.Data, raw.Stride, t.diagonal, t.beside, reflectors, work, len(work))
	lapack.Dorgtr(blas.Upper, n, raw.Data, raw.Stride, reflectors, work, len(work))
	for j := range n {
		t.basis = append(t.basis, mat.Col(nil, j, a))
	}
	return t
}

// sweep takes one implicit QR step, with Wilkinson's shift, on the part from
// first to last. Each rotation moves a bulge one place down, until it drops out.
func (t *tridiagonal) sweep(first, last int) {
	d, e := t.diagonal, t.beside
	half, corner := (d[last-1]-d[last])/2, e[last-1]
	shift := d[last] - corner*corner/(half+math.Copysign(math.Hypot(half, corner), half))
	pivot, bulge := d[first]-shift, e[first]
	for k := first; k < last; k++ {
		c, s, length := gonum.Implementation{}.Dlartg(pivot, bulge)
		if k > first {
			e[k-1] = length
		}
		gap := d[k+1] - d[k]
		moved := s * (s*gap + 2*c*e[k])
		d[k], d[k+1], e[k] = d[k]+moved, d[k+1]-moved, c*s*gap+(c*c-s*s)*e[k]
		if k+1 < last {
			pivot, bulge, e[k+1] = e[k], s*e[k+1], c*e[k+1]
		}
		u, v := t.basis[k], t.basis[k+1]
		kernel.Axpby(t.spare, c, u, s, v)
		kernel.Axpby(v, -s, u, c, v)
		t.basis[k], t.spare = t.spare, u
	}
}
