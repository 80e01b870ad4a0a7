package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"sort"
	"testing"

	"github.com/stretchr/testify/assert"
)

var testGrids = []Grid{
	{Step: 0.25, PerOctave: 4, Count: 14},
	{Step: 0.125, PerOctave: 1, Count: 5},
	{Step: 0.25, PerOctave: 8, Count: 8},
	{Step: 0.5, PerOctave: 16, Count: 3},
	{Step: 0.0625, Count: 64},
	{Step: 0x1p-13, Count: 50000},
}

// hermite is a smooth spline that finds its cells by search, as a reference.
type hermite struct {
	step          float64
	knots, cubics []float64 // knots are in steps
}

// newHermite interpolates sin(u + 1) and its slope, with straight tails.
func newHermite(g Grid) hermite {
	h := hermite{step: g.Step, knots: []float64{0}}
	for j, gap := 1, 1.0; j <= g.Count+1; j++ {
		h.knots = append(h.knots, h.knots[j-1]+gap)
		if g.PerOctave > 0 && j%g.PerOctave == 0 {
			gap *= 2
		}
	}
	for j := range g.Count + 1 {
		for _, step := range []float64{g.Step, -g.Step} {
			gap := h.knots[j+1] - h.knots[j]
			v0, s0 := math.Sincos(step*h.knots[j] + 1)
			v1, s1 := math.Sincos(step*h.knots[j+1] + 1)
			s0, s1 = s0*step, s1*step
			mean := (v1 - v0) / gap
			if j == g.Count {
				mean, s1 = s0, s0
			}
			h.cubics = append(h.cubics, v0, s0, (3*(mean-s0)+s0-s1)/gap, (s0+s1-2*mean)/(gap*gap))
		}
	}
	h.knots = h.knots[:g.Count+1]
	return h
}

func (h hermite) at(u float64) (cell int, d, value, slope float64) {
	a := math.Abs(u) / h.step
	j := sort.Search(len(h.knots), func(j int) bool { return h.knots[j] > a }) - 1
	cell, d = 2*j, a-h.knots[j]
	sign := 1.0
	if u < 0 {
		cell, sign = cell+1, -1
	}
	p := h.cubics[4*cell:]
	return cell, d, p[0] + p[1]*d + p[2]*d*d + p[3]*d*d*d, sign * (p[1] + 2*p[2]*d + 3*p[3]*d*d) / h.step
}

func tableOf[T Float](g Grid, h hermite) *Table[T] {
	table := NewTable[T](g)
	table.Set(h.cubics)
	return table
}

// splineInputs fills z with zeros, knots, and points within and beyond the
// knots. They are multiples of Step/16, so rounding cannot change their cells.
func splineInputs[T Float](rng *rand.Rand, h hermite, z []T, tau float64) {
	for i := range z {
		steps := []float64{0, h.knots[rng.IntN(len(h.knots))], math.Round(16*rng.ExpFloat64()*h.knots[len(h.knots)-1]/2) / 16}[rng.IntN(3)]
		if steps > 0 && rng.IntN(2) == 0 {
			steps = -steps
		}
		z[i] = T(steps * h.step * tau)
	}
}

func TestTableMatchesSearch(t *testing.T) { onEveryPath(t, testTable[float32], testTable[float64]) }

func testTable[T Float](t *testing.T) {
	const tau = 0.5
	rng, delta := newRand(), 200*epsilon[T]()
	for _, g := range testGrids {
		h := newHermite(g)
		table, moments := tableOf[T](g, h), NewMoments[T](g)
		want, size := make([]float64, len(h.cubics)), make([]float64, len(h.cubics))
		for _, n := range []int{0, 1, 7, 8, 9, 16, 23, 255, 256, 257, 700} {
			z, x, r := guarded[T](t, rng, n), guarded[T](t, rng, n), guarded[T](t, rng, n)
			splineInputs(rng, h, z, tau)
			weights, inPlace := slices.Clone(r), slices.Clone(z)
			table.Eval(x, z, tau)
			total := table.EvalSlope(inPlace, inPlace, tau)
			table.Backward(r, z, tau, moments)
			assert.True(t, slices.Equal(x, inPlace))
			slopes := 0.0
			for i := range z {
				cell, d, value, slope := h.at(float64(z[i]) / tau)
				near(t, tau*value, x[i], delta, g.Count, n, i)
				near(t, float64(weights[i])*slope, r[i], delta, g.Count, n, i)
				slopes += slope
				for k := range 4 {
					term := float64(weights[i]) * math.Pow(d, float64(k))
					want[4*cell+k] += term
					size[4*cell+k] += math.Abs(term)
				}
			}
			near(t, slopes, total, delta*float64(n), g.Count, n)
		}
		got := make([]float64, len(want))
		moments.Drain(got)
		for i := range got {
			near(t, want[i], got[i], delta*size[i], g.Count, i)
		}
		moments.Drain(got)
		assert.Zero(t, Dot(got, got), "Drain leaves something behind")
	}
}

func TestTableIsContinuousBesideKnots(t *testing.T) {
	onEveryPath(t, testBesideKnots[float32], testBesideKnots[float64])
}

func testBesideKnots[T Float](t *testing.T) {
	const tau = 0.37
	rng := newRand()
	for _, g := range testGrids {
		h := newHermite(g)
		z, x := make([]T, 400), make([]T, 400)
		splineInputs(rng, h, z, tau)
		tableOf[T](g, h).Eval(x, z, tau)
		for i := range z {
			_, _, value, _ := h.at(float64(z[i]) / tau)
			near(t, tau*value, x[i], 200*epsilon[T](), g.Count, i)
		}
	}
}

func TestTablePassesOnWhatIsNotFinite(t *testing.T) {
	onEveryPath(t, testNotFinite[float32], testNotFinite[float64])
}

func testNotFinite[T Float](t *testing.T) {
	for _, g := range testGrids[:5] {
		table := tableOf[T](g, newHermite(g))
		for _, bad := range []float64{math.NaN(), -math.NaN(), math.Inf(1), math.Inf(-1)} {
			z, x, r := slices.Repeat([]T{T(bad)}, 11), make([]T, 11), slices.Repeat([]T{1}, 11)
			table.Eval(x, z, 1)
			table.Backward(r, z, 1, NewMoments[T](g))
			for _, v := range slices.Concat(x, r) {
				assert.True(t, math.IsNaN(float64(v-v)), "%v gives %v", bad, v)
			}
		}
	}
}

func TestTableFlushesTinyResults(t *testing.T) {
	onEveryPath(t, testFlush[float32], testFlush[float64])
}

func testFlush[T Float](t *testing.T) {
	tiny := tiny64
	if single[T]() {
		tiny = tiny32
	}
	g := Grid{Step: 1}
	identity := NewTable[T](g)
	identity.Set([]float64{0, 1, 0, 0, 0, -1, 0, 0})
	z := slices.Repeat([]T{T(tiny / 2), T(-tiny / 2), T(2 * tiny), T(-2 * tiny)}, 3)
	want := slices.Repeat([]T{0, 0, T(2 * tiny), T(-2 * tiny)}, 3)
	x, r := make([]T, len(z)), slices.Clone(z)
	identity.Eval(x, z, 1)
	identity.Backward(r, z, 1, NewMoments[T](g))
	assert.Equal(t, want, x)
	assert.Equal(t, want, r)
}
