package blockop_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/linop"
)

func shape(rows, cols int) linop.Shape { return linop.Shape{Rows: rows, Cols: cols} }

func must[V any](v V, err error) V {
	if err != nil {
		panic(err)
	}
	return v
}

func randomKeep(n int) []bool {
	rng, keep := newRand(), make([]bool, n)
	for i := range keep {
		keep[i] = rng.IntN(3) == 0
	}
	return keep
}

// shapedOperators has each operator that has a shape, in 1-D and 2-D.
func shapedOperators() map[string]linop.Operator {
	all := map[string]linop.Operator{
		"patches": must(linop.WithShape(linop.Gaussian(newRand(), 9, 20), shape(4, 5))),
		"box":     must(linop.NewConvolution([]float64{1, 1, 1}, 24, linop.Circular)),
	}
	for s, size := range map[linop.Shape]linop.Shape{shape(1, 37): shape(1, 6), shape(7, 10): shape(3, 4)} {
		all[fmt.Sprint("identity ", s)] = linop.NewIdentity(s)
		all[fmt.Sprint("mask ", s)] = must(linop.NewMask(s, randomKeep(s.Len())))
		all[fmt.Sprint("fourier ", s)] = must(linop.NewFourier(s, randomKeep(s.Len())))
		for _, mode := range linop.Modes() {
			all[fmt.Sprint(mode, " ", s)] = must(linop.NewConvolution2D(randomMatrix(newRand(), size.Rows, size.Cols), s, mode))
		}
	}
	return all
}

// mapped returns f of the rows of x, which starts from a dirty block.
func mapped[T kernel.Float](f func(dst, x kernel.Block[T]), x *mat.Dense, cols int) *mat.Dense {
	rows, _ := x.Dims()
	dst := toBlock[T](randomMatrix(newRand(), rows, cols))
	f(dst, toBlock[T](x))
	result := mat.NewDense(rows, cols, nil)
	for i := range rows {
		kernel.Convert(result.RawRowView(i), dst.Row(i), 1)
	}
	return result
}

func eye(n int) *mat.Dense { return linop.Materialize(linop.NewIdentity(shape(1, n))) }

func TestDiagonalFormMatchesTheMatrix(t *testing.T) {
	t.Run("float32", func(t *testing.T) { testDiagonal[float32](t, 2e-5) })
	t.Run("float64", func(t *testing.T) { testDiagonal[float64](t, 1e-9) })
}

// The matrices here hold a map's transpose, since signals are rows.
func testDiagonal[T kernel.Float](t *testing.T, delta float64) {
	const scale = 0.7
	for name, op := range operators(t) {
		m, n := op.Dims()
		a := linop.Materialize(op)
		a.Scale(scale, a)
		d := must(blockop.Diagonalize[T](op, scale))
		k := d.Len()
		w := d.NewWork(max(m, n, k), false)
		v, vt := mapped(w.Analyse, eye(n), k), mapped(w.Synthesize, eye(k), n)
		b, normal := mapped(w.Correlate, eye(m), k), mapped(w.Normal, eye(k), k)
		near := func(want, got mat.Matrix, what string) {
			assert.True(t, mat.EqualApprox(want, got, delta), "%s: %s", name, what)
		}
		near(v.T(), vt, "Synthesize is the transpose")
		near(a, times(b, vt), "Correlate")
		near(normal.T(), normal, "Normal is symmetric")
		near(times(a.T(), a), times(times(v, normal), vt), "Normal")
		near(times(a.T(), b), times(v, normal), "no step is left where Av = y")
		if d.Trivial() {
			near(eye(n), v, "Trivial")
		}
		if !d.Exact() {
			continue
		}
		power := make([]float64, k)
		for j := range power {
			if power[j] = float64(d.Power()[j%len(d.Power())]); power[j] == 0 {
				assert.Zero(t, mat.Norm(b.ColView(j), 2), name)
			}
		}
		near(mat.NewDiagDense(k, power), normal, "Power")
		near(ridgeInverse(a), times(times(v, shiftedInverse(power)), b.T()), "data step")
	}
}

const rho = 0.5

// ridgeInverse returns (AᵀA + ρI)⁻¹Aᵀ.
func ridgeInverse(a *mat.Dense) *mat.Dense {
	shifted := times(a.T(), a)
	for i := range shifted.RawMatrix().Rows {
		shifted.Set(i, i, shifted.At(i, i)+rho)
	}
	var x mat.Dense
	return must(&x, x.Solve(shifted, a.T()))
}

func shiftedInverse(power []float64) mat.Matrix {
	inverse := make([]float64, len(power))
	kernel.Reciprocal(inverse, power, rho)
	return mat.NewDiagDense(len(power), inverse)
}

func TestZeroOperatorHasNoForm(t *testing.T) {
	zero := must(linop.NewConvolution([]float64{0}, 4, linop.Same))
	for _, op := range []linop.Operator{zero, linop.NewDiagonal([]float64{0}), must(linop.NewDense(mat.NewDense(2, 2, nil)))} {
		_, err := blockop.Diagonalize[float32](op, 1)
		require.ErrorContains(t, err, "norm 0")
	}
}

