package solve_test

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/shrink"
	"github.com/splista/splista/solve"
)

func TestClosedForms(t *testing.T) {
	identity := []float64{1, 0, 0, 1}
	for name, c := range map[string]struct {
		h, y, weights, want []float64
		lambda              float64
		nonNegative         bool
	}{
		"identity":     {h: identity, y: []float64{3, -0.5}, lambda: 1, want: []float64{2, 0}},
		"weights":      {h: identity, y: []float64{3, -0.5}, lambda: 1, weights: []float64{1, 0}, want: []float64{2, -0.5}},
		"small":        {h: identity, y: []float64{3e-6, -0.5e-6}, lambda: 1e-6, want: []float64{2e-6, 0}},
		"non-negative": {h: identity, y: []float64{3, -4}, lambda: 1, nonNegative: true, want: []float64{2, 0}},
		"zero column":  {h: []float64{1, 0, 0, 0}, y: []float64{3, 5}, lambda: 1, weights: []float64{1, 0}, want: []float64{2, 0}},
		"zero matrix":  {h: []float64{0, 0, 0, 0}, y: []float64{3, 5}, lambda: 1, want: []float64{0, 0}},
		"zero y":       {h: identity, y: []float64{0, 0}, lambda: 1, want: []float64{0, 0}},
		"diagonal":     {h: []float64{3, 0, 0, 1}, y: []float64{4, 2}, lambda: 1, want: []float64{11.0 / 9, 1}},
		"no penalty":   {h: []float64{1, 1, 0, 1}, y: []float64{3, 2}, want: []float64{1, 2}},
	} {
		problem := solve.Problem{
			Operator: dense(t, mat.NewDense(2, 2, c.h)), Y: row(c.y...),
			Penalty: penalty(t, "l1", c.lambda), Weights: c.weights, NonNegative: c.nonNegative,
		}
		for _, solver := range general {
			result := minimize(t, problem, solve.Settings{Solver: solver, Tolerance: 1e-10})
			assert.Equal(t, solve.Converged, result.Status[0], "%s by %s", name, solver)
			assert.InDeltaSlice(t, c.want, result.X.RawRowView(0), 1e-8*c.want[0], "%s by %s", name, solver)
		}
	}
}

// requireStationary checks the reported cost and the optimality conditions from
// their definitions.
func requireStationary(t *testing.T, p solve.Problem, result *solve.Result, tolerance float64) {
	t.Helper()
	for signal, status := range result.Status {
		require.Equal(t, solve.Converged, status)
		x := result.X.RawRowView(signal)
		cost, g := evaluate(p, signal, x)
		require.InEpsilon(t, cost, result.Cost[signal], 1e-12)
		for j, v := range x {
			switch w := weight(p, j); {
			case v != 0:
				require.InDelta(t, w*p.Penalty.Derivative(v), g[j], tolerance)
				require.True(t, v > 0 || !p.NonNegative)
			case (g[j] > 0 || !p.NonNegative) && math.Abs(g[j]) > tolerance:
				require.LessOrEqual(t, math.Abs(g[j]), w*p.Penalty.Kink()+tolerance)
			}
		}
	}
}

func variants(t *testing.T, op linop.Operator, p shrink.Penalty) map[string]solve.Problem {
	t.Helper()
	y := data.Simulate(op, data.BernoulliGaussian{Sparsity: 0.2}, 0.03).Draw(seeded(4), 3).Y
	_, n := op.Dims()
	weights := floats.Span(make([]float64, n), 0.5, 2)
	weights[3] = 0
	return map[string]solve.Problem{
		"plain":        {Operator: op, Y: y, Penalty: p},
		"weighted":     {Operator: op, Y: y, Penalty: p, Weights: weights},
		"non-negative": {Operator: op, Y: y, Penalty: p, Weights: weights, NonNegative: true},
	}
}

func TestSolversAgreeOnLASSO(t *testing.T) {
	for name, op := range operators(t) {
		for variant, problem := range variants(t, op, penalty(t, "l1", 0.05)) {
			t.Run(name+"/"+variant, func(t *testing.T) {
				want := minimize(t, problem, solve.Settings{Tolerance: 1e-9})
				for _, solver := range general {
					got := minimize(t, problem, solve.Settings{Solver: solver, Tolerance: 1e-9, MaxIterations: 100_000})
					requireStationary(t, problem, got, 1e-10)
					assert.True(t, mat.EqualApprox(want.X, got.X, 1e-7), solver)
					assert.InEpsilonSlice(t, want.Cost, got.Cost, 1e-12, solver)
				}
			})
		}
	}
}

func TestEverySolverFindsAStationaryPointOfEveryPenalty(t *testing.T) {
	for name, op := range operators(t) {
		for _, penaltyName := range shrink.Names() {
			for variant, problem := range variants(t, op, penalty(t, penaltyName, 0.1)) {
				for _, solver := range general {
					t.Run(fmt.Sprint(name, "/", penaltyName, "/", variant, "/", solver), func(t *testing.T) {
						requireStationary(t, problem, minimize(t, problem, solve.Settings{Solver: solver}), 2e-5)
					})
				}
			}
		}
	}
}

