package learn

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/linop"
)

// structured reports whether the sample's coefficients are more than independent
// spikes, which is all that a single shrinkage of each can use.
func (c *calibration) structured() bool {
	const signals = 256
	x := c.coefficients(numeric.Head(c.sample.X, signals))
	mean := stat.Mean(x.RawMatrix().Data, nil)
	sparsest := min(flatness(x), math.Sqrt(2/math.Pi))
	floats.AddConst(-mean, x.RawMatrix().Data)
	_, n := x.Dims()
	return correlated(x) || flatness(blockop.Adjoint(linop.NewDCT(n), numeric.Head(x, signals/8))) < 0.85*sparsest
}

// flatness is the mean over the rows of their mean magnitude over their RMS. It
// is 0.8 for Gaussian noise, and lower the sparser they are.
func flatness(x *mat.Dense) float64 {
	var ratio runningMean
	rows, cols := x.Dims()
	for i := range rows {
		row := x.RawRowView(i)
		ratio.add(floats.Norm(row, 1) / floats.Norm(row, 2) / math.Sqrt(float64(cols)))
	}
	return ratio.mean
}

// peaked reports whether the rows are clearly sparser than Gaussian noise.
func peaked(x *mat.Dense) bool { return flatness(x) < 0.5 }

// mostlyZero reports whether nearly every row is negligible at three quarters of its samples.
func mostlyZero(x *mat.Dense) bool {
	const negligible, nearlyEvery = 0.03, 0.9 // of a row's RMS, and of the rows
	var share runningMean
	rows, cols := x.Dims()
	for i := range rows {
		row := x.RawRowView(i)
		limit := negligible * floats.Norm(row, 2) / math.Sqrt(float64(cols))
		small := floats.Count(func(v float64) bool { return math.Abs(v) <= limit }, row)
		share.add(float64(min(1, 4*small/(3*cols))))
	}
	return share.mean >= nearlyEvery
}

// correlated reports whether the rows' covariance is clearly not white. If it is
// white, the squared cosine between two rows has the mean 1/N.
func correlated(x *mat.Dense) bool {
	const excess, deviations, copied = 0.25, 5, 0.9999
	rows, n := x.Dims()
	products := kernel.Product(x, x.T())
	var squares []float64
	for i := range rows {
		for j := range i {
			// A source with few examples repeats them, which says nothing.
			if v := math.Pow(products.At(i, j), 2) / products.At(i, i) / products.At(j, j); v < copied {
				squares = append(squares, float64(n)*v)
			}
		}
	}
	if len(squares) < 2 {
		return false
	}
	mean, deviation := stat.MeanStdDev(squares, nil)
	return mean > 1+max(excess, deviations*deviation/math.Sqrt(float64(len(squares))))
}
