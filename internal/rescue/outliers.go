package rescue

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/linop"
)

const (
	medianOfNormal = 0.6745 // the median magnitude of a standard normal number
	farOut         = 6      // deviations, which noise alone does not reach
)

// Outliers returns where a residual stands far out, of noise of this level and of its
// other elements. An outlier draws a fit away from its neighbours, so lesser ones must
// wait until the largest are gone.
func Outliers(residual []float64, sigma float64) (found []int) {
	const nearLargest = 0.7
	largest := floats.Norm(residual, math.Inf(1))
	if !(largest > farOut*sigma && numeric.Finite(largest)) {
		return nil
	}
	sizes := make([]float64, len(residual))
	for i, v := range residual {
		sizes[i] = math.Abs(v)
	}
	limit := max(farOut*sigma, farOut*quantile(sizes, 0.5)/medianOfNormal, nearLargest*largest)
	for i, size := range sizes {
		if size > limit {
			found = append(found, i)
		}
	}
	return found
}

// A Predictor tells each sample of a measurement from the others, as a linear estimate would.
type Predictor struct {
	// precision is I − H·gain, which for a Wiener gain is the inverse of y's covariance,
	// times the variance of the noise.
	precision *mat.Dense
}

// NewPredictor returns that of the linear estimate with this gain.
func NewPredictor(h linop.Operator, gain *mat.Dense) Predictor {
	precision := blockop.Apply(h, mat.DenseCopyOf(gain.T()))
	precision.Scale(-1, precision)
	for j := range precision.RawMatrix().Rows {
		precision.Set(j, j, precision.At(j, j)+1)
	}
	return Predictor{precision}
}

// Outliers returns the sample of a centred measurement that the others predict worst,
// if that miss stands far out of noise of this level, and of their own misses.
func (p Predictor) Outliers(y []float64, sigma float64) []int {
	const rounding = 1e-9
	var total, largest float64
	worst := 0
	for j, v := range y {
		row := p.precision.RawRowView(j)
		miss := kernel.Dot(row, y)
		total += v * miss
		if row[j] > rounding && miss*miss > largest*row[j] {
			worst, largest = j, miss*miss/row[j]
		}
	}
	// In a short measurement the others' misses say little about their size.
	others := float64(len(y) - 1)
	limit := others * math.Expm1(farOut*farOut/others)
	if largest > farOut*farOut*sigma*sigma && largest > limit*(total-largest)/others && numeric.Finite(total) {
		return []int{worst}
	}
	return nil
}

// Fill replaces the samples of a centred measurement that are not kept by what the
// others predict. It leaves them alone where those say nothing.
func (p Predictor) Fill(y []float64, keep []bool) {
	var gaps []int
	for j, kept := range keep {
		if !kept {
			gaps = append(gaps, j)
		}
	}
	among, misses := mat.NewSymDense(len(gaps), nil), mat.NewVecDense(len(gaps), nil)
	for a, j := range gaps {
		misses.SetVec(a, kernel.Dot(p.precision.RawRowView(j), y))
		for b, k := range gaps[:a+1] {
			among.SetSym(a, b, p.precision.At(j, k))
		}
	}
	var factors mat.Cholesky
	if !factors.Factorize(among) || factors.SolveVecTo(misses, misses) != nil {
		return
	}
	for a, j := range gaps {
		y[j] -= misses.AtVec(a)
	}
}
