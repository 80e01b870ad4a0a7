package solve

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/quality"
)

// SNRByIteration returns the mean SNR in dB against the true signals x after each
// of the first iterations of a solver. The solver works on the problem itself
// from its first step, as in the textbooks, and no signal stops early.
func SNRByIteration(ctx context.Context, problem Problem, solver Solver, x *mat.Dense, iterations int) ([]float64, error) {
	sys, err := newSystem(problem.Operator, problem.Y)
	if err != nil {
		return nil, err
	}
	if err := (data.Pairs{X: x, Y: mat.DenseCopyOf(problem.Y)}).Validate(sys.op); err != nil {
		return nil, err
	}
	o, err := newObjective(sys, problem)
	if err != nil {
		return nil, err
	}
	m, err := o.method(solver)
	if err != nil {
		return nil, err
	}
	if iterations < 1 {
		return nil, fault.Inputf("the number of iterations is %d; it must be positive", iterations)
	}
	return o.trace(ctx, m, problem.Y, quality.NewScores(x, iterations), iterations)
}

func (o *objective) trace(ctx context.Context, m method, y mat.Matrix, scores *quality.Scores, iterations int) ([]float64, error) {
	begin := m.prepare(o)
	_, err := iterate(ctx, rowsOf(y), o.n, func(g *group) func(int) {
		s := newIterates(o, g, y, nil)
		solver := begin(s)
		return func(k int) {
			solver.step()
			for i := g.rows() - 1; i >= 0; i-- {
				scores.Record(k-1, g.signals[i], s.x.Row(i))
				if k == iterations {
					g.finish(i, s.x.Row(i), k, IterationLimit)
				}
			}
		}
	})
	if err != nil {
		return nil, err
	}
	snrs := make([]float64, iterations)
	for k := range snrs {
		snrs[k] = scores.Mean(k)
	}
	return snrs, nil
}
