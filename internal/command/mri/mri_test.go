package mri

import (
	"context"
	"maps"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/linop"
	"github.com/splista/splista/shrink"
)

func reconstruct(t *testing.T, scan *Scan, name string, steps int) *Result {
	t.Helper()
	penalty, err := NewPenalty(name, shrink.Shape{})
	require.NoError(t, err)
	result, err := Reconstruct(t.Context(), scan, Settings{Penalty: penalty, Steps: steps})
	require.NoError(t, err)
	return result
}

func snr(truth, image *mat.Dense) float64 {
	var difference mat.Dense
	difference.Sub(truth, image)
	return 20 * math.Log10(truth.Norm(2)/difference.Norm(2))
}

// blocks returns an image of overlapping rectangles, and a random mask with DC.
func blocks(rows, cols int) (*mat.Dense, []bool) {
	rng := rand.New(rand.NewPCG(7, 8))
	image := mat.NewDense(rows, cols, nil)
	for range 3 {
		top, left, level := rng.IntN(rows/2), rng.IntN(cols/2), rng.NormFloat64()
		part := image.Slice(top, top+rows/3, left, left+cols/2).(*mat.Dense)
		part.Apply(func(_, _ int, v float64) float64 { return v + level }, part)
	}
	mask := make([]bool, rows*cols)
	for i := range mask {
		mask[i] = i == 0 || rng.Float64() < 0.3
	}
	return image, mask
}

func TestNonConvexPenaltiesNeedFewerLines(t *testing.T) {
	truth := Phantom(48)
	scan := Simulate(truth, RadialMask(48, 11, false))
	assert.Less(t, snr(truth, reconstruct(t, scan, "l1", 3000).Image), 30.0)
	for _, name := range []string{"p-shrink", "smooth-hard"} {
		result := reconstruct(t, scan, name, 0)
		assert.Greater(t, snr(truth, result.Image), 100.0, name)
		assert.True(t, result.Converged)
		assert.False(t, result.Unresolved)
	}
}

func TestEveryPenaltyAtAnOddSize(t *testing.T) {
	truth, mask := blocks(15, 37)
	for _, name := range shrink.Names() {
		assert.Greater(t, snr(truth, reconstruct(t, Simulate(truth, mask), name, 6000).Image), 100.0, name)
	}
}

func TestScaleAndOffsetChangeNothing(t *testing.T) {
	truth, mask := blocks(16, 20)
	for _, scale := range []float64{1e-200, 1e200} {
		var scaled mat.Dense
		scaled.Apply(func(_, _ int, v float64) float64 { return scale * (v + 100) }, truth)
		got := reconstruct(t, Simulate(&scaled, mask), "garrote", 6000).Image
		got.Apply(func(_, _ int, v float64) float64 { return v/scale - 100 }, got)
		assert.Greater(t, snr(truth, got), 100.0)
	}
	flat := mat.NewDense(1, 4, []float64{3, 3, 3, 3})
	assert.Equal(t, flat, reconstruct(t, Simulate(flat, []bool{true, true, false, false}), "l1", 0).Image)
}

func TestNoisyDataAreFittedToTheirNoiseLevel(t *testing.T) {
	truth, mask := blocks(32, 32)
	for _, name := range []string{"l1", "p-shrink"} {
		scan := Simulate(truth, mask)
		scan.AddNoise(scan.SigmaAt(20), rand.New(rand.NewPCG(1, 2)))
		estimate, _ := scan.Asymmetry()
		assert.InEpsilon(t, scan.Sigma, estimate, 0.2)

		image := reconstruct(t, scan, name, 6000).Image
		var misfit float64
		for i, v := range Simulate(image, mask).KSpace {
			if mask[i] {
				misfit = math.Hypot(misfit, cmplx.Abs(v-scan.KSpace[i]))
			}
		}
		samples, _ := scan.Count()
		assert.InEpsilon(t, scan.Sigma, misfit/math.Sqrt(2*float64(samples)), 0.05, name)

		scan.Sigma = 0
		assert.Greater(t, snr(truth, image), 2+snr(truth, reconstruct(t, scan, name, 1500).Image), name)
	}
}

func TestTooFewSamplesAreReportedWithinTheLimit(t *testing.T) {
	for _, steps := range []int{MinSteps, 777} {
		result := reconstruct(t, Simulate(Phantom(32), RadialMask(32, 4, false)), "p-shrink", steps)
		assert.True(t, result.Unresolved)
		assert.LessOrEqual(t, result.Steps, steps)
	}
}

func TestCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	penalty, err := NewPenalty("hard", shrink.Shape{})
	require.NoError(t, err)
	steps := 0
	_, err = Reconstruct(ctx, Simulate(blocks(16, 16)), Settings{Penalty: penalty, Progress: func(string, int, int) { steps++; cancel() }})
	require.ErrorIs(t, err, context.Canceled)
	assert.Equal(t, 1, steps)
}

func TestGainTableFollowsTheShrinkage(t *testing.T) {
	for _, name := range []string{"l1", "garrote", "smooth-hard"} {
		p, err := NewPenalty(name, shrink.Shape{})
		require.NoError(t, err)
		table := newGainTable(p)
		for size := 1e-3; size < 1e15; size *= 1.07 {
			assert.InDelta(t, p.Shrink(size)/size, table.at(size*size), 1e-5, name)
		}
	}
}

// nearestToLines searches the whole grid for the frequency nearest to each line,
// at each step along its longer axis. The lines cross at (−shift, −shift).
func nearestToLines(n, lines int, shift float64) map[[2]int]bool {
	points := map[[2]int]bool{{0, 0}: true}
	for l := range lines {
		sin, cos := math.Sincos(math.Pi * float64(l) / float64(lines))
		for along := -n / 2; along < n-n/2; along++ {
			var nearest [2]int
			least := math.Inf(1)
			for across := n / 2; across >= -n/2; across-- {
				row, col := across, along
				if math.Abs(sin) > math.Abs(cos) {
					row, col = col, row
				}
				// A tie goes to the higher frequency.
				if d := math.Abs((float64(row)+shift)*cos - (float64(col)+shift)*sin); d < least-1e-9 {
					nearest, least = [2]int{(row + n) % n, (col + n) % n}, d
				}
			}
			points[nearest] = true
		}
	}
	return points
}

func TestRadialMasks(t *testing.T) {
	for _, c := range []struct {
		n, lines int
		shift    float64
	}{{256, 6, 0.5}, {256, 10, 0}, {256, 9, 0}, {33, 7, 0.5}, {33, 5, 0}} {
		mask, points := RadialMask(c.n, c.lines, c.shift > 0), nearestToLines(c.n, c.lines, c.shift)
		want, withOpposites := make([]bool, c.n*c.n), maps.Clone(points)
		for p := range points {
			want[p[0]*c.n+p[1]] = true
			withOpposites[[2]int{(c.n - p[0]) % c.n, (c.n - p[1]) % c.n}] = true
		}
		assert.True(t, slices.Equal(want, mask), c)
		samples, values := Simulate(Phantom(c.n), mask).Count()
		assert.Equal(t, [2]int{len(points), len(withOpposites)}, [2]int{samples, values}, c)
	}
	for _, n := range []int{32, 33} {
		samples, values := Simulate(Phantom(n), RadialMask(n, 2, false)).Count()
		assert.Equal(t, [2]int{2*n - 1, 2*n - 1}, [2]int{samples, values}, "a cross")
	}
}

func TestSamplesFixAsManyValuesAsTheOperatorsRank(t *testing.T) {
	for _, offCentre := range []bool{false, true} {
		mask := RadialMask(12, 3, offCentre)
		op, err := linop.NewFourier(linop.Shape{Rows: 12, Cols: 12}, mask)
		require.NoError(t, err)
		var svd mat.SVD
		require.True(t, svd.Factorize(linop.Materialize(op), mat.SVDNone))
		_, values := Simulate(Phantom(12), mask).Count()
		assert.Equal(t, svd.Rank(1e-9), values)
	}
}

func TestShiftedDataOfOddSize(t *testing.T) {
	// fftshift turns the frequencies 0, 1, 2, −2, −1 into −2, −1, 0, 1, 2.
	kspace := mat.NewCDense(1, 5, []complex128{-2i, -1i, 50, 1i, 2i})
	scan, err := NewScan(kspace, mat.NewDense(1, 5, []float64{0, 1, 1, 1, 1}), true)
	require.NoError(t, err)
	assert.Equal(t, []complex128{50, 1i, 2i, -2i, -1i}, scan.KSpace)
	assert.Equal(t, []bool{true, true, true, false, true}, scan.Mask)
}

func TestPictureSpansTheValues(t *testing.T) {
	assert.Equal(t, [][]float64{{0, 1, 0.25}}, Picture(mat.NewDense(1, 3, []float64{-1, 3, 0})).Signals[0].Channels)
}

// BenchmarkStep times one step on the 6-line phantom.
func BenchmarkStep(b *testing.B) {
	penalty, err := NewPenalty("smooth-hard", shrink.Shape{})
	require.NoError(b, err)
	data, err := newSamples(Simulate(Phantom(256), RadialMask(256, 6, true)))
	require.NoError(b, err)
	a := newADMM(data, penalty)
	a.q = 0.1
	for b.Loop() {
		a.step(1)
	}
}
