package solve

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/linop"
)

// Linear is the estimate x̂ = μ + V·Hᵀ(H·V·Hᵀ + τI)⁻¹(y − Hμ) with V diagonal.
// Only [FitLinear] makes one.
type Linear struct {
	// Name is "ridge" where all coefficients share one mean and variance, and
	// "Wiener" where each has its own.
	Name string
	// SNR is the mean on the validation pairs that were used, in dB.
	SNR float64

	// The estimate is μ + √V·u, with u the ridge estimate for the operator H·√V.
	scaled          *system
	mean, deviation []float64
	offset          []float64        // Hμ
	diagonal        []float64        // τ
	solve           func(x, b block) // nil where only conjugate gradients will do
}

// FitLinear takes means and variances from the training signals, tunes τ on the
// validation pairs, and returns the better there of ridge and Wiener. It uses as
// many of the pairs as [Tune] does.
func FitLinear(ctx context.Context, op linop.Operator, training *mat.Dense, validation data.Pairs) (*Linear, error) {
	s, err := newSystemFor(op, validation)
	if err != nil {
		return nil, err
	}
	if err := checkRows("training signals", training, s.n); err != nil {
		return nil, err
	}
	means, variances := make([]float64, s.n), make([]float64, s.n)
	column := make([]float64, rowsOf(training))
	for j := range s.n {
		means[j], variances[j] = stat.PopMeanVariance(mat.Col(column, j, training), nil)
	}
	mean, spread := stat.PopMeanVariance(means, nil)
	variance := positiveOr(stat.Mean(variances, nil)+spread, 1)
	validation = sample(validation, tuningValues, 4)
	tau := math.Pow(data.EstimateNoise(op, validation), 2) / variance

	ridge := Linear{Name: "ridge", scaled: s, mean: slices.Repeat([]float64{mean}, s.n)}
	best, err := ridge.tune(ctx, op, tau, validation)
	if err != nil {
		return nil, err
	}
	wiener, err := newWiener(op, means, variances, variance).tune(ctx, op, tau, validation)
	if err != nil {
		return nil, err
	}
	if wiener.SNR > best.SNR {
		return wiener, nil
	}
	return best, nil
}

func newWiener(op linop.Operator, means, variances []float64, typical float64) Linear {
	// A coefficient that was zero throughout training need not stay so.
	const leastShare = 1e-6
	deviation := make([]float64, len(variances))
	for j, v := range variances {
		deviation[j] = math.Sqrt(max(v/typical, leastShare))
	}
	scaling := linop.NewDiagonal(deviation)
	return Linear{Name: "Wiener", scaled: describe(linop.Compose(op, scaling)), mean: means, deviation: deviation}
}

// tune starts from the τ that has the least squared error if the model is right.
func (l Linear) tune(ctx context.Context, op linop.Operator, tau float64, validation data.Pairs) (*Linear, error) {
	l.offset = make([]float64, l.scaled.m)
	op.Apply(l.offset, l.mean)
	// An explicit inverse loses accuracy as τ vanishes.
	least := 1e-8 * l.scaled.meanColumn
	return searchBest(max(tau, least), least, 2, 0, func(tau float64, _ *Linear) (*Linear, error) {
		candidate := l
		candidate.diagonal = slices.Repeat([]float64{tau}, l.scaled.n)
		candidate.solve = l.scaled.fixed(candidate.diagonal)
		estimate, err := candidate.Apply(ctx, validation.Y)
		if err != nil {
			return nil, err
		}
		candidate.SNR, _ = data.SNR(validation.X, estimate.X)
		return &candidate, nil
	})
}

func (l *Linear) score() float64 { return l.SNR }

// Apply returns the estimate for each row of y.
func (l *Linear) Apply(ctx context.Context, y mat.Matrix) (*Estimate, error) {
	s := l.scaled
	if err := checkRows("measurements", y, s.m); err != nil {
		return nil, err
	}
	return iterate(ctx, rowsOf(y), s.n, func(g *group) func(int) {
		centred, x, q := g.load(y), g.block(s.n), s.newNormal(g, closely)
		for i := range g.rows() {
			floats.Sub(centred.Row(i), l.offset)
		}
		return func(int) {
			if b := s.correlate(g, centred); l.solve != nil {
				l.solve(*x, *b)
			} else {
				q.solve(x, b, func(int) []float64 { return l.diagonal })
			}
			for i := range g.rows() {
				if l.deviation != nil {
					floats.Mul(x.Row(i), l.deviation)
				}
				floats.Add(x.Row(i), l.mean)
			}
			q.finish(x)
		}
	})
}
