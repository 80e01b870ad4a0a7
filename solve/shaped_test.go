package solve_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/linop"
	"github.com/splista/splista/solve"
)

func TestOperatorsWithStructureSolveAsTheirMatrices(t *testing.T) {
	all := map[string]linop.Operator{}
	add := func(name string) func(linop.Operator, error) {
		return func(op linop.Operator, err error) {
			require.NoError(t, err)
			all[name] = op
		}
	}
	picture := linop.Shape{Rows: 4, Cols: 6}
	add("identity")(linop.NewIdentity(picture), nil)
	add("mask")(linop.NewRandomMask(picture, 0.5, 1))
	add("fourier")(linop.NewFourier(linop.Shape{Rows: 1, Cols: 6}, []bool{true, true, false, false, true, false}))
	add("blur")(linop.NewConvolution2D(mat.NewDense(2, 2, []float64{1, 0.5, 0.3, -0.2}), picture, linop.Open))
	for _, mode := range linop.Modes() {
		all[string(mode)] = convolution(t, 24, mode, 0, 1, 0.5, -0.3)
	}
	for name, op := range all {
		m, _ := op.Dims()
		problem := solve.Problem{Operator: dense(t, linop.Materialize(op)), Y: linop.Gaussian(seeded(1), 1, m).Matrix(), Penalty: penalty(t, "l1", 0.2)}
		want, _ := evaluate(problem, 0, minimize(t, problem, solve.Settings{Tolerance: 1e-7}).X.RawRowView(0))
		problem.Operator = op
		for _, solver := range []solve.Solver{solve.FISTA, solve.ADMM, solve.MM} {
			got, _ := evaluate(problem, 0, minimize(t, problem, solve.Settings{Solver: solver, Tolerance: 1e-7}).X.RawRowView(0))
			assert.InEpsilon(t, want, got, 1e-7, "%s by %s", name, solver)
		}
	}
}
