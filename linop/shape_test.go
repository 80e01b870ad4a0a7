package linop_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/linop"
)

func shape(rows, cols int) linop.Shape { return linop.Shape{Rows: rows, Cols: cols} }

func must(op linop.Operator, err error) linop.Operator {
	if err != nil {
		panic(err)
	}
	return op
}

func randomKernel(rng *rand.Rand, size linop.Shape) *mat.Dense {
	return mat.NewDense(size.Rows, size.Cols, randomVector(rng, size.Len()))
}

func randomKeep(rng *rand.Rand, n int) []bool {
	keep := make([]bool, n)
	for i := range keep {
		keep[i] = rng.IntN(3) == 0
	}
	keep[rng.IntN(n)] = true
	return keep
}

func shapedOperators(t *testing.T) map[string]linop.Operator {
	t.Helper()
	rng := newRand()
	all := map[string]linop.Operator{
		"matrix on images":    must(linop.WithShape(linop.Gaussian(rng, 7, 12), shape(3, 4))),
		"wrapped many times":  convolution(t, randomVector(rng, 20), 6, linop.Circular),
		"wrapped image":       must(linop.NewConvolution2D(randomKernel(rng, shape(7, 2)), shape(3, 5), linop.Circular)),
		"one sided frequency": must(linop.NewFourier(shape(1, 4), []bool{false, true, false, false})),
	}
	for s, size := range map[linop.Shape]linop.Shape{shape(1, 37): shape(1, 6), shape(6, 9): shape(3, 4), shape(10, 11): shape(9, 8)} {
		all[fmt.Sprint("identity ", s)] = linop.NewIdentity(s)
		all[fmt.Sprint("mask ", s)] = must(linop.NewRandomMask(s, 0.4, 1))
		all[fmt.Sprint("fourier ", s)] = must(linop.NewFourier(s, randomKeep(newRand(), s.Len())))
		for _, mode := range linop.Modes() {
			all[fmt.Sprint(mode, " ", s)] = must(linop.NewConvolution2D(randomKernel(newRand(), size), s, mode))
		}
	}
	return all
}

// convolveByDefinition adds each sample's copy of the kernel to the full
// convolution, and then cuts or folds that as the mode's documentation says.
func convolveByDefinition(x []float64, s linop.Shape, h *mat.Dense, mode linop.Mode) []float64 {
	rows, cols := h.Dims()
	span := func(n, k int) (kept, skipped int) {
		centre := 0
		if s.Rows > 1 {
			centre = k / 2
		}
		v := map[linop.Mode][2]int{
			linop.Full: {n + k - 1, 0}, linop.Same: {n, (k - 1) / 2}, linop.Causal: {n, 0},
			linop.Circular: {n, centre}, linop.Open: {n - k + 1, k - 1},
		}[mode]
		return v[0], v[1]
	}
	height, top := span(s.Rows, rows)
	width, left := span(s.Cols, cols)
	y := make([]float64, height*width)
	for i, v := range x {
		for a := range rows {
			for b, tap := range h.RawRowView(a) {
				r, c := i/s.Cols+a-top, i%s.Cols+b-left
				if mode == linop.Circular {
					r, c = (r+rows*height)%height, (c+cols*width)%width
				}
				if r >= 0 && r < height && c >= 0 && c < width {
					y[r*width+c] += v * tap
				}
			}
		}
	}
	return y
}