func TestIHTIsHardThresholdingOnAnOrthonormalOperator(t *testing.T) {
	problem := solve.Problem{Operator: linop.NewDiagonal([]float64{1, -1, 1}), Y: row(3, 1.2, -0.9), Penalty: penalty(t, "hard", 1)}
	result := minimize(t, problem, solve.Settings{Solver: solve.IHT})
	assert.InDeltaSlice(t, []float64{3, -1.2, 0}, result.X.RawRowView(0), 1e-9)
	assert.InDelta(t, 0.81/2+1, result.Cost[0], 1e-9)
}

func TestGapBoundsTheExcessCost(t *testing.T) {
	problem := variants(t, linop.Gaussian(seeded(1), 30, 45), penalty(t, "l1", 0.05))["non-negative"]
	assert.Nil(t, minimize(t, problem, solve.Settings{}).Gap, "a weight is zero")
	problem.Weights[3] = 1
	for _, problem.NonNegative = range []bool{false, true} {
		best := minimize(t, problem, solve.Settings{Tolerance: 1e-10})
		assert.Less(t, floats.Max(best.Gap), 1e-9)
		for _, iterations := range []int{1, 7, 15} {
			early := minimize(t, problem, solve.Settings{Solver: solve.ISTA, MaxIterations: iterations})
			assert.Equal(t, 3, early.Count(solve.IterationLimit))
			for i, gap := range early.Gap {
				assert.GreaterOrEqual(t, gap, early.Cost[i]-best.Cost[i])
			}
		}
	}
}

func TestISTAAndMMNeverRaiseTheCost(t *testing.T) {
	for name, op := range operators(t) {
		for variant, problem := range variants(t, op, penalty(t, "garrote", 0.1)) {
			for _, solver := range []solve.Solver{solve.ISTA, solve.MM} {
				costs := make([][]float64, 3)
				result := minimize(t, problem, solve.Settings{Solver: solver, Record: func(signal, _ int, cost float64) {
					costs[signal] = append(costs[signal], cost)
				}})
				for signal, history := range costs {
					require.Len(t, history, result.Iterations[signal])
					assert.Equal(t, result.Cost[signal], history[len(history)-1])
					for k := 1; k < len(history); k++ {
						require.LessOrEqual(t, history[k], history[k-1]*(1+1e-13), "%s, %s, %s", name, variant, solver)
					}
				}
			}
		}
	}
}

func TestImpossibleToleranceEnds(t *testing.T) {
	for name, op := range operators(t) {
		for _, solver := range general {
			result := minimize(t, variants(t, op, penalty(t, "l1", 0.1))["plain"], solve.Settings{Solver: solver, Tolerance: 1e-30})
			assert.Equal(t, 3, result.Count(solve.PrecisionLimit), "%s by %s", name, solver)
			assert.Less(t, floats.Max(result.Violation), 1e-12, "%s by %s", name, solver)
		}
	}
}

func TestASignalIgnoresItsCompanyAndTheCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for name, op := range operators(t) {
		y := data.Simulate(op, sparse, 0.03).Draw(seeded(5), 37).Y
		for _, solver := range general {
			problem, settings := solve.Problem{Operator: op, Y: y, Penalty: penalty(t, "log", 0.02)}, solve.Settings{Solver: solver}
			runtime.GOMAXPROCS(3)
			together := minimize(t, problem, settings)
			runtime.GOMAXPROCS(1)
			require.Equal(t, together, minimize(t, problem, settings), "%s by %s", name, solver)
			problem.Y = row(y.RawRowView(20)...)
			require.Equal(t, together.X.RawRowView(20), minimize(t, problem, settings).X.RawRowView(0), "%s by %s", name, solver)
		}
	}
}

func TestGarroteBeatsL1AtDeconvolution(t *testing.T) {
	op := convolution(t, 300, linop.Full, 0.25, 0.25, 0.25, 0.25)
	pairs := data.Simulate(op, data.BernoulliGaussian{Sparsity: 0.05}, 0.03).Draw(seeded(1), 100)
	lambda := solve.ThreeSigma(op, 0.03)
	require.InDelta(t, 0.045, lambda, 1e-15)
	for _, solver := range []solve.Solver{"", solve.MM} {
		snrs := map[string]float64{}
		for _, name := range []string{"l1", "garrote"} {
			problem := solve.Problem{Operator: op, Y: pairs.Y, Penalty: penalty(t, name, lambda)}
			result := minimize(t, problem, solve.Settings{Solver: solver})
			requireStationary(t, problem, result, 1e-4*lambda)
			snrs[name] = snr(pairs.X, result.X)
		}
		assert.Greater(t, snrs["garrote"], snrs["l1"]+5, solver)
	}
}

