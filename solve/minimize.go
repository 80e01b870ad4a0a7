package solve

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/shrink"
)

// Problem is to minimize ½‖y − Hx‖² + Σ wₙP(xₙ) for each row y of Y. Where H takes
// complex signals (see [linop.NewComplex]) the penalty is on |xₙ|, and Weights has
// each weight twice, as x has two parts.
type Problem struct {
	Operator linop.Operator
	Y        mat.Matrix
	Penalty  shrink.Penalty
	// Weights holds wₙ ≥ 0 for each coefficient. Nil means all ones.
	Weights []float64
	// NonNegative adds the constraint x ≥ 0.
	NonNegative bool
	// Scales, if not nil, makes the penalty Σ wₙP(sₙxₙ), as if the columns of H were
	// divided by sₙ > 0. See [Choose].
	Scales []float64
	// Baseline is the number of terms of a polynomial that is fitted to each y along
	// with Hx, free of any penalty: 1 for a constant, 2 for a line. See [DetectBaseline].
	Baseline int
	// Missing makes NaN in Y mean that a sample was not measured.
	Missing bool
}

// Solver names an algorithm. All minimize the same objective, but with a penalty
// that is not convex they may end in different local minima. FISTA, IHT and ADMM
// first follow LASSO's solutions from a large λ down to the problem's own.
type Solver string

const (
	// ISTA takes proximal gradient steps of length 1/L from x = 0.
	ISTA Solver = "ista"
	// FISTA adds momentum, which restarts whenever it points uphill.
	FISTA Solver = "fista"
	// IHT is iterative hard thresholding. It needs the hard penalty.
	IHT Solver = "iht"
	// ADMM alternates a linear solve with the prox.
	ADMM Solver = "admm"
	// MM minimizes quadratic majorizers of the penalty, from x = Hᵀy/L.
	MM Solver = "mm"
)

// Defaults for the zero values of [Settings].
const (
	DefaultTolerance     = 1e-4
	DefaultMaxIterations = 10000
)

// Settings says how to minimize. The zero value suits most problems.
type Settings struct {
	// Solver is chosen from the operator and the penalty when empty.
	Solver Solver
	// Tolerance is the [Result.Violation] at which a signal has converged.
	Tolerance     float64
	MaxIterations int
	// Record, if set, gets a signal's cost after each iteration, at the price of
	// a product by H. Calls for different signals may run concurrently.
	Record func(signal, iteration int, cost float64)
	// Progress, if set, is called every few iterations, one call at a time, with
	// the number of finished signals and the iteration that some others are at.
	Progress func(done, iteration int)

	start *mat.Dense // in place of x = 0
}

// Result holds the minimizers, with an entry in each slice for each signal.
type Result struct {
	Estimate
	// Solver is the one that ran.
	Solver Solver
	// Cost is the objective at X.
	Cost []float64
	// Violation is the largest distance of an entry of Hᵀ(y − Hx) from the
	// subdifferential wₙ∂P(xₙ), as a share of the entry at which a coefficient of
	// median weight leaves zero. For LASSO that is λ. ‖Hᵀy‖∞ takes its place where
	// it is smaller, or nothing is penalized.
	Violation []float64
	// Gap is LASSO's duality gap, which bounds Cost minus the least possible cost.
	// It is nil for other penalties, and when λ or a weight is zero.
	Gap []float64
}

// A stepper is a solver at work on a group. It knows nothing of stopping.
type stepper interface {
	// step advances every row of the iterate by one iteration.
	step()
	// unrest returns the size of a row's last step, in the units of Hᵀ(y − Hx).
	unrest(row int) float64
}

type method struct {
	solver Solver
	// prepare does the work that all signals share.
	prepare func(*objective) func(*iterates) stepper
	// approaches says whether the solver follows LASSO's path to its problem.
	approaches func(*objective) bool
	// checkEvery spaces the tests of optimality, which cost two products.
	checkEvery int
}

var methods = []method{
	{ISTA, prepareISTA, never, 5},
	{FISTA, prepareFISTA, always, 5},
	{IHT, prepareISTA, always, 5},
	{ADMM, prepareADMM, always, 5},
	// Where P is flat its parabolas are too, and MM would stay at a dense start.
	{MM, prepareMM, (*objective).flat, 1},
}

func never(*objective) bool  { return false }
func always(*objective) bool { return true }

// Minimize solves the problem for every signal. A signal that misses the
// tolerance is no error: see [Estimate.Status].
func Minimize(ctx context.Context, problem Problem, settings Settings) (*Result, error) {
	parts, err := problem.split()
	if err != nil {
		return nil, err
	}
	result, err := parts.minimize(ctx, problem, settings)
	if err == nil {
		problem.unscale(result.X)
	}
	return result, err
}

// minimize takes the operator from s, and measurements that have been checked. The
// problem's scales, baseline and gaps must already be part of both.
func (s *system) minimize(ctx context.Context, problem Problem, settings Settings) (*Result, error) {
	o, err := newObjective(s, problem)
	if err != nil {
		return nil, err
	}
	if settings, err = settings.withDefaults(o); err != nil {
		return nil, err
	}
	m, err := o.method(settings.Solver)
	if err != nil {
		return nil, err
	}
	signals := rowsOf(problem.Y)
	rule, begin := newStoppingRule(o, settings, m.checkEvery, signals), m.prepare(o)
	estimate, err := iterate(ctx, signals, o.n, func(g *group) func(int) {
		s := newIterates(o, g, problem.Y, settings.start)
		if m.approaches(o) {
			s.beginApproach()
		}
		solver := begin(s)
		monitor := rule.watch(s, solver)
		return func(k int) {
			solver.step()
			s.approach(solver, k, settings.MaxIterations)
			monitor.review(k)
		}
	})
	if err != nil {
		return nil, err
	}
	rule.result.Estimate = *estimate
	return rule.result, nil
}

func (s Settings) withDefaults(o *objective) (Settings, error) {
	if !(s.Tolerance >= 0 && numeric.Finite(s.Tolerance)) {
		return s, fault.Inputf("the tolerance is %g; it must be positive and finite", s.Tolerance)
	}
	if s.MaxIterations < 0 {
		return s, fault.Inputf("the iteration limit is %d; it must be positive", s.MaxIterations)
	}
	s.Solver = cmp.Or(s.Solver, o.bestSolver())
	s.Tolerance = cmp.Or(s.Tolerance, DefaultTolerance)
	s.MaxIterations = cmp.Or(s.MaxIterations, DefaultMaxIterations)
	return s, nil
}

// bestSolver prefers ADMM where an iteration costs what FISTA's does, since it
// needs fewer, finds better local minima, and its inverse is quick to compute.
// The number of signals has no say, or a result would depend on its company.
func (o *objective) bestSolver() Solver {
	const smallest, largest = 32, 1024
	if ability.Of(o.op).Entries != nil && o.n >= smallest && o.n <= largest && 4*o.m >= o.n {
		return ADMM
	}
	return FISTA
}

func (o *objective) method(solver Solver) (method, error) {
	i := slices.IndexFunc(methods, func(m method) bool { return m.solver == solver })
	if i < 0 {
		var names []string
		for _, m := range methods {
			names = append(names, string(m.solver))
		}
		return method{}, fault.Inputf("unknown solver %q: choose one of %s", solver, strings.Join(names, ", "))
	}
	// Only the hard penalty is flat just beside zero.
	if solver == IHT && o.penalty.Derivative(o.penalty.Threshold()/2) != 0 {
		return method{}, fault.Inputf("solver iht needs the hard penalty; ista is the same iteration for any other")
	}
	return methods[i], nil
}
