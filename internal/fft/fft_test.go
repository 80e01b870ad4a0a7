package fft

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/cmplxs"

	"github.com/splista/splista/internal/kernel"
)

// shapes reach every radix, full and narrow strips, a chirp in either
// direction, folded signals and signals that fold badly.
var shapes = [][2]int{
	{1, 1}, {1, 2}, {1, 7}, {5, 1}, {2, 3}, {16, 32}, {17, 30}, {37, 8}, {9, 74}, {35, 31}, {30, 64}, {64, 48}, {62, 33},
	{3, 127}, {131, 2}, {2, 257}, {254, 35}, {107, 17}, {1, 256}, {1, 360}, {1, 1001}, {1, 127}, {1, 1009}, {1, 2 * 509}, {1, 16 * 127},
}

func onEveryShape(t *testing.T, single, double func(t *testing.T, rows, cols int)) {
	for _, s := range shapes {
		t.Run(fmt.Sprint(s, "float32"), func(t *testing.T) { single(t, s[0], s[1]) })
		t.Run(fmt.Sprint(s, "float64"), func(t *testing.T) { double(t, s[0], s[1]) })
	}
}

func tolerance[T kernel.Float]() float64 {
	if _, single := any(T(0)).(float32); single {
		return 5e-6
	}
	return 1e-13
}

// random returns n numbers between NaNs, which spoil the result if they are
// read and fail the test if they are overwritten.
func random[T kernel.Float](t testing.TB, n int, seed uint64) []T {
	const guard = 35
	rng, all := rand.New(rand.NewPCG(seed, 2)), slices.Repeat([]T{T(math.NaN())}, n+2*guard)
	for i := range n {
		all[guard+i] = T(rng.NormFloat64())
	}
	t.Cleanup(func() {
		for _, v := range slices.Concat(all[:guard], all[guard+n:]) {
			require.True(t, math.IsNaN(float64(v)), "a guard was overwritten")
		}
	})
	return all[guard : guard+n : guard+n]
}

func requireNear[A, B kernel.Float](t *testing.T, want []A, got []B, delta float64) {
	t.Helper()
	require.Len(t, got, len(want))
	for i := range want {
		if !(math.Abs(float64(want[i])-float64(got[i])) <= delta) {
			t.Fatalf("at %d: got %v, want %v", i, got[i], want[i])
		}
	}
}

func complexOf[T kernel.Float](re, im []T) []complex128 {
	z := make([]complex128, len(re))
	for i := range z {
		z[i] = complex(float64(re[i]), float64(im[i]))
	}
	return z
}

// naiveDFT is the unnormalized definition, along rows and then along columns.
func naiveDFT(z []complex128, rows, cols int) []complex128 {
	for _, n := range []int{cols, rows} {
		roots, transposed := make([]complex128, n), make([]complex128, len(z))
		for k := range roots {
			roots[k] = cmplx.Rect(1, -2*math.Pi*float64(k)/float64(n))
		}
		for i := range z {
			var sum complex128
			k, at := i%n, 0
			for _, v := range z[i-k:][:n] {
				sum += v * roots[at]
				if at += k; at >= n {
					at -= n
				}
			}
			transposed[k*(len(z)/n)+i/n] = sum
		}
		z = transposed
	}
	return z
}

func TestAgainstTheDefinition(t *testing.T) {
	onEveryShape(t, testDefinition[float32], testDefinition[float64])
}

func testDefinition[T kernel.Float](t *testing.T, rows, cols int) {
	p, n := NewPlan[T](rows, cols), rows*cols
	w, x, c, full := p.NewWork(false), random[T](t, n, 1), random[T](t, p.Len(), 2), make([]complex128, n)
	// What a workspace held before must not matter.
	w.Forward(c, slices.Repeat([]T{T(math.NaN())}, n))
	w.Inverse(make([]T, n), c)

	w.Forward(c, x)
	p.Unpack(full, c)
	want := naiveDFT(complexOf(x, make([]T, n)), rows, cols)
	for k := range want {
		if d := cmplx.Abs(want[k]/complex(math.Sqrt(float64(n)), 0) - full[k]); !(d < tolerance[T]()) {
			t.Fatalf("frequency %d is off by %g", k, d)
		}
	}
	back, kept := random[T](t, n, 3), slices.Clone(c)
	w.Inverse(back, c)
	requireNear(t, x, back, tolerance[T]())
	assert.Equal(t, kept, c)
}

// Every short length, since each takes its own fold or chirp.
func TestEveryShortLength(t *testing.T) {
	for n := 1; n <= 270; n++ {
		testDefinition[float64](t, 1, n)
		if n <= 70 {
			testDefinition[float32](t, n, 72-n)
		}
	}
}

func TestTransposes(t *testing.T) { onEveryShape(t, testTransposes[float32], testTransposes[float64]) }

