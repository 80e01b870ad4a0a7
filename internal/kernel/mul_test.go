package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
)

func randomMatrix(rng *rand.Rand, rows, cols int) *mat.Dense {
	return mat.NewDense(rows, cols, fill(rng, make([]float64, rows*cols)))
}

func randomBlock[T Float](rng *rand.Rand, rows, cols int) Block[T] {
	b := NewBlock[T](rows, cols)
	for i := range rows {
		fill(rng, b.Row(i))
	}
	return b
}

func TestMulMatchesDefinition(t *testing.T) { onEveryPath(t, testMul[float32], testMul[float64]) }

func testMul[T Float](t *testing.T) {
	rng := newRand()
	for _, shape := range [][2]int{{1, 1}, {2, 7}, {3, 16}, {17, 17}, {5, 49}, {9, 120}, {4, 250}, {513, 9}, {1100, 33}} {
		depth, cols := shape[0], shape[1]
		w := randomMatrix(rng, depth, cols)
		packed, stride := Pack[T](w, 0.5), wholeLines[T](cols)
		for _, rows := range []int{1, 2, 3, 4, 6, 7, 8, 15, 16, 21} {
			x := Block[T]{Rows: rows, Cols: depth, Stride: depth, Data: guarded[T](t, rng, rows*depth)}
			product := Block[T]{Rows: rows, Cols: cols, Stride: stride, Data: guarded[T](t, rng, rows*stride)}
			c, sum := randomBlock[T](rng, rows, cols), NewBlock[T](rows, cols)
			Mul(product, x, packed)
			MulAdd(sum, x, packed, c)
			delta := 8 * epsilon[T]() * float64(depth)
			for i := range rows {
				for j := range cols {
					want := 0.0
					for k, v := range x.Row(i) {
						want += float64(v) * 0.5 * w.At(k, j)
					}
					near(t, want, product.Row(i)[j], delta, rows, depth, cols, i, j)
					near(t, want+float64(c.Row(i)[j]), sum.Row(i)[j], delta, rows, depth, cols, i, j)
				}
			}
			MulAdd(c, x, packed, c)
			require.True(t, slices.Equal(sum.Data, c.Data), "adding in place changes the result")
		}
	}
}

func TestSplittingABlockChangesNoBit(t *testing.T) {
	onEveryPath(t, testSplit[float32], testSplit[float64])
}

func testSplit[T Float](t *testing.T) {
	const rows, depth, cols = 19, 530, 150
	rng := newRand()
	w := Pack[T](randomMatrix(rng, depth, cols), 1)
	x, c, whole := randomBlock[T](rng, rows, depth), randomBlock[T](rng, rows, cols), NewBlock[T](rows, cols)
	MulAdd(whole, x, w, c)
	for _, size := range []int{1, 2, 4, 5, 8} {
		parts := NewBlock[T](rows, cols)
		for i := 0; i < rows; i += size {
			j := min(rows, i+size)
			MulAdd(parts.Slice(i, j), x.Slice(i, j), w, c.Slice(i, j))
		}
		assert.True(t, slices.Equal(whole.Data, parts.Data), "blocks of %d", size)
	}
}

func TestProductTakesAnyMatrix(t *testing.T) {
	rng := newRand()
	square := randomMatrix(rng, 60, 60)
	matrices := []mat.Matrix{
		square, square.T(), randomMatrix(rng, 70, 80).Slice(3, 63, 5, 65),
		mat.NewDiagDense(60, square.RawRowView(0)), mat.NewSymDense(60, square.RawMatrix().Data),
	}
	for i, a := range matrices {
		for j, b := range matrices {
			var want mat.Dense
			want.Mul(mat.DenseCopyOf(a), mat.DenseCopyOf(b))
			assert.True(t, mat.EqualApprox(&want, Product(a, b), 1e-12), "matrices %d and %d", i, j)
		}
	}
}

func TestMulRefusesBlocksItWouldOverrun(t *testing.T) {
	w := Pack[float32](randomMatrix(newRand(), 5, 5), 1)
	x, dst := NewBlock[float32](2, 5), NewBlock[float32](2, 5)
	unpadded := Block[float32]{Rows: 2, Cols: 5, Stride: 5, Data: make([]float32, 10)}
	assert.Panics(t, func() { Mul(unpadded, x, w) })
	assert.Panics(t, func() { MulAdd(dst, x, w, unpadded) })
	assert.Panics(t, func() { Mul(dst.Slice(0, 1), x, w) })
	assert.Panics(t, func() { Mul(dst, NewBlock[float32](2, 4), w) })
	assert.Panics(t, func() { Mul(x, x, w) })
	assert.NotPanics(t, func() { Mul(dst.Slice(0, 0), x.Slice(0, 0), w) })
}