// guess returns the first guess from the exact measurement of x, at a scale.
func guess(op linop.Operator, x []float64) []float64 {
	const scale = 3
	y := blockop.Apply(op, mat.NewDense(1, len(x), x))
	y.Scale(scale, y)
	return mapped(must(blockop.Diagonalize[float64](op, scale)).NewWork(1, false).Guess, y, len(x)).RawRowView(0)
}

func TestGuessOfAConstantIsThatConstant(t *testing.T) {
	for _, s := range []linop.Shape{shape(1, 1), shape(1, 2500), shape(45, 37)} {
		corner := make([]bool, s.Len())
		corner[0] = true
		blur := mat.NewDense(min(s.Rows, 3), min(s.Cols, 4), nil)
		blur.Apply(func(i, j int, _ float64) float64 { return float64(1 + i + j) }, blur)
		for _, op := range []linop.Operator{
			linop.NewIdentity(s), must(linop.NewRandomMask(s, 0.2, 1)), must(linop.NewMask(s, corner)), must(linop.NewFourier(s, corner)),
			must(linop.NewConvolution2D(blur, s, linop.Open)), must(linop.NewConvolution2D(blur, s, linop.Circular)),
		} {
			x := slices.Repeat([]float64{0.4}, s.Len())
			assert.InDeltaSlice(t, x, guess(op, x), 1e-9, "%T %v", op, s)
		}
	}
}

func TestGuessUndoesADelay(t *testing.T) {
	s, delay := shape(9, 11), mat.NewDense(3, 5, nil)
	delay.Set(0, 4, -2)
	x := randomMatrix(newRand(), s.Rows, s.Cols)
	for _, mode := range linop.Modes() {
		got := mat.NewDense(s.Rows, s.Cols, guess(must(linop.NewConvolution2D(delay, s, mode)), x.RawMatrix().Data))
		assert.True(t, mat.EqualApprox(x.Slice(2, 9, 0, 7), got.Slice(2, 9, 0, 7), 1e-12), mode)
	}
}

func TestGuessFillsGapsFromNearby(t *testing.T) {
	s := shape(40, 1100)
	x := make([]float64, s.Len())
	for i := range x {
		x[i] = math.Sin(float64(i/s.Cols)/30) + math.Cos(float64(i%s.Cols)/30)
	}
	op := must(linop.NewRandomMask(s, 0.2, 1))
	kept := linop.ColumnNorms(op)
	for i, got := range guess(op, x) {
		// The slope is at most 0.05 a sample, and no gap is wider than about 6.
		if limit := 0.3*(1-kept[i]) + 1e-12; math.Abs(got-x[i]) > limit {
			require.InDelta(t, x[i], got, limit, "sample %d", i)
		}
	}
}

func TestFourierGuessUsesConjugates(t *testing.T) {
	s := shape(6, 7)
	half := make([]bool, s.Len())
	for i := range 4 * s.Cols {
		half[i] = true
	}
	x := randomMatrix(newRand(), 1, s.Len()).RawRowView(0)
	assert.InDeltaSlice(t, x, guess(must(linop.NewFourier(s, half)), x), 1e-12)
}

func TestWideWorkChangesNoByte(t *testing.T) {
	s := shape(321, 481)
	x := randomMatrix(newRand(), 1, s.Len())
	blur := mat.NewDense(2, 2, []float64{1, 2, 3, 4})
	for _, op := range []linop.Operator{must(linop.NewRandomMask(s, 0.2, 1)), must(linop.NewConvolution2D(blur, s, linop.Open))} {
		d, y := must(blockop.Diagonalize[float32](op, 0.3)), blockop.Apply(op, x)
		results := func(w *blockop.Work[float32]) [2]*mat.Dense {
			return [2]*mat.Dense{mapped(w.Guess, y, s.Len()), mapped(w.Synthesize, mapped(w.Normal, mapped(w.Correlate, y, d.Len()), d.Len()), s.Len())}
		}
		assert.Equal(t, results(d.NewWork(1, false)), results(d.NewWork(1, true)))
	}
}

func TestCholeskySolvesTheNormalEquations(t *testing.T) {
	for name, op := range operators(t) {
		gram := blockop.NewGram(op)
		if gram == nil {
			continue
		}
		m, n := op.Dims()
		y := randomMatrix(newRand(), 1, m)
		var factors blockop.Cholesky
		factors.Factor(gram, slices.Repeat([]float64{rho}, n))
		x := make([]float64, n)
		factors.Solve(x, blockop.Adjoint(op, y).RawRowView(0))
		assert.InDeltaSlice(t, times(y, ridgeInverse(linop.Materialize(op)).T()).RawRowView(0), x, 1e-10, name)
	}
}

func TestCropKeepsTheWindow(t *testing.T) {
	op := must(linop.NewConvolution2D(randomMatrix(newRand(), 3, 2), shape(4, 3), linop.Open))
	x := mat.NewDense(1, 12, []float64{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11})
	assert.Equal(t, []float64{4, 5, 7, 8}, blockop.Crop(op, x).RawRowView(0))
}