func TestEveryModeMatchesItsDefinition(t *testing.T) {
	rng := newRand()
	for _, c := range [][2]linop.Shape{
		{shape(1, 1), shape(1, 1)}, {shape(1, 1500), shape(1, 4)}, {shape(1, 1500), shape(1, 301)}, {shape(1, 5), shape(1, 300)},
		{shape(37, 150), shape(4, 5)}, {shape(203, 11), shape(9, 10)}, {shape(12, 397), shape(10, 9)},
		{shape(5, 7), shape(1, 2)}, {shape(7, 1), shape(2, 1)}, {shape(3, 4), shape(11, 12)}, {shape(2, 3), shape(5, 8)},
	} {
		s, size := c[0], c[1]
		x, h := randomVector(rng, s.Len()), randomKernel(rng, size)
		for _, mode := range linop.Modes() {
			op, err := linop.NewConvolution2D(h, s, mode)
			if mode == linop.Open && size.Len() > s.Len() {
				require.ErrorContains(t, err, "smaller than the kernel")
				continue
			}
			require.NoError(t, err)
			want := convolveByDefinition(x, s, h, mode)
			assert.True(t, floats.EqualApprox(want, apply(op, x), 1e-11), "%v %s", c, mode)
			y := randomVector(rng, len(want))
			assert.InDelta(t, floats.Dot(want, y), floats.Dot(x, adjoint(op, y)), 1e-9, "%v %s", c, mode)
		}
	}
}

func TestFourierMatchesTheSum(t *testing.T) {
	rng := newRand()
	for _, s := range []linop.Shape{shape(1, 1), shape(1, 16), shape(1, 211), shape(5, 1), shape(6, 8), shape(7, 19)} {
		x, keep := randomVector(rng, s.Len()), randomKeep(rng, s.Len())
		var want []float64
		for f, kept := range keep {
			var sum complex128
			for i, v := range x {
				turns := float64(f/s.Cols*(i/s.Cols))/float64(s.Rows) + float64(f%s.Cols*(i%s.Cols))/float64(s.Cols)
				sum += cmplx.Rect(v/math.Sqrt(float64(len(x))), -2*math.Pi*turns)
			}
			if kept {
				want = append(want, real(sum), imag(sum))
			}
		}
		assert.InDeltaSlice(t, want, apply(must(linop.NewFourier(s, keep)), x), 1e-11, s)
	}
}

func TestMaskIgnoresWhatItDoesNotMeasure(t *testing.T) {
	keep := []bool{true, false, false, true}
	op := must(linop.NewMask(shape(2, 2), keep))
	keep[1] = true
	assert.Equal(t, []float64{1, 0, 0, 4}, apply(op, []float64{1, 2, 3, 4}))
	assert.Equal(t, []float64{1, 0, 0, 4}, adjoint(op, []float64{1, math.NaN(), math.Inf(1), 4}))
}

func TestRandomMaskKeepsItsShareEvenly(t *testing.T) {
	const draws = 2000
	counts := make([]float64, 20)
	for seed := range uint64(draws) {
		kept := linop.ColumnNorms(must(linop.NewRandomMask(shape(4, 5), 0.25, seed)))
		require.Equal(t, 5.0, floats.Sum(kept))
		floats.Add(counts, kept)
	}
	assert.InDeltaSlice(t, slices.Repeat([]float64{draws / 4}, 20), counts, 4*math.Sqrt(draws*0.25*0.75))
}

func TestOpenWindowLiesUnderTheMeasurement(t *testing.T) {
	centre := mat.NewDense(3, 4, nil)
	centre.Set(1, 1, 1) // where Same has it
	op, x := must(linop.NewConvolution2D(centre, shape(6, 9), linop.Open)), randomKernel(newRand(), shape(6, 9))
	top, left, size := linop.Window(op)
	assert.Equal(t, shape(4, 6), size)
	under := mat.DenseCopyOf(x.Slice(top, top+size.Rows, left, left+size.Cols))
	assert.Equal(t, under.RawMatrix().Data, apply(op, x.RawMatrix().Data))
}

func TestResizeGivesTheOperatorMadeAtThatSize(t *testing.T) {
	for _, sizes := range [][3]linop.Shape{{shape(1, 9), shape(1, 31), shape(1, 4)}, {shape(9, 8), shape(5, 13), shape(3, 4)}} {
		makers := []func(linop.Shape) linop.Operator{
			linop.NewIdentity,
			func(s linop.Shape) linop.Operator { return must(linop.NewRandomMask(s, 0.3, 7)) },
		}
		for _, mode := range linop.Modes() {
			makers = append(makers, func(s linop.Shape) linop.Operator {
				return must(linop.NewConvolution2D(randomKernel(newRand(), sizes[2]), s, mode))
			})
		}
		for _, build := range makers {
			small, want := build(sizes[0]), build(sizes[1])
			measured, picture := linop.MeasuredShape(want)
			assert.True(t, picture)
			for _, got := range []linop.Operator{must(linop.Resize(small, sizes[1])), must(linop.ResizeMeasured(small, measured))} {
				assert.Equal(t, sizes[1], linop.ShapeOf(got))
				assert.Equal(t, linop.Materialize(want), linop.Materialize(got))
			}
		}
	}
}

