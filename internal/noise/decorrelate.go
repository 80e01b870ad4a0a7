package noise

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/numeric"
)

// mostMixed is the longest measurement whose covariance is decomposed.
const mostMixed = 1024

// decorrelate returns the symmetric matrix that whitens centred residuals of the
// given rank, and the variance that it leaves. It is nil if they are white already.
//
// The eigenvalues of a sample covariance are too far apart, and some are zero. So
// the variance along each eigenvector comes from residuals that had no say in it.
func decorrelate(residuals *mat.Dense, rank int) (mixing *mat.Dense, variance float64) {
	const folds = 4
	count, m := residuals.Dims()
	if m > mostMixed || !mayCorrelate(residuals) {
		return nil, 0
	}
	total := kernel.Product(residuals.T(), residuals)
	halves := [2][]float64{make([]float64, m), make([]float64, m)}
	for fold := range folds {
		heldOut := numeric.Rows(residuals, fold*count/folds, (fold+1)*count/folds)
		rest := kernel.Product(heldOut.T(), heldOut)
		rest.Sub(total, rest)
		along := kernel.Product(heldOut, eigenvectors(rest))
		for j := range m {
			halves[fold%2][j] += math.Pow(mat.Norm(along.ColView(j), 2), 2) / float64(count)
		}
	}
	// What a baseline took out comes last, and is left out.
	first, second := pooled(halves[0][:rank]), pooled(halves[1][:rank])
	if !pays(first, halves[1][:rank]) {
		return nil, 0
	}
	factors, variance := equalizers(floats.AddTo(first, first, second))
	vectors := eigenvectors(total).Slice(0, m, 0, rank)
	var scaled mat.Dense
	scaled.Apply(func(_, j int, v float64) float64 { return v * factors[j] }, vectors)
	return kernel.Product(&scaled, vectors.T()), variance
}

// mayCorrelate is a quick test. Between two white residuals of length M the squared
// cosine has the mean 1/M.
func mayCorrelate(residuals *mat.Dense) bool {
	const signals, excess = 128, 1.15
	few := numeric.Head(residuals, signals)
	count, m := few.Dims()
	products := kernel.Product(few, few.T())
	var sum float64
	for i := range count {
		for j := range i {
			if v := products.At(i, j); v != 0 {
				sum += v / products.At(i, i) * v / products.At(j, j)
			}
		}
	}
	return sum*float64(m) > excess*float64(count*(count-1)/2)
}

// eigenvectors returns those of a symmetric matrix in columns, the strongest first.
func eigenvectors(a *mat.Dense) *mat.Dense {
	n, _ := a.Dims()
	var eigen mat.EigenSym
	vectors := mat.NewDense(n, n, nil)
	if eigen.Factorize(mat.NewSymDense(n, a.RawMatrix().Data), true) {
		eigen.VectorsTo(vectors)
	}
	for i := range n {
		slices.Reverse(vectors.RawRowView(i))
	}
	return vectors
}

// pooled returns the falling sequence nearest to values: it averages each stretch
// that rises by chance.
func pooled(values []float64) []float64 {
	out := make([]float64, len(values))
	var starts []int
	for i, v := range values {
		start := i
		for len(starts) > 0 && out[start-1] < v {
			from := starts[len(starts)-1]
			v = (v*float64(i+1-start) + out[from]*float64(start-from)) / float64(i+1-from)
			start, starts = from, starts[:len(starts)-1]
		}
		starts = append(starts, start)
		for j := start; j <= i; j++ {
			out[j] = v
		}
	}
	return out
}
