package solve

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/fft"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/linop"
)

// An autoregression predicts each sample from earlier ones nearby. That gives a
// power spectrum, variance/|â|², for signals of any size, and C⁻¹ as a short filter.
type autoregression struct {
	reach    linop.Shape   // how far the lags go up, and to each side
	lags     []linop.Shape // the first is zero
	taps     []float64     // a: what is left of a sample after its prediction
	variance float64       // of that
}

// fitAutoregression adds white noise of the variance floor to the signals' spectrum.
func fitAutoregression(u *mat.Dense, shape linop.Shape, floor float64) autoregression {
	const imageReach, lineReach, mostSamples = 3, 32, 1 << 15
	a := autoregression{reach: linop.Shape{Cols: min(lineReach, shape.Cols/4)}}
	if shape.Rows > 1 {
		a.reach = linop.Shape{Rows: min(imageReach, shape.Rows/2), Cols: min(imageReach, shape.Cols/4)}
	}
	for i := range a.reach.Rows + 1 {
		for j := -a.reach.Cols; j <= a.reach.Cols; j++ {
			if i > 0 || j >= 0 {
				a.lags = append(a.lags, linop.Shape{Rows: i, Cols: j})
			}
		}
	}
	down, across := shape.Rows-a.reach.Rows, shape.Cols-2*a.reach.Cols
	all := rowsOf(u) * down * across
	count := min(all, mostSamples)
	samples := mat.NewDense(count, len(a.lags), nil)
	for s := range count {
		at := int(int64(s) * int64(all) / int64(count))
		x, i, j := u.RawRowView(at/(down*across)), at/across%down+a.reach.Rows, at%across+a.reach.Cols
		for k, lag := range a.lags {
			samples.Set(s, k, x[(i-lag.Rows)*shape.Cols+j-lag.Cols])
		}
	}
	moments := kernel.Product(samples.T(), samples)
	moments.Scale(1/float64(count), moments)
	// The first column of the inverse is a/variance.
	var factors blockop.Cholesky
	factors.Factor(blockop.DenseGram(moments), slices.Repeat([]float64{floor}, len(a.lags)))
	a.taps = make([]float64, len(a.lags))
	a.taps[0] = 1
	factors.Solve(a.taps, a.taps)
	a.variance = 1 / a.taps[0]
	kernel.Convert(a.taps, a.taps, a.variance)
	return a
}

// precision is τC⁻¹ for one shape. It reflects a signal at its edges, and is the
// mean over the predictor and its mirror image, which makes it symmetric.
type precision struct {
	shape, margin, torus linop.Shape
	plan                 *fft.Plan[float32]
	gains                []float32
	mean                 float64 // of the gains
}

func (a autoregression) precision(shape linop.Shape, tau float64) precision {
	p := precision{shape: shape, margin: linop.Shape{Rows: a.reach.Rows, Cols: 2 * a.reach.Cols}}
	p.torus = linop.Shape{Rows: fft.GoodSize(shape.Rows + 2*p.margin.Rows), Cols: fft.GoodSize(shape.Cols + 2*p.margin.Cols)}
	p.plan = fft.NewPlan[float32](p.torus.Rows, p.torus.Cols)
	p.gains, p.mean = make([]float32, p.plan.Len()), tau*energy(a.taps)/a.variance
	for _, side := range []int{1, -1} {
		taps := make([]float64, p.torus.Len())
		for k, lag := range a.lags {
			taps[lag.Rows*p.torus.Cols+a.reach.Cols+side*lag.Cols] = a.taps[k]
		}
		kernel.Axpby(p.gains, 1, p.gains, float32(tau/a.variance/2), fft.Power(p.plan.Response(taps)))
	}
	return p
}

// adder returns a function for one goroutine that adds τC⁻¹v to dst.
func (p precision) adder() func(row int, dst, v []float32) {
	work, padded, c := p.plan.NewWork(false), make([]float32, p.torus.Len()), make([]float32, p.plan.Len())
	rows, cols := p.shape.Rows, p.shape.Cols
	line := func(i int) []float32 { return padded[i*p.torus.Cols:][:p.torus.Cols] }
	return func(_ int, dst, v []float32) {
		for i := range p.torus.Rows {
			in, out := v[reflect(i-p.margin.Rows, rows)*cols:][:cols], line(i)
			copy(out[p.margin.Cols:], in)
			for _, edge := range [2][2]int{{0, p.margin.Cols}, {p.margin.Cols + cols, len(out)}} {
				for j := edge[0]; j < edge[1]; j++ {
					out[j] = in[reflect(j-p.margin.Cols, cols)]
				}
			}
		}
		work.Forward(c, padded)
		kernel.Times(c, c, p.gains)
		work.Inverse(padded, c)
		for i := range rows {
			out := dst[i*cols:][:cols]
			kernel.Axpby(out, 1, out, 1, line(i + p.margin.Rows)[p.margin.Cols:][:cols])
		}
	}
}

// reflect maps any index into [0, n), repeating the samples at the edges.
func reflect(i, n int) int {
	i = (i%(2*n) + 2*n) % (2 * n)
	return min(i, 2*n-1-i)
}
