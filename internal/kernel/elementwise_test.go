package kernel

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestElementwiseAtEveryLength(t *testing.T) {
	onEveryPath(t, testElementwise[float32], testElementwise[float64])
}

func testElementwise[T Float](t *testing.T) {
	rng := newRand()
	for n := range 70 {
		x, y, dst := guarded[T](t, rng, n), guarded[T](t, rng, n), guarded[T](t, rng, n)
		expect := func(want func(x, y float64) float64) {
			for i, got := range dst {
				near(t, want(float64(x[i]), float64(y[i])), got, 16*epsilon[T](), n, i)
			}
		}
		Axpby(dst, 2, x, -0.5, y)
		expect(func(x, y float64) float64 { return 2*x - 0.5*y })
		copy(dst, y)
		Times(dst, x, dst)
		expect(func(x, y float64) float64 { return x * y })
		Reciprocal(dst, x, 9)
		expect(func(x, _ float64) float64 { return 1 / (x + 9) })
		SoftThreshold(dst, x, 0.5)
		expect(func(x, _ float64) float64 { return math.Copysign(max(0, math.Abs(x)-0.5), x) })

		narrow, wide := guarded[float32](t, rng, n), guarded[float64](t, rng, n)
		Convert(narrow, x, 0.3)
		Convert(wide, x, 0.3)
		var dot, sum float64
		for i, v := range x {
			near(t, float64(float32(0.3*float64(v))), narrow[i], 0, n, i)
			near(t, float64(0.3*float64(v)), wide[i], 0, n, i)
			dot += float64(v) * float64(y[i])
			sum += float64(v)
		}
		near(t, dot, Dot(x, y), 1e-13, n)
		near(t, sum, Sum(x), 1e-13, n)
	}
}

func TestElementwiseAtExtremes(t *testing.T) {
	onEveryPath(t, testExtremes[float32], testExtremes[float64])
}

func testExtremes[T Float](t *testing.T) {
	const n = 35
	huge := slices.Repeat([]T{1e30}, n)
	assert.InEpsilon(t, n*1e60, Dot(huge, huge), 1e-6)

	dst := make([]T, n)
	Convert(dst, huge, 1e-60)
	assert.InEpsilonSlice(t, slices.Repeat([]T{1e-30}, n), dst, 1e-6)

	SoftThreshold(dst, slices.Repeat([]T{T(math.NaN())}, n), 1)
	for _, v := range dst {
		assert.True(t, math.IsNaN(float64(v)))
	}
}

func TestFilterMatchesDefinition(t *testing.T) {
	onEveryPath(t, testFilter[float32], testFilter[float64])
}

func testFilter[T Float](t *testing.T) {
	rng := newRand()
	for _, n := range []int{1, 7, 31, 64, 65, 300, 513, 1700} {
		for _, count := range []int{1, 4, 9, MaxTaps} {
			x, taps := guarded[T](t, rng, n), guarded[T](t, rng, count)
			for _, lag := range []int{0, count / 2, count - 1} {
				dst := guarded[T](t, rng, n+lag)
				Filter(dst, x, taps, lag)
				for i, got := range dst {
					want := 0.0
					for k := max(0, lag-i); k < min(count, n+lag-i); k++ {
						want += float64(taps[k]) * float64(x[i+k-lag])
					}
					near(t, want, got, 8*epsilon[T]()*float64(count), n, count, lag, i)
				}
			}
		}
	}
}
