// Package rescue stands behind a network. It finds the results that do not fit their
// measurements as the network's usually do, and replaces them: by the network's on a
// measurement that was cleaned and rescaled, or else by a classical estimate.
//
// Each signal is judged by itself, so no result depends on its neighbours.
package rescue

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/internal/parallel"
	"github.com/splista/splista/linop"
)

// Network is a network in its frame: it takes y = Hx + white noise to x.
type Network struct {
	Operator linop.Operator
	// Sigma and RMS are those of the noise and of y in training, for each real number.
	Sigma, RMS float64
	// Pliant says that it fits even a wrong result to y, so a small misfit proves nothing.
	// Misfit is then one that it seldom exceeds.
	Pliant bool
	Misfit float64
	// Run gives what the layers give, finite or not.
	Run func(ctx context.Context, y *mat.Dense) (*mat.Dense, error)
}

// A Guard watches over a network for sparse signals. It is safe for concurrent use.
type Guard struct {
	Network

	keep     []bool  // what a mask measures
	measured float64 // samples of y
	// The rest is only worked out once a result is in doubt.
	usual   func() float64   // the misfit that most signals stay below, at best
	lengths func() []float64 // of the columns
}

// NewGuard returns the guard of a network.
func NewGuard(n Network) *Guard {
	m, _ := n.Operator.Dims()
	g := &Guard{Network: n, measured: float64(m)}
	if can := ability.Of(n.Operator); can.Masks() {
		g.keep, g.measured = can.Selection.Keep, float64(can.Selection.Count)
	}
	g.usual = sync.OnceValue(g.leastMisfit)
	g.lengths = sync.OnceValue(func() []float64 { return linop.ColumnNorms(n.Operator) })
	return g
}

// rms is that of the samples that are measured, and infinite unless they are finite.
// It clears the others.
func (g *Guard) rms(y []float64) float64 {
	if g.keep != nil {
		kernel.Select(y, y, g.keep)
	}
	if energy := kernel.Dot(y, y); energy > 1e-200 && energy < 1e200 {
		return math.Sqrt(energy / g.measured)
	}
	if norm := floats.Norm(y, 2); numeric.Finite(norm) {
		return norm / math.Sqrt(g.measured)
	}
	return math.Inf(1)
}

// misfits returns the RMS of each row of y − Hx.
func (g *Guard) misfits(x, y *mat.Dense) []float64 {
	residual := blockop.Apply(g.Operator, x)
	misfits := make([]float64, y.RawMatrix().Rows)
	for i := range misfits {
		misfits[i] = g.rms(floats.SubTo(residual.RawRowView(i), y.RawRowView(i), residual.RawRowView(i)))
	}
	return misfits
}

// Up to the loudness familiar, relative to training, a measurement counts as ordinary.
// Beyond loudest it can only be a mistake, which a rescue would hide.
const familiar, loudest = 1.5, 1e12

// chance is about the relative deviation of the RMS of one measurement's noise.
func (g *Guard) chance() float64 { return 1 / math.Sqrt(2*g.measured) }

// fits reports whether a misfit is as small as the network's usually are, for a
// measurement that is so many times as loud as in training.
func (g *Guard) fits(misfit, loudness float64) bool {
	const loud, converged, slack, smallShare = 2, 1.5, 3, 0.03
	// A network that a program put together need not state its noise.
	const unstatedShare = 0.25
	if g.Sigma == 0 && misfit <= unstatedShare*g.RMS*min(max(loudness, 1), loud) {
		return true
	}
	factor := 1.25 + 3.5*g.chance()
	if loudness > loud { // where errors hide better, and ordinary signals are rare
		factor = 1.05 + 1.5*g.chance()
	}
	if misfit <= factor*g.Sigma {
		return true
	}
	if !(misfit < 2*max(1, loudness)*g.RMS) { // far worse than x = 0
		return false
	}
	// Where the depth limits a network, not the noise, misfits vary widely.
	usual := g.usual()
	if usual > converged*g.Sigma {
		return misfit <= max(slack*usual*min(max(loudness, 1), loud), smallShare*g.RMS)
	}
	return misfit <= factor*usual
}

