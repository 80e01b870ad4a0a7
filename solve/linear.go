package solve

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/linop"
)

// Linear is the estimate x̂ = μ + C·Hᵀ(H·C·Hᵀ + τI)⁻¹(y − Hμ), with the mean μ
// and the covariance C of example signals. Only [FitLinear] and [FitStationary]
// make one.
type Linear struct {
	// Name tells the form of C: "covariance" where it is full, "stationary" where
	// it depends only on the distance between samples, "Wiener" where it is diagonal,
	// and "ridge" where all coefficients share one mean and variance.
	Name string
	// SNR is the mean on the validation pairs that were used, in dB.
	SNR float64

	m     int
	unit  float64 // the size of a measurement
	apply estimator
	// with is the estimator for another operator. Only a stationary C has one.
	with func(linop.Operator) (estimator, error)
}

// An estimator takes measurements that have been checked.
type estimator func(ctx context.Context, y mat.Matrix) (*Estimate, error)

// FitLinear takes μ and C from the training signals. On the validation pairs, of
// which it uses as many as [Tune] does, it tunes τ and how far C is drawn towards a
// simpler form, which matters when examples are few. Where the operator is too large
// for a full C, it falls back on [FitStationary].
func FitLinear(ctx context.Context, op linop.Operator, training *mat.Dense, validation data.Pairs) (*Linear, error) {
	s, err := newSystemFor(op, validation)
	if err != nil {
		return nil, err
	}
	if err := checkRows("training signals", training, s.n); err != nil {
		return nil, err
	}
	validation = sample(validation, tuningValues, 4)
	noise := math.Pow(data.EstimateNoise(op, validation)*ability.NoiseShare(op), 2)
	// A full covariance is not tried where it clearly cannot help, nor a diagonal
	// one where it clearly will not do.
	const enoughSignals, weak, strong, worthwhile = 100, 0.03, 1, 0.05
	share, sure := correlation(training), rowsOf(training) >= enoughSignals
	if sure && share < weak {
		return fitRidge(ctx, s, training, validation, noise)
	}
	fit := fitCovariance
	if !suitsCovariance(op) { // a few long signals are many examples of a stationary one
		fit, sure = fitStationary, true
	}
	full, err := fit(ctx, op, training, validation, noise)
	if err != nil || sure && share > strong {
		return full, err
	}
	diagonal, err := fitRidge(ctx, s, training, validation, noise)
	if err == nil && full.SNR > diagonal.SNR+worthwhile {
		return full, nil
	}
	return diagonal, err
}

func newLinear(ctx context.Context, name string, op linop.Operator, apply estimator, validation data.Pairs) (*Linear, error) {
	estimate, err := apply(ctx, validation.Y)
	if err != nil {
		return nil, err
	}
	snr, _ := data.SNR(blockop.Crop(op, validation.X), blockop.Crop(op, estimate.X))
	return &Linear{Name: name, SNR: snr, m: validation.Y.RawMatrix().Cols, unit: positiveOr(numeric.RMS(validation.Y), 1), apply: apply}, nil
}

func (l *Linear) score() float64 { return l.SNR }

// Apply returns the estimate for each row of y.
func (l *Linear) Apply(ctx context.Context, y mat.Matrix) (*Estimate, error) {
	if err := checkRows("measurements", y, l.m); err != nil {
		return nil, err
	}
	return l.apply(ctx, y)
}

// WithOperator returns a stationary estimate for another operator, such as the same
// one for signals of another size. It fails for any other estimate.
func (l *Linear) WithOperator(op linop.Operator) (*Linear, error) {
	if l.with == nil {
		return nil, fault.Inputf("the linear estimate (%s) is tied to its operator; only a stationary one is not", l.Name)
	}
	apply, err := l.with(op)
	if err != nil {
		return nil, err
	}
	other := *l
	other.m, _ = op.Dims()
	other.apply = apply
	return &other, nil
}

// Affine returns the estimate as x̂ = offset + gain·y, where gain is N×M. It costs
// as much as M estimates.
func (l *Linear) Affine(ctx context.Context) (offset []float64, gain *mat.Dense, err error) {
	origin, err := l.apply(ctx, mat.NewDense(1, l.m, nil))
	if err != nil {
		return nil, nil, err
	}
	offset = origin.X.RawRowView(0)
	// Impulses of the measurements' own size are not lost in rounding beside the offset.
	impulses, err := l.apply(ctx, mat.NewDiagDense(l.m, slices.Repeat([]float64{l.unit}, l.m)))
	if err != nil {
		return nil, nil, err
	}
	for i := range l.m {
		floats.Sub(impulses.X.RawRowView(i), offset)
		floats.Scale(1/l.unit, impulses.X.RawRowView(i))
	}
	return offset, mat.DenseCopyOf(impulses.X.T()), nil
}

// direct wraps estimates that took no iterations.
func direct(x *mat.Dense) *Estimate {
	signals := rowsOf(x)
	e := &Estimate{X: x, Iterations: slices.Repeat([]int{1}, signals), Status: slices.Repeat([]Status{Converged}, signals)}
	for i := range signals {
		if !numeric.Finite(energy(x.RawRowView(i))) {
			clear(x.RawRowView(i))
			e.Status[i] = Diverged
		}
	}
	return e
}
