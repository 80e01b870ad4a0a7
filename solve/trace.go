package solve

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/kernel"
)

// SNRByIteration returns the mean SNR in dB against the true signals x after each
// of the first iterations of a solver. The solver works on the problem itself
// from its first step, as in the textbooks, and no signal stops early.
func SNRByIteration(ctx context.Context, problem Problem, solver Solver, x *mat.Dense, iterations int) ([]float64, error) {
	sys, err := newSystemFor(problem.Operator, x, problem.Y)
	if err != nil {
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
	signals, begin := rowsOf(x), m.prepare(o)
	misses := mat.NewDense(signals, iterations, nil)
	_, err = iterate(ctx, signals, o.n, func(g *group) func(int) {
		s := newState(o, g, problem.Y, nil)
		solver := begin(s)
		return func(k int) {
			solver.step()
			for i := g.rows() - 1; i >= 0; i-- {
				miss := s.gradient.Row(i)
				kernel.Axpby(miss, 1, s.x.Row(i), -1, x.RawRowView(g.signals[i]))
				misses.Set(g.signals[i], k-1, math.Sqrt(energy(miss)))
				if k == iterations {
					g.finish(i, s.x.Row(i), k, IterationLimit)
				}
			}
		}
	})
	if err != nil {
		return nil, err
	}
	return meanSNRs(x, misses), nil
}

// meanSNRs scores each column of error norms. SNR depends only on ‖x‖ and
// ‖x − x̂‖, so the pair (‖x‖, 0) with the estimate (‖x‖, miss) stands for a signal.
func meanSNRs(x, misses *mat.Dense) []float64 {
	signals, iterations := misses.Dims()
	truth := mat.NewDense(signals, 2, nil)
	for i := range signals {
		truth.Set(i, 0, math.Sqrt(energy(x.RawRowView(i))))
	}
	estimate, snrs := mat.DenseCopyOf(truth), make([]float64, iterations)
	for k := range snrs {
		estimate.SetCol(1, mat.Col(nil, k, misses))
		snrs[k], _ = data.SNR(truth, estimate)
	}
	return snrs
}
