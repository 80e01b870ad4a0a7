package learn

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/shrink"
	"github.com/splista/splista/solve"
	"github.com/splista/splista/unroll"
)

// An imitation is a model of signals that nobody has seen, made from a classical
// estimate of a few. Each sample takes its coefficients at random from one of those.
type imitation struct {
	problem Problem // which draws from the imitation

	y, coefficients *mat.Dense
	basis           linop.Operator // nil for the identity
	synthesis       linop.Operator // from coefficients to measurements
	level           float64        // the σ that sets the estimate's threshold
	tick            func()
}

// imitate solves for some measurements with the garrote, which leaves large
// coefficients their size. Unless σ is given it comes from cross-validation, and
// then from what that solution leaves.
func imitate(ctx context.Context, p Problem, s Settings) (m *imitation, err error) {
	const values, mostHalvings = 1 << 14, 8
	_, n := p.Operator.Dims()
	ticks, sigma := 0, p.Sigma
	m = &imitation{y: p.someMeasurements(s.Seed, max(1, values/n)), synthesis: p.Operator}
	m.tick = func() { ticks++; s.report("solving", ticks, 0, math.NaN()) }
	if m.basis = basisFor(p.Operator, p.Basis); m.basis != nil {
		m.synthesis = linop.Compose(p.Operator, m.basis)
	}
	if sigma == 0 {
		_, sigma, err = solve.CrossValidate(ctx, solve.Problem{Operator: m.synthesis, Y: m.y}, func(float64) { m.tick() })
		if err != nil {
			return nil, err
		}
	}
	m.level = max(sigma, 1e-4*numeric.RMS(m.y))
	for range mostHalvings {
		if m.coefficients, err = m.garrote(ctx, m.y); err != nil {
			return nil, err
		}
		if numeric.RMS(m.coefficients) == 0 {
			m.level /= 2 // where all is noise, the largest of it still makes a model
			continue
		}
		sigma = cmp.Or(p.Sigma, min(sigma, m.unexplained()))
		m.problem = Problem{Operator: p.Operator, Basis: cmp.Or(p.Basis, unroll.Identity), Sigma: sigma, Offset: NoOffset, White: true}
		m.problem.Training = data.Simulate(p.Operator, m, sigma)
		return m, nil
	}
	return nil, fault.Inputf("no coefficient stands out of the noise (σ = %.3g), so there is nothing to learn from", sigma)
}

// garrote has its threshold at three times the noise, whatever the scale of H.
func (m *imitation) garrote(ctx context.Context, y mat.Matrix) (*mat.Dense, error) {
	const tolerance, mostIterations = 1e-2, 500
	_, n := m.synthesis.Dims()
	length := solve.ThreeSigma(m.synthesis, 1) / 3
	penalty, err := shrink.New("garrote", 3*m.level/length, shrink.Shape{})
	if err != nil {
		return nil, err
	}
	result, err := solve.Minimize(ctx,
		solve.Problem{Operator: m.synthesis, Y: y, Penalty: penalty, Weights: slices.Repeat([]float64{length * length}, n)},
		solve.Settings{Tolerance: tolerance, MaxIterations: mostIterations, Progress: func(int, int) { m.tick() }})
	if err != nil {
		return nil, err
	}
	return result.X, nil
}

// solve is garrote for samples.
func (m *imitation) solve(ctx context.Context, y mat.Matrix) (*mat.Dense, error) {
	x, err := m.garrote(ctx, y)
	if err == nil && m.basis != nil {
		x = blockop.Apply(m.basis, x)
	}
	return x, err
}

// unexplained returns the σ that the estimate leaves, unless it is too dense to tell.
func (m *imitation) unexplained() float64 {
	residual := blockop.Apply(m.synthesis, m.coefficients)
	residual.Sub(m.y, residual)
	values := len(m.y.RawMatrix().Data)
	used := floats.Count(func(v float64) bool { return v != 0 }, m.coefficients.RawMatrix().Data)
	if 2*used > values {
		return math.Inf(1)
	}
	return residual.Norm(2) / math.Sqrt(float64(values-used)) / ability.NoiseShare(m.synthesis)
}

func (m *imitation) Sample(rng *rand.Rand, dst []float64) {
	const jitter = 0.1 // spreads the few sizes that were seen
	pool, c := m.coefficients.RawRowView(rng.IntN(m.coefficients.RawMatrix().Rows)), dst
	if m.basis != nil {
		c = make([]float64, len(dst))
	}
	paired := isComplex(m.synthesis)
	pool = magnitudes(pool, paired)
	length := len(c) / ability.PartsIn(paired) // less than the pool's, for a stretch of a long signal
	for i := range length {
		if c[i] = pool[rng.IntN(len(pool))]; c[i] != 0 {
			c[i] *= 1 + jitter*rng.NormFloat64()
		}
		if paired {
			sin, cos := math.Sincos(2 * math.Pi * rng.Float64())
			c[i], c[length+i] = c[i]*cos, c[i]*sin
		}
	}
	if m.basis != nil {
		m.basis.Apply(dst, c)
	}
}

// train trains on the imitation as on any model of signals. Behind a filter, a
// stretch teaches FISTA as much as a long signal does.
func (m *imitation) train(ctx context.Context, s Settings) (*Result, error) {
	const long = 4096
	p, whole := m.problem, m.problem.Operator
	if shape := linop.ShapeOf(whole); ability.Of(whole).Filter != nil && m.basis == nil && shape.Rows == 1 && shape.Cols > long && !s.traits().Decomposes {
		_, taps := ability.Of(whole).Saved.Kernel.Dims()
		if op, err := linop.Resize(whole, linop.Shape{Rows: 1, Cols: min(shape.Cols, max(long/4, 8*taps))}); err == nil {
			p.Operator, p.Training, s.Kind = op, data.Simulate(op, m, p.Sigma), cmp.Or(s.Kind, unroll.FISTA)
		}
	}
	result, err := Train(ctx, p, s)
	if result == nil || result.Model == nil {
		return result, err
	}
	if result.Reason != "" {
		result.Reason += "; these signals imitate a first solution"
	}
	var failure error
	if p.Operator != whole {
		result.Model, failure = result.Model.WithOperator(whole)
	}
	return result, cmp.Or(failure, err)
}