func TestMMAllocatesInProportionToN(t *testing.T) {
	allocated := func(n int) float64 {
		op := convolution(t, n, linop.Full, 0.25, 0.25, 0.25, 0.25)
		problem := solve.Problem{Operator: op, Y: data.Simulate(op, sparse, 0.03).Draw(seeded(1), 1).Y, Penalty: penalty(t, "garrote", 0.045)}
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		minimize(t, problem, solve.Settings{Solver: solve.MM, MaxIterations: n / 5000})
		runtime.ReadMemStats(&after)
		return float64(after.TotalAlloc - before.TotalAlloc)
	}
	assert.Less(t, allocated(100_000), 13*allocated(10_000))
}

func TestSNRByIterationFollowsISTA(t *testing.T) {
	op := linop.Gaussian(seeded(1), 30, 45)
	pairs := data.Simulate(op, sparse, 0.03).Draw(seeded(2), 5)
	problem := solve.Problem{Operator: op, Y: pairs.Y, Penalty: penalty(t, "l1", 0.03)}
	ista, err := solve.SNRByIteration(t.Context(), problem, solve.ISTA, pairs.X, 20)
	require.NoError(t, err)
	x, step := mat.NewDense(5, 45, nil), 1/linop.SquaredNorm(op)
	for _, got := range ista {
		for signal := range 5 {
			_, g := evaluate(problem, signal, x.RawRowView(signal))
			for j, v := range x.RawRowView(signal) {
				x.Set(signal, j, problem.Penalty.Prox(v+step*g[j], step))
			}
		}
		assert.InDelta(t, snr(pairs.X, x), got, 1e-9)
	}
	fista, err := solve.SNRByIteration(t.Context(), problem, solve.FISTA, pairs.X, 20)
	require.NoError(t, err)
	assert.Greater(t, fista[19], ista[19]+3)
}

// crooked has an Adjoint that is not its transpose.
type crooked struct{ linop.Operator }

func (c crooked) Adjoint(dst, y []float64) {
	c.Operator.Adjoint(dst, y)
	dst[0] *= -1
}

func TestDivergenceIsReportedWithoutNaN(t *testing.T) {
	problem := solve.Problem{Operator: crooked{linop.NewDiagonal([]float64{1, 1})}, Y: row(3, 3), Penalty: penalty(t, "l1", 1)}
	result := minimize(t, problem, solve.Settings{})
	assert.Equal(t, []solve.Status{solve.Diverged}, result.Status)
	assert.Equal(t, []float64{0, 0}, result.X.RawRowView(0))
	assert.Equal(t, []float64{9}, result.Cost)
}

func TestBadProblemsAreRefused(t *testing.T) {
	for message, spoil := range map[string]func(*solve.Problem, *solve.Settings){
		"no operator":      func(p *solve.Problem, _ *solve.Settings) { p.Operator = nil },
		"no measurements":  func(p *solve.Problem, _ *solve.Settings) { p.Y = (*mat.Dense)(nil) },
		"no penalty":       func(p *solve.Problem, _ *solve.Settings) { p.Penalty = nil },
		"rows of length 2": func(p *solve.Problem, _ *solve.Settings) { p.Y = row(1, 2, 3) },
		"not finite":       func(p *solve.Problem, _ *solve.Settings) { p.Y = row(1, math.NaN()) },
		"rescale":          func(p *solve.Problem, _ *solve.Settings) { p.Operator = linop.NewDiagonal([]float64{1e200, 1}) },
		"1 weights":        func(p *solve.Problem, _ *solve.Settings) { p.Weights = []float64{1} },
		"weight 2 is -1":   func(p *solve.Problem, _ *solve.Settings) { p.Weights = []float64{1, -1} },
		"tolerance":        func(_ *solve.Problem, s *solve.Settings) { s.Tolerance = math.NaN() },
		"iteration limit":  func(_ *solve.Problem, s *solve.Settings) { s.MaxIterations = -1 },
		"unknown solver":   func(_ *solve.Problem, s *solve.Settings) { s.Solver = "newton" },
		"hard penalty":     func(_ *solve.Problem, s *solve.Settings) { s.Solver = solve.IHT },
	} {
		problem, settings := solve.Problem{Operator: linop.NewDiagonal([]float64{1, 1}), Y: row(1, 2), Penalty: penalty(t, "l1", 1)}, solve.Settings{}
		spoil(&problem, &settings)
		_, err := solve.Minimize(t.Context(), problem, settings)
		assert.ErrorContains(t, err, message)
		assert.True(t, fault.IsInput(err), message)
	}
}

func TestCancellingStopsTheWork(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	problem := variants(t, linop.Gaussian(seeded(1), 30, 45), penalty(t, "l1", 0.001))["plain"]
	_, err := solve.Minimize(ctx, problem, solve.Settings{Solver: solve.ISTA, Progress: func(_, iteration int) {
		assert.Less(t, iteration, 10)
		cancel()
	}})
	assert.ErrorIs(t, err, context.Canceled)
}
