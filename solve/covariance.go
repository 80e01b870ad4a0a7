package solve

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/parallel"
	"github.com/splista/splista/linop"
)

// suitsCovariance reports whether H fits in memory several times over, and
// H·C·Hᵀ can be factored again and again.
func suitsCovariance(op linop.Operator) bool {
	const mostFactored, mostEntries = 1280, 1 << 24
	m, n := op.Dims()
	return min(m, n) <= mostFactored && m*n <= mostEntries
}

// covarianceFit is the linear estimate for C = (S + b·T)/(1 + b), where S is the
// examples' covariance and T a simpler one that fills in what they are too few to
// show. C itself is never formed.
type covarianceFit struct {
	op       linop.Operator
	h        *mat.Dense
	rotation *mat.Dense // takes y to the rows of h; nil if h is the operator's own
	mean     []float64
	measured []float64 // h·mean
}

// moments is what the estimate needs of a covariance C.
type moments struct {
	cross *mat.Dense // H·C
	auto  *mat.Dense // H·C·Hᵀ
}

func fitCovariance(ctx context.Context, op linop.Operator, training *mat.Dense, validation data.Pairs, noise float64) (*Linear, error) {
	f := &covarianceFit{op: op}
	f.h, f.rotation = shortened(op)
	var x *mat.Dense
	f.mean, x = centre(training)
	f.measured = kernel.Product(mat.NewDense(1, len(f.mean), f.mean), f.h.T()).RawRowView(0)
	cross := kernel.Product(kernel.Product(x, f.h.T()).T(), x)
	cross.Scale(1/float64(rowsOf(x)), cross)
	examples := f.moments(cross)

	// T is diagonal, in the samples or, as suits smooth signals, in the DCT.
	diagonal := mat.DenseCopyOf(f.h)
	scaleColumns(diagonal, floored(meanSquares(x)))
	dct := newCosines(linop.ShapeOf(op))
	smooth := dct.analyse(f.h)
	scaleColumns(smooth, floored(meanSquares(dct.analyse(x))))
	targets := []moments{f.moments(diagonal), f.moments(dct.synthesize(smooth))}

	fits, errs := make([]*Linear, len(targets)), make([]error, len(targets))
	parallel.Ranges(len(targets), 1, func(_, i, _ int) {
		fits[i], errs[i] = f.tune(ctx, examples, targets[i], float64(len(f.mean))/float64(4*rowsOf(x)), noise, validation)
	})
	if i := slices.IndexFunc(errs, func(err error) bool { return err != nil }); i >= 0 {
		return nil, errs[i]
	}
	if fits[0].SNR > fits[1].SNR {
		return fits[0], nil
	}
	return fits[1], nil
}

// shortened returns H, or for a tall H = U·S·Vᵀ the square S·Vᵀ that measures Uᵀy.
func shortened(op linop.Operator) (h, rotation *mat.Dense) {
	if m, n := op.Dims(); m > 2*n {
		if svd, err := blockop.Decompose(op); err == nil {
			scaled := mat.DenseCopyOf(svd.V)
			scaleColumns(scaled, svd.S)
			return mat.DenseCopyOf(scaled.T()), svd.U
		}
	}
	return linop.Materialize(op), nil
}

// floored allows for a coefficient that never varied in training, but yet may.
func floored(variances []float64) []float64 {
	floats.AddConst(1e-9*floats.Sum(variances)/float64(len(variances)), variances)
	return variances
}

func (f *covarianceFit) moments(cross *mat.Dense) moments {
	return moments{cross, kernel.Product(cross, f.h.T())}
}

// tune searches b from the given value, and then τ from the noise's variance,
// which is the best τ if C is right.
func (f *covarianceFit) tune(ctx context.Context, examples, target moments, b, noise float64, validation data.Pairs) (*Linear, error) {
	type candidate struct {
		*Linear
		b float64
	}
	// Below this, rounding decides whether H·C·Hᵀ + τI is positive.
	least := positiveOr(1e-13*mat.Trace(examples.auto), 1)
	tau := max(noise, least)
	best, err := searchBest(b, 1e-9, 4, 1, func(b float64, _ candidate) (candidate, error) {
		l, err := newLinear(ctx, "covariance", f.op, f.estimator(examples, target, b, tau), validation)
		return candidate{l, b}, err
	})
	if err != nil {
		return nil, err
	}
	return searchBest(tau, least, 2, 0, func(trial float64, _ *Linear) (*Linear, error) {
		if trial == tau {
			return best.Linear, nil
		}
		return newLinear(ctx, "covariance", f.op, f.estimator(examples, target, best.b, trial), validation)
	})
}

func (f *covarianceFit) estimator(examples, target moments, b, tau float64) estimator {
	blend := func(s, t *mat.Dense) *mat.Dense {
		rows, cols := s.Dims()
		c := mat.NewDense(rows, cols, nil)
		for i := range rows {
			kernel.Axpby(c.RawRowView(i), 1/(1+b), s.RawRowView(i), b/(1+b), t.RawRowView(i))
		}
		return c
	}
	cross, m := blend(examples.cross, target.cross), len(f.measured)
	var factors blockop.Cholesky
	factors.Factor(blockop.DenseGram(blend(examples.auto, target.auto)), slices.Repeat([]float64{tau}, m))
	return func(ctx context.Context, y mat.Matrix) (*Estimate, error) {
		if f.rotation != nil {
			y = kernel.Product(y, f.rotation)
		}
		weights := mat.DenseCopyOf(y)
		addToRows(weights, -1, f.measured)
		err := parallel.For(ctx, rowsOf(y), func(_, i int) { factors.Solve(weights.RawRowView(i), weights.RawRowView(i)) })
		if err != nil {
			return nil, err
		}
		x := kernel.Product(weights, cross)
		addToRows(x, 1, f.mean)
		return direct(x), nil
	}
}
