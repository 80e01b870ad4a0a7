package solve

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/linop"
)

// FitStationary is [FitLinear] for images and recordings whose statistics are the
// same everywhere: the Wiener filter for the examples' power spectrum. The operator
// gives their shape, and [Linear.WithOperator] carries the estimate to other sizes.
func FitStationary(ctx context.Context, op linop.Operator, training *mat.Dense, validation data.Pairs) (*Linear, error) {
	if err := validation.Validate(op); err != nil {
		return nil, err
	}
	_, n := op.Dims()
	if err := checkRows("training signals", training, n); err != nil {
		return nil, err
	}
	validation = sample(validation, tuningValues, 4)
	return fitStationary(ctx, op, training, validation, math.Pow(data.EstimateNoise(op, validation), 2))
}

func fitStationary(ctx context.Context, op linop.Operator, training *mat.Dense, validation data.Pairs, noise float64) (*Linear, error) {
	const mostValues = 1 << 21
	_, n := op.Dims()
	units, u := unitsOf(op, spread(training, max(1, mostValues/n)))
	term, err := units.dataTerm(op)
	if err != nil {
		return nil, err
	}
	tauAt := func(variance float64) float64 { return variance / math.Pow(units.unit*units.gain, 2) }
	least := tauAt(math.Pow(term.leastNoise(), 2))
	start := max(tauAt(noise), least)
	// Power so far below the noise changes no estimate, and the floor bounds the conditioning.
	model := fitAutoregression(u, term.shape, max(0.01*start/float64(slices.Max(term.power)), 1e-7))
	// The error is at least about that of predicting a sample, or the noise.
	tolerance := 0.02 * math.Sqrt(min(model.variance, max(start, model.variance/10)))

	best, err := searchBest(start, least, 2, 1, func(tau float64, _ outcome[Linear]) (outcome[Linear], error) {
		w := wiener{units, model, tau, tolerance}
		estimate, err := w.on(term)(ctx, validation.Y)
		if err != nil {
			return outcome[Linear]{}, err
		}
		s := scoreSignals(op, validation.X, estimate.X)
		l := Linear{Name: "stationary", SNR: s.mean, m: len(term.measured), unit: units.unit * units.gain, apply: w.on(term), with: w.with}
		return outcome[Linear]{l, s.merit}, nil
	})
	return &best.estimator, err
}

// wiener solves (AᵀA + τC⁻¹)u = Aᵀy.
type wiener struct {
	units
	model          autoregression
	tau, tolerance float64
}

func (w wiener) with(op linop.Operator) (estimator, error) {
	term, err := w.dataTerm(op)
	if err != nil {
		return nil, err
	}
	return w.on(term), nil
}

func (w wiener) on(term *dataTerm) estimator {
	precision := w.model.precision(term.shape, w.tau)
	stop := stopping{tolerance: w.tolerance, interval: 4, limit: 1000}
	return func(ctx context.Context, y mat.Matrix) (*Estimate, error) {
		return term.run(ctx, y, stop, func(f *fitting) func(int) {
			d, add := newDescent(f), precision.adder()
			rho := precision.mean
			if f.form.Len() < f.u.Cols { // a smaller ρ would be lost in rounding
				rho = max(rho, 1e-4*float64(slices.Max(f.power)))
				d.nullRho = float32(rho)
			}
			for i := range f.u.Rows {
				f.setRho(i, rho)
				kernel.Convert(d.image.Row(i), f.u.Row(i), -1)
				add(i, d.residual.Row(i), d.image.Row(i))
			}
			return func(int) { d.step(false, add) }
		})
	}
}