func TestShapeSurvivesScaling(t *testing.T) {
	scaling := linop.NewDiagonal(randomVector(newRand(), 12))
	for _, op := range []linop.Operator{linop.Gaussian(newRand(), 5, 12), opaque{linop.NewDCT(12)}} {
		assert.Equal(t, shape(1, 12), linop.ShapeOf(op))
		assert.Equal(t, shape(3, 4), linop.ShapeOf(linop.Compose(must(linop.WithShape(op, shape(3, 4))), scaling)))
	}
}

func TestBadShapesAreNamed(t *testing.T) {
	failure := func(_ linop.Operator, err error) error { return err }
	matrix, h := linop.Gaussian(newRand(), 5, 12), randomKernel(newRand(), shape(3, 3))
	blur := must(linop.NewConvolution2D(h, shape(4, 4), linop.Full))
	for want, err := range map[string]error{
		"size 12, not 2×7":           failure(linop.Resize(matrix, shape(2, 7))),
		"size 2, not 3":              failure(linop.Resize(must(linop.NewMask(shape(1, 2), []bool{true, false})), shape(1, 3))),
		"measurements of size 5":     failure(linop.ResizeMeasured(matrix, shape(1, 6))),
		"no full convolution":        failure(linop.ResizeMeasured(blur, shape(2, 9))),
		"not 1-D signals":            failure(linop.Resize(blur, shape(1, 9))),
		"not images":                 failure(linop.Resize(convolution(t, []float64{1}, 4, linop.Same), shape(2, 2))),
		"shape is 0×3":               failure(linop.Resize(blur, shape(0, 3))),
		"shape is 65536×65536":       failure(linop.NewRandomMask(shape(1<<16, 1<<16), 0.5, 1)),
		"have 14 samples":            failure(linop.WithShape(matrix, shape(2, 7))),
		"made for signals of size 4": failure(linop.WithShape(blur, shape(2, 8))),
		"mask has 1 values":          failure(linop.NewFourier(shape(2, 2), []bool{true})),
		"nothing is measured":        failure(linop.NewMask(shape(1, 1), []bool{false})),
		"rate is NaN":                failure(linop.NewRandomMask(shape(2, 2), math.NaN(), 1)),
		"kernel is empty":            failure(linop.NewConvolution2D(&mat.Dense{}, shape(2, 2), linop.Same)),
	} {
		require.ErrorContains(t, err, want)
		assert.True(t, fault.IsInput(err), want)
	}
}

// twice inherits every method of a built-in operator, but is another map.
type twice struct{ *linop.Dense }

func (d twice) Apply(dst, x []float64) {
	d.Dense.Apply(dst, x)
	floats.Scale(2, dst)
}

func (d twice) Adjoint(dst, y []float64) {
	d.Dense.Adjoint(dst, y)
	floats.Scale(2, dst)
}

func TestEmbeddingInheritsNoAbility(t *testing.T) {
	h := linop.Gaussian(newRand(), 5, 8)
	var want mat.Dense
	want.Scale(2, h.Matrix())
	norm := linop.SquaredNorm(h)
	for _, op := range []linop.Operator{twice{h}, &twice{h}, must(linop.WithShape(twice{h}, shape(2, 4)))} {
		assert.Equal(t, &want, linop.Materialize(op))
		assert.InEpsilon(t, 4*norm, linop.SquaredNorm(op), 1e-9)
		assert.InEpsilon(t, mat.Norm(want.ColView(3), 2), linop.ColumnNorms(op)[3], 1e-12)
	}
}
