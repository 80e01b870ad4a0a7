package solve

import (
	"context"
	"math"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/linop"
)

// Genie estimates each signal of the pairs from its measurements and from facts
// that no real method has: the signal's support S, and the mean square v of its
// non-zero coefficients. With noise of standard deviation sigma, the estimate is
//
//	x̂ = (H_SᵀH_S + σ²/v·I)⁻¹H_Sᵀy  on S.
//
// For Gaussian amplitudes that bounds what any method can do on average. It is no
// bound for others, such as ±1 spikes. The support may be larger than M, and
// sigma may be 0.
func Genie(ctx context.Context, op linop.Operator, pairs data.Pairs, sigma float64) (*Estimate, error) {
	s, err := newSystemFor(op, pairs)
	if err != nil {
		return nil, err
	}
	if err := checkSigma(sigma); err != nil {
		return nil, err
	}
	return iterate(ctx, rowsOf(pairs.Y), s.n, func(g *group) func(int) {
		b, x, diagonal, q := s.correlate(g, g.load(pairs.Y)), g.block(s.n), g.block(s.n), s.newNormal(g, fully)
		for i, signal := range g.signals {
			s.supportPrior(diagonal.Row(i), pairs.X.RawRowView(signal), sigma)
		}
		return func(int) {
			q.solve(x, b, diagonal.Row)
			q.finish(x)
		}
	})
}

// supportPrior sets d to σ²/v on the support of x, and to +Inf elsewhere.
func (s *system) supportPrior(d, x []float64, sigma float64) {
	sigma *= ability.NoiseShare(s.op)
	used := ability.PartsIn(s.complex) * nonZeros(s.magnitudes(x))
	shift := max(sigma*sigma*float64(used)/positiveOr(energy(x), 1), leastShift*s.meanColumn)
	for j := range x {
		if d[j] = shift; s.magnitude(x, j) == 0 {
			d[j] = math.Inf(1)
		}
	}
}