// doubts reports whether a result needs a second opinion. A network at the level that
// it knows may miss by a little, as long as it has not fitted the noise.
func (g *Guard) doubts(x []float64, misfit, loudness float64) bool {
	if g.Pliant {
		return g.doubtsPliant(x, misfit, loudness)
	}
	if g.fits(misfit, loudness) {
		return g.tooQuiet(misfit, loudness) && g.sparse(x, g.Sigma)
	}
	return loudness > familiar || misfit > (2+12*g.chance())*g.Sigma || g.used(x, g.Sigma) > 0.55*g.measured
}

// doubtsPliant looks for signs of failure in the result and the loudness too.
func (g *Guard) doubtsPliant(x []float64, misfit, loudness float64) bool {
	const quiet, mostUsed = 0.25, 0.25
	const slack, smallShare = 3, 0.01 // for a network that its depth limits, not the noise
	if loudness > familiar || loudness < quiet && loudness > 0 {
		return true
	}
	return !(misfit <= max((1.25+3.5*g.chance())*g.Sigma, slack*g.Misfit, 0.1*smallShare*g.RMS)) ||
		g.used(x, max(g.Sigma, smallShare*g.RMS)) > min(0.45*g.measured, mostUsed*float64(len(x)))
}

// Fits reports whether a residual y − Hx is as small as the network's usually are.
// It may be changed.
func (g *Guard) Fits(residual []float64) bool { return g.fits(g.rms(residual), 1) }

// tooQuiet reports whether both signal and noise are far below those of training,
// so that the network's thresholds are too high.
func (g *Guard) tooQuiet(misfit, loudness float64) bool {
	share := 0.85 // of the noise that an ordinary result leaves
	if loudness < 0.25 {
		share = 1
	}
	return loudness > 0 && loudness < 0.4 && misfit < min(share-2*g.chance(), 0.85)*g.Sigma
}

// leastMisfit tries the network on sparse signals of its training level. A model
// does not record how sparse those were, so the density that suits it best counts.
func (g *Guard) leastMisfit() float64 {
	m, n := g.Operator.Dims()
	rng, count := rand.New(rand.NewPCG(1, 1)), max(1, min(24, 1<<14/n))
	least, share := math.Inf(1), ability.NoiseShare(g.Operator)
	for _, density := range []float64{0.03, 0.08, 0.2, 0.4} {
		x := mat.NewDense(count, n, nil)
		for i := range count {
			for range max(1, int(density*min(g.measured, float64(m), float64(n)))) {
				x.Set(i, rng.IntN(n), rng.NormFloat64())
			}
		}
		level := share * data.NoiseLevel(g.Operator, x, 0)
		if level == 0 {
			continue
		}
		x.Scale(math.Sqrt(max(g.RMS*g.RMS-g.Sigma*g.Sigma, g.RMS*g.RMS/4))/level, x)
		y := data.Measure(g.Operator, x, g.Sigma/share, rng)
		// It is short, and kept for all later calls, so one of them must not cancel it.
		if estimates, err := g.Run(context.Background(), y); err == nil {
			least = min(least, quantile(g.misfits(estimates, y), 0.85))
		}
	}
	return least
}

// Review replaces the rows of x that need it, and returns their indices in order.
func (g *Guard) Review(ctx context.Context, x, y *mat.Dense) ([]int, error) {
	var suspects []int
	misfits := g.misfits(x, y)
	row := make([]float64, y.RawMatrix().Cols)
	for i, misfit := range misfits {
		copy(row, y.RawRowView(i))
		loudness := g.rms(row) / g.RMS
		if loudness < loudest && g.doubts(x.RawRowView(i), misfit, loudness) {
			suspects = append(suspects, i)
		}
	}
	replaced, errs := make([]bool, len(suspects)), make([]error, len(suspects))
	err := parallel.For(ctx, len(suspects), func(_, k int) {
		i := suspects[k]
		replaced[k], errs[k] = g.rescue(ctx, x.RawRowView(i), y.RawRowView(i), misfits[i])
	})
	var rescued []int
	for k, i := range suspects {
		if replaced[k] {
			rescued = append(rescued, i)
		}
	}
	return rescued, cmp.Or(err, cmp.Or(errs...))
}

// used counts, softly, the coefficients that stand out of noise of this level.
func (g *Guard) used(x []float64, sigma float64) (count float64) {
	for j, length := range g.lengths() {
		if v := x[j] * length / sigma; v != 0 {
			count += 1 / (1 + 9/(v*v))
		}
	}
	return count
}

// sparse reports whether x has too few coefficients to have fitted the noise.
func (g *Guard) sparse(x []float64, sigma float64) bool { return g.used(x, sigma) < 0.45*g.measured }
