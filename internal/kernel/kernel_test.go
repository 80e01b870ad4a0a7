package kernel

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/splista/splista/internal/fault"
)

// onEveryPath runs both precisions of a test on each path of this processor.
func onEveryPath(t *testing.T, single, double func(*testing.T)) {
	t.Helper()
	defer func(p path) { active = p }(active)
	for _, active = range paths {
		t.Run(active.name+"/float32", single)
		t.Run(active.name+"/float64", double)
	}
}

func newRand() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

func epsilon[T Float]() float64 {
	if single[T]() {
		return 0x1p-23
	}
	return 0x1p-52
}

func fill[T Float](rng *rand.Rand, x []T) []T {
	for i := range x {
		x[i] = T(rng.NormFloat64())
	}
	return x
}

const guardLength = 19

// guarded returns n random numbers between NaNs, at an alignment that varies
// with n. A kernel that reads a guard spoils its result, and one that writes a
// guard fails the test when it ends.
func guarded[T Float](t *testing.T, rng *rand.Rand, n int) []T {
	t.Helper()
	start := guardLength + n%7
	all := make([]T, start+n+guardLength)
	// A payload tells a guard from a NaN that a kernel computed.
	guard := T(math.Float64frombits(0x7ffc_0000_0000_0000))
	for i := range all {
		all[i] = guard
	}
	t.Cleanup(func() {
		for i, v := range all {
			if (i < start || i >= start+n) && math.Float64bits(float64(v)) != math.Float64bits(float64(guard)) {
				t.Errorf("element %d of a slice of %d was overwritten", i-start, n)
				return
			}
		}
	})
	return fill(rng, all[start:start+n:start+n])
}

// near is require.InDelta without its cost, for the innermost loops.
func near[T Float](t *testing.T, want float64, got T, delta float64, where ...int) {
	if !(math.Abs(want-float64(got)) <= delta) {
		t.Helper()
		t.Fatalf("at %v: got %v, want %v ± %.2g", where, got, want, delta)
	}
}

func TestChoosePath(t *testing.T) {
	best, err := choosePath("")
	require.NoError(t, err)
	assert.Equal(t, paths[0].name, best.name)

	for _, want := range paths {
		got, err := choosePath(want.name)
		require.NoError(t, err)
		assert.Equal(t, want.name, got.name)
	}

	got, err := choosePath("sse9")
	assert.Equal(t, best.name, got.name)
	assert.True(t, fault.IsInput(err))
	require.ErrorContains(t, err, `SPLISTA_KERNEL="sse9"`)
	require.ErrorContains(t, err, "portable")
}

func TestKernelsDoNotAllocate(t *testing.T) {
	onEveryPath(t, testNoAllocation[float32], testNoAllocation[float64])
}

func testNoAllocation[T Float](t *testing.T) {
	rng, grid := newRand(), Grid{Step: 0.1, PerOctave: 4, Count: 12}
	w, x, dst := Pack[T](randomMatrix(rng, 70, 70), 1), randomBlock[T](rng, 3, 70), NewBlock[T](3, 70)
	table, moments := NewTable[T](grid), NewMoments[T](grid)
	assert.Zero(t, testing.AllocsPerRun(3, func() {
		MulAdd(dst, x, w, dst)
		Filter(dst.Row(0), x.Row(0), x.Row(1)[:5], 2)
		table.Eval(dst.Row(0), x.Row(0), 1)
		table.EvalSlope(dst.Row(0), x.Row(0), 1)
		table.Backward(dst.Row(0), x.Row(0), 1, moments)
	}))
}

// The generator takes registers 16 to 31 when it runs short. Only AVX-512 has
// them, so the other tests would not notice on a processor that has it.
func TestAVX2KernelsKeepToTheirRegisters(t *testing.T) {
	listings, err := filepath.Glob("*_amd64.s")
	require.NoError(t, err)
	require.NotEmpty(t, listings)
	for _, file := range listings {
		checkRegisters(t, file)
	}
}

func checkRegisters(t *testing.T, file string) {
	listing, err := os.ReadFile(file)
	require.NoError(t, err)
	for _, function := range strings.Split(string(listing), "TEXT ·")[1:] {
		if !strings.HasPrefix(function, "avx512") {
			assert.NotRegexp(t, `\b([XY](1[6-9]|[23]\d)|Z\d+)\b`, function)
		}
	}
}
