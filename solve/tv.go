package solve

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/linop"
)

// TV minimizes ½‖y − Hx‖² + λ·Σ‖∇x‖₂: total variation, which is isotropic for an
// image. Differences end at the edges. Only [TuneTV] makes one.
type TV struct {
	Lambda float64
	// SNR is the mean on the pairs that were used, in dB.
	SNR float64

	term  *dataTerm
	slope float64 // the examples' mean ‖∇u‖₂
	miss  float64 // the RMS error to expect, in the units of u
}

// TuneTV finds the λ that is best on the validation pairs, of which it uses as many
// as [Tune] does. The operator gives the signals' shape. Without noise λ is so small
// that the estimates fit y, and have the least variation of all that do.
func TuneTV(ctx context.Context, op linop.Operator, validation data.Pairs) (*TV, error) {
	if err := validation.Validate(op); err != nil {
		return nil, err
	}
	validation = sample(validation, tuningValues, 4)
	units, u := unitsOf(op, validation.X)
	term, err := units.dataTerm(op)
	if err != nil {
		return nil, err
	}
	first := TV{term: term, slope: positiveOr(meanSlope(u, term.shape), 1), miss: 1}
	// The first λ is about that of a Laplace prior on ∇x.
	lambdaAt := func(sigma float64) float64 { return sigma * sigma / (2 * first.slope * units.unit) }
	least := lambdaAt(term.leastNoise())
	start := max(lambdaAt(data.EstimateNoise(op, validation)), least)
	try := func(lambda float64, best outcome[TV]) (outcome[TV], error) {
		t := best.estimator
		t.Lambda = lambda
		estimate, err := t.Apply(ctx, validation.Y)
		if err != nil {
			return outcome[TV]{}, err
		}
		s := scoreSignals(op, validation.X, estimate.X)
		t.SNR, t.miss = s.mean, s.miss/units.unit
		return outcome[TV]{t, s.merit}, nil
	}
	// How far to iterate depends on the error, so rough solutions come first.
	rough := outcome[TV]{estimator: first}
	for expected := math.Inf(1); rough.estimator.miss < expected/3; {
		expected = rough.estimator.miss
		if rough, err = try(start, rough); err != nil {
			return nil, err
		}
	}
	best, err := searchBest(start, least, 2, 2, func(lambda float64, best outcome[TV]) (outcome[TV], error) {
		if best.estimator.term == nil {
			return rough, nil
		}
		return try(lambda, best)
	})
	return &best.estimator, err
}

// WithOperator returns the same estimator for another operator, such as the same
// one for signals of another size.
func (t *TV) WithOperator(op linop.Operator) (*TV, error) {
	term, err := t.term.units.dataTerm(op)
	if err != nil {
		return nil, err
	}
	other := *t
	other.term = term
	return &other, nil
}

// Apply returns the estimate for each row of y. It works in float32, and stops once
// a signal moves by far less than the error that validation showed.
func (t *TV) Apply(ctx context.Context, y mat.Matrix) (*Estimate, error) {
	if err := checkRows("measurements", y, len(t.term.measured)); err != nil {
		return nil, err
	}
	const settledShare = 0.03
	lambda := t.Lambda / (t.term.unit * t.term.gain * t.term.gain)
	stop := stopping{tolerance: max(settledShare*t.miss, 1e-6), interval: balanceInterval, limit: 2000}
	return t.term.run(ctx, y, stop, func(f *fitting) func(int) { return newPrimalDual(f, lambda, t.slope).step })
}

// leastNoise stands in for no noise, in the units of y: what rounding leaves, or
// more where conjugate gradients must cope with the conditioning.
func (d *dataTerm) leastNoise() float64 {
	if d.form.Exact() {
		return 1e-6 * d.unit * d.gain
	}
	return 1e-3 * d.unit * d.gain
}

func meanSlope(u *mat.Dense, shape linop.Shape) float64 {
	total := 0.0
	for i := range rowsOf(u) {
		x := u.RawRowView(i)
		for k, v := range x {
			var across, down float64
			if (k+1)%shape.Cols > 0 {
				across = x[k+1] - v
			}
			if k+shape.Cols < len(x) {
				down = x[k+shape.Cols] - v
			}
			total += math.Sqrt(across*across + down*down)
		}
	}
	return total / float64(rowsOf(u)*shape.Len())
}

// scores sums up estimates, on the part of x that y shows.
type scores struct {
	mean  float64 // SNR
	merit float64 // in dB, to tune by
	miss  float64 // a typical RMS error
}

// scoreSignals half pools the error of images. Small ones stand for parts of large
// ones, and a mean in dB alone would be ruled by those that are flat.
func scoreSignals(op linop.Operator, x, estimate *mat.Dense) scores {
	x, estimate = blockop.Crop(op, x), blockop.Crop(op, estimate)
	var s scores
	s.mean, _ = data.SNR(x, estimate)
	if s.merit = s.mean; linop.ShapeOf(op).Rows > 1 {
		s.merit = (s.mean - data.NMSE(x, estimate)) / 2
	}
	s.miss = numeric.RMS(x) * math.Pow(10, -s.merit/20)
	return s
}