func testTransposes[T kernel.Float](t *testing.T, rows, cols int) {
	p, n := NewPlan[T](rows, cols), rows*cols
	w, delta := p.NewWork(false), 4*tolerance[T]()*math.Sqrt(float64(n))
	x, c := random[T](t, n, 1), random[T](t, p.Len(), 2)
	ofX, ofC := random[T](t, p.Len(), 3), random[T](t, n, 4)
	w.Forward(ofX, x)
	w.Inverse(ofC, c)
	assert.InDelta(t, kernel.Dot(ofX, c), kernel.Dot(x, ofC), delta)
	assert.InEpsilon(t, kernel.Dot(x, x), kernel.Dot(ofX, ofX), tolerance[T]())

	full, unpacked := complexOf(x, ofC), make([]complex128, n)
	p.Pack(ofX, full)
	p.Unpack(unpacked, c)
	assert.InDelta(t, kernel.Dot(ofX, c), real(cmplxs.Dot(full, unpacked)), delta)
}

func TestFilters(t *testing.T) { onEveryShape(t, testFilters[float32], testFilters[float64]) }

func testFilters[T kernel.Float](t *testing.T, rows, cols int) {
	p, n := NewPlan[T](rows, cols), rows*cols
	w, x, c := p.NewWork(false), random[T](t, n, 1), random[T](t, p.Len(), 2)
	filtered := func(multiply func(dst, c, factors []T), factors []T) []T {
		w.Forward(c, x)
		multiply(c, c, factors)
		w.Inverse(c[:n], c)
		return c[:n]
	}
	// h is the identity plus half of a shift by one row and two columns.
	moved := func(i, by int) int { return (i/cols+by+rows)%rows*cols + (i%cols+2*by+2*cols)%cols }
	h, convolved, correlated, both := make([]float64, n), make([]T, n), make([]T, n), make([]T, n)
	h[0]++
	h[moved(0, 1)] += 0.5
	power := make([]float64, n)
	for i, v := range Spectrum(h, rows, cols) {
		convolved[i], correlated[i] = x[i]+x[moved(i, -1)]/2, x[i]+x[moved(i, 1)]/2
		both[i], power[i] = convolved[i]+correlated[i]-0.75*x[i], real(v*cmplx.Conj(v))
	}
	response := p.Response(h)
	requireNear(t, convolved, filtered(Multiply, response), 2*tolerance[T]())
	requireNear(t, correlated, filtered(MultiplyConj, response), 2*tolerance[T]())
	requireNear(t, both, filtered(kernel.Times, Power(response)), 3*tolerance[T]())
	requireNear(t, both, filtered(kernel.Times, p.Gains(power)), 3*tolerance[T]())
}

func TestNumPyConventions(t *testing.T) {
	for _, s := range [][2]int{{1, 12}, {1, 127}, {6, 9}} {
		rows, cols := s[0], s[1]
		re, im := random[float64](t, rows*cols, 1), random[float64](t, rows*cols, 2)
		want := naiveDFT(complexOf(re, im), rows, cols)
		assert.True(t, cmplxs.EqualApprox(want, Complex(complexOf(re, im), rows, cols), 1e-11))
		requireNear(t, re, Image(want, rows, cols), 1e-13)
	}
}

func TestCoresChangeNoByte(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(3))
	for _, s := range [][2]int{{481, 321}, {1, 140000}, {1, 65537}} {
		p, n := NewPlan[float32](s[0], s[1]), s[0]*s[1]
		x := random[float32](t, n, 1)
		run := func(wide bool) []float32 {
			w, both := p.NewWork(wide), make([]float32, n+p.Len())
			w.Forward(both[n:], x)
			w.Inverse(both[:n], both[n:])
			return both
		}
		wide := run(true)
		assert.True(t, slices.Equal(run(false), wide))
		requireNear(t, x, wide[:n], tolerance[float32]())
	}
}

func TestTransformsDoNotAllocate(t *testing.T) {
	for _, s := range [][2]int{{48, 48}, {3, 127}, {1, 256}, {1, 1009}} {
		p := NewPlan[float32](s[0], s[1])
		w, x, c := p.NewWork(false), random[float32](t, s[0]*s[1], 1), make([]float32, p.Len())
		assert.Zero(t, testing.AllocsPerRun(3, func() { w.Forward(c, x); w.Inverse(x, c) }), s)
	}
}

func TestPlansAreShared(t *testing.T) {
	assert.Same(t, NewPlan[float32](6, 7), NewPlan[float32](6, 7))
}

func TestGoodSize(t *testing.T) {
	const smooth = 4096 * 2187 * 625
	for n := 1; n <= 2100; n++ {
		size := GoodSize(n)
		require.True(t, n <= size && 4*size <= 5*n+4 && int64(smooth)%int64(size) == 0, "%d for %d", size, n)
		require.Equal(t, size, GoodSize(size))
	}
}
