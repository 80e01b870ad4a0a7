package solve

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/noise"
)

// DetectBaseline returns the [Problem.Baseline] that the measurements call for: 0 for
// none, 1 for a constant offset, and more for a drift. Each signal may have its own.
// It returns no less than the problem already has, and looks at the signals that
// [CrossValidate] does. If the problem has a penalty, one solution at that strength
// usually settles that there is none.
//
// LASSO's own residual would mislead, since shrinkage alone leaves an offset in it.
// So LASSO, with a generous baseline, only picks the coefficients. Least squares on
// those then shows how many of the baseline's terms are needed.
func DetectBaseline(ctx context.Context, problem Problem) (int, error) {
	const firstTerms, mostTerms, measurementsPerTerm = 4, 32, 10
	if err := problem.check(); err != nil {
		return 0, err
	}
	m, _ := ability.Samples(problem.Operator)
	least := problem.Baseline
	for problem.Baseline = firstTerms; ; problem.Baseline *= 2 {
		last := problem.Baseline >= min(mostTerms, m/measurementsPerTerm)
		if problem.Baseline = min(problem.Baseline, m/measurementsPerTerm); problem.Baseline <= least {
			return least, nil
		}
		if problem.Penalty != nil {
			level := systemOf(blockop.DivideColumns(problem.Operator, problem.Scales)).level(problem.Penalty)
			if terms, err := problem.neededTerms(ctx, least, level, 0); err != nil || terms == least {
				return least, err
			}
			problem.Penalty = nil
		}
		best, err := problem.crossValidate(ctx, nil)
		if err != nil {
			return 0, err
		}
		if best.dull() { // smooth noise, most of which x may have fitted, is not yet a baseline
			best.sigma = max(best.sigma, 0.03*best.size)
		}
		cautious, err := problem.threeSigma(best.sigma * 2 / 3)
		if err != nil {
			return 0, err
		}
		terms, err := problem.neededTerms(ctx, least, max(best.lambda, cautious), best.sigma)
		if err != nil || terms < problem.Baseline || last {
			return terms, err
		}
	}
}

// neededTerms chooses from least up to the problem's own. The noise is at least sigma.
func (p Problem) neededTerms(ctx context.Context, least int, lambda, sigma float64) (int, error) {
	// A term must explain several times what it does by chance, and all together a
	// share of the noise, below which an offset does no harm.
	const price, certainty, share = 4, 12, 0.1
	path, err := newLassoPath(p)
	if err != nil {
		return 0, err
	}
	if _, err := path.solve(ctx, lambda, nil); err != nil {
		return 0, err
	}
	support := path.support()
	misfit := func(terms int) (float64, error) {
		other := path.problem
		other.Baseline = terms
		return other.leastSquares(ctx, support)
	}
	generous, err := misfit(p.Baseline)
	left := path.values - float64(nonZeros(support.RawMatrix().Data))
	if err != nil || left < max(4, 0.1*path.values) {
		return least, err
	}
	rounding := 1e-10 * math.Pow(mat.Norm(gapless{path.problem.Y}, 2), 2) / path.values
	variance := max(generous/left, math.Pow(sigma*ability.NoiseShare(p.Operator), 2), rounding)
	harmless := variance * (certainty + share*left)
	best, lowest := least, math.Inf(1)
	for terms, steps := least, 0.0; ; terms, steps = min(max(1, 2*terms), p.Baseline), max(1, steps+0.5) {
		rest, err := misfit(terms)
		if err != nil {
			return 0, err
		}
		if cost := rest + variance*float64(price*terms*rowsOf(support)*ability.PartsIn(ability.Of(p.Operator).Complex.Y)) + steps*harmless; cost < lowest {
			best, lowest = terms, cost
		}
		if rest-generous <= harmless/2 || terms == p.Baseline {
			return best, nil
		}
	}
}

// support is not zero for the coefficients in use, the free ones, and those whose
// columns look so much like the baseline that it may have taken their place.
func (l *lassoPath) support() *mat.Dense {
	p := l.problem
	before, after := columnEnergies(p.Operator), columnEnergies(noise.ProjectionFor(p.Operator, p.Baseline, nil).After(p.Operator))
	support := mat.DenseCopyOf(l.x)
	for j := range before {
		if entryOrOne(p.Weights, j) == 0 || after[j] < before[j]/4 {
			support.SetCol(j, slices.Repeat([]float64{1}, rowsOf(support)))
		}
	}
	return support
}

// leastSquares returns the least Σ‖y − Hx‖² with each x on its row of support.
func (p Problem) leastSquares(ctx context.Context, support *mat.Dense) (float64, error) {
	all, err := p.split()
	if err != nil {
		return 0, err
	}
	total := 0.0
	for _, one := range all {
		s, allowed := one.system(), gather(support, one.signals)
		estimate, err := iterate(ctx, len(one.signals), s.n, func(g *group) func(int) {
			x, b, q, d := g.block(s.n), s.correlate(g, g.load(one.y)), s.newNormal(g, closely), g.load(allowed)
			for i := range g.rows() {
				for j, v := range d.Row(i) {
					if d.Row(i)[j] = math.Inf(1); v != 0 {
						d.Row(i)[j] = leastShift * s.meanColumn
					}
				}
			}
			return func(int) {
				q.solve(x, b, d.Row)
				q.finish(x)
			}
		})
		if err != nil {
			return 0, err
		}
		residual := blockop.Apply(s.op, estimate.X)
		residual.Sub(one.y, residual)
		total += energy(residual.RawMatrix().Data)
	}
	return total, nil
}
