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

// ridge is the linear estimate for a diagonal covariance V. It is μ + √V·u, with
// u the ridge estimate for the operator H·√V.
type ridge struct {
	name            string
	scaled          *system
	mean, deviation []float64
	offset          []float64        // Hμ
	diagonal        []float64        // τ
	solve           func(x, b block) // nil where only conjugate gradients will do
}

// fitRidge returns the better of one variance for all coefficients and one for each.
func fitRidge(ctx context.Context, s *system, training *mat.Dense, validation data.Pairs, noise float64) (*Linear, error) {
	op := s.op
	means, variances := make([]float64, s.n), make([]float64, s.n)
	column := make([]float64, rowsOf(training))
	for j := range s.n {
		means[j], variances[j] = stat.PopMeanVariance(mat.Col(column, j, training), nil)
	}
	mean, spread := stat.PopMeanVariance(means, nil)
	variance := positiveOr(stat.Mean(variances, nil)+spread, 1)
	tau := noise / variance

	plain := ridge{name: "ridge", scaled: s, mean: slices.Repeat([]float64{mean}, s.n)}
	best, err := plain.tune(ctx, op, tau, validation)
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

func newWiener(op linop.Operator, means, variances []float64, typical float64) ridge {
	// A coefficient that was zero throughout training need not stay so.
	const leastShare = 1e-6
	deviation := make([]float64, len(variances))
	for j, v := range variances {
		deviation[j] = math.Sqrt(max(v/typical, leastShare))
	}
	scaling := linop.NewDiagonal(deviation)
	return ridge{name: "Wiener", scaled: describe(linop.Compose(op, scaling)), mean: means, deviation: deviation}
}

// tune starts from the τ that has the least squared error if the model is right.
func (l ridge) tune(ctx context.Context, op linop.Operator, tau float64, validation data.Pairs) (*Linear, error) {
	l.offset = make([]float64, l.scaled.m)
	op.Apply(l.offset, l.mean)
	// An explicit inverse loses accuracy as τ vanishes.
	least := 1e-8 * l.scaled.meanColumn
	return searchBest(max(tau, least), least, 2, 0, func(tau float64, _ *Linear) (*Linear, error) {
		candidate := l
		candidate.diagonal = slices.Repeat([]float64{tau}, l.scaled.n)
		candidate.solve = l.scaled.fixed(candidate.diagonal)
		return newLinear(ctx, l.name, op, candidate.apply, validation)
	})
}

func (l *ridge) apply(ctx context.Context, y mat.Matrix) (*Estimate, error) {
	s := l.scaled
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
