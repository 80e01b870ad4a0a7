package kernel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

// halfOctaves is a grid that the AVX-512 path looks up by permutes.
var halfOctaves = Grid{Step: 1, PerOctave: 2, Count: 15}

// bankCase is a bank beside the plain numbers that it was made from.
type bankCase[T Float] struct {
	*Bank[T]
	canvas Canvas
	cubics [][]float64
}

func newBankCase[T Float](rng *rand.Rand, c Canvas, count int, g Grid) bankCase[T] {
	b := bankCase[T]{Bank: NewBank[T](count, c.Window, g), canvas: c}
	for k := range count {
		b.SetFilter(k, fill(rng, make([]T, c.Window.Taps())), T(1+k%3*k)/4, 0.25)
		// Each cell holds the cubic a·u + b·u³, so ψ is smooth and odd.
		cubics, a, b3 := make([]float64, 4*g.cells()), rng.NormFloat64(), 1e-4*rng.NormFloat64()
		for cell := range g.cells() {
			t, sign := knotAt(g, cell/2), signs[cell%2]
			copy(cubics[4*cell:], []float64{sign * (a*t + b3*t*t*t), sign * (a + 3*b3*t*t), sign * 3 * b3 * t, sign * b3})
		}
		narrow := make([]T, len(cubics))
		Convert(narrow, cubics, 1)
		b.SetCubics(k, narrow)
		b.cubics = append(b.cubics, cubics)
	}
	return b
}

func knotAt(g Grid, j int) float64 {
	return math.Ldexp(float64(g.PerOctave+j%g.PerOctave), j/g.PerOctave) - float64(g.PerOctave)
}

// naive applies the definition, and differentiates ⟨dOut, out⟩ term by term.
func (b bankCase[T]) naive(in, dOut []T) (out, dIn []float64, dA, dS, dCubics [][]float64) {
	c := b.canvas
	out, dIn = make([]float64, len(in)), make([]float64, len(in))
	for k, cubics := range b.cubics {
		a, s := b.Filter(k)
		dA, dS = append(dA, make([]float64, len(a))), append(dS, make([]float64, len(a)))
		dCubics = append(dCubics, make([]float64, len(cubics)))
		for i := range c.Rows * c.Cols {
			at := func(j int) int {
				return (i/c.Cols+c.Dilation*(j/c.Window.Cols))*c.Stride() + i%c.Cols + c.Dilation*(j%c.Window.Cols)
			}
			var u, r float64
			for j := range a {
				u, r = u+float64(a[j])*float64(in[at(j)]), r+float64(s[j])*float64(dOut[at(j)])
			}
			knot := 0
			for knot < b.grid.Count && knotAt(b.grid, knot+1) <= math.Abs(u) {
				knot++
			}
			cell, d := 2*knot+int(math.Float64bits(u)>>63), math.Abs(u)-knotAt(b.grid, knot)
			p := cubics[4*cell:]
			value, du := p[0]+d*(p[1]+d*(p[2]+d*p[3])), r*slope(cubics, uint32(4*cell), d)
			for j := range a {
				out[at(j)] += float64(s[j]) * value
				dIn[at(j)] += float64(a[j]) * du
				dA[k][j] += du * float64(in[at(j)])
				dS[k][j] += value * float64(dOut[at(j)])
			}
			for power := range 4 {
				dCubics[k][4*cell+power] += r * math.Pow(d, float64(power))
			}
		}
	}
	return out, dIn, dA, dS, dCubics
}

func nearAll[T Float](t *testing.T, want []float64, got []T) {
	t.Helper()
	var size float64
	for _, v := range want {
		size = max(size, math.Abs(v))
	}
	for i, v := range want {
		near(t, v, got[i], 2000*epsilon[T]()*size, i)
	}
}

func TestBankFollowsItsDefinition(t *testing.T) {
	onEveryPath(t, testBank[float32], testBank[float64])
}

func testBank[T Float](t *testing.T) {
	for _, c := range []struct {
		canvas Canvas
		count  int
		grid   Grid
	}{
		{Canvas{9, 31, Window{5, 5}, 1}, 24, halfOctaves},
		{Canvas{3, 2, Window{7, 7}, 1}, 7, halfOctaves},
		{Canvas{2, 300, Window{2, 3}, 1}, 3, Grid{Step: 1, PerOctave: 2, Count: 6}},
		{Canvas{4, 5, Window{11, 11}, 1}, 2, Grid{Step: 1, PerOctave: 4, Count: 20}},
		{Canvas{1, 256, Window{1, 17}, 1}, 9, halfOctaves},
		{Canvas{1, 50, Window{1, MaxWindowLength}, 1}, 1, halfOctaves},
		{Canvas{6, 50, Window{9, 9}, 2}, 3, halfOctaves},
		{Canvas{1, 70, Window{1, 15}, 3}, 3, halfOctaves},
		{Canvas{1, 1, Window{1, 2}, 1}, 2, halfOctaves},
	} {
		t.Run(fmt.Sprint(c.canvas), func(t *testing.T) {
			rng, n := newRand(), c.canvas.Len()
			b := newBankCase[T](rng, c.canvas, c.count, c.grid)
			in, dOut, out, dIn := guarded[T](t, rng, n), guarded[T](t, rng, n), guarded[T](t, rng, n), guarded[T](t, rng, n)
			wantOut, wantIn, wantA, wantS, wantCubics := b.naive(in, dOut)
			s, g, taps := NewSweep[T](c.count).On(c.canvas), b.NewGradient(), c.canvas.Window.Taps()
			dA, dS, dCubics := NewBlock[T](c.count, taps), NewBlock[T](c.count, taps), NewBlock[T](c.count, 4*c.grid.cells())
			for range 2 { // the second time shows that nothing is left over
				clear(out)
				clear(dIn)
				s.Forward(b.Bank, out, in, 0, c.canvas.Positions())
				s.Backward(b.Bank, dIn, dOut, in, g)
				g.Drain(dA, dS, dCubics)
				nearAll(t, wantOut, out)
				nearAll(t, wantIn, dIn)
				for k := range c.count {
					nearAll(t, wantA[k], dA.Row(k))
					nearAll(t, wantS[k], dS.Row(k))
					nearAll(t, wantCubics[k], dCubics.Row(k))
				}
			}
		})
	}
}

func TestBandsAddUpToAWholeSweep(t *testing.T) {
	onEveryPath(t, testBands[float32], testBands[float64])
}

func testBands[T Float](t *testing.T) {
	for _, c := range []Canvas{{120, 131, Window{3, 3}, 1}, {1, 16000, Window{1, 6}, 1}, {13, 2000, Window{3, 3}, 2}} {
		rng := newRand()
		b, s := newBankCase[T](rng, c, 2, halfOctaves), NewSweep[T](2).On(c)
		in, whole, pieced := fill(rng, make([]T, c.Len())), make([]T, c.Len()), make([]T, c.Len())
		s.Forward(b.Bank, whole, in, 0, c.Positions())
		require.Greater(t, c.Positions(), 2*c.Band())
		for from := (c.Positions() - 1) / c.Band() * c.Band(); from >= 0; from -= c.Band() {
			s.Forward(b.Bank, pieced, in, from, min(from+c.Band(), c.Positions()))
		}
		want := make([]float64, len(whole))
		Convert(want, whole, 1)
		nearAll(t, want, pieced)
	}
}

func BenchmarkBank(b *testing.B) {
	for _, c := range []Canvas{{48, 48, Window{5, 5}, 1}, {48, 48, Window{7, 7}, 1}, {512, 512, Window{5, 5}, 1}, {1, 256, Window{1, 32}, 1}} {
		rng, count := newRand(), c.Window.Taps()/2*2
		bank, s := newBankCase[float32](rng, c, count, halfOctaves), NewSweep[float32](count).On(c)
		random := func() []float32 { return fill(rng, aligned[float32](c.Len())) }
		in, dOut, out, g := random(), random(), random(), bank.NewGradient()
		measure := func(name string, products int, sweep func()) {
			b.Run(fmt.Sprintf("%s/%dx%d/%dx%d", name, c.Rows, c.Cols, c.Window.Rows, c.Window.Cols), func(b *testing.B) {
				for b.Loop() {
					sweep()
				}
				flop := 2 * products * count * c.Window.Taps() * c.Rows * c.Cols
				b.ReportMetric(float64(flop)*float64(b.N)/float64(b.Elapsed().Nanoseconds()), "GFLOP/s")
			})
		}
		measure("Forward", 2, func() { s.Forward(bank.Bank, out, in, 0, c.Positions()) })
		measure("Backward", 5, func() { s.Backward(bank.Bank, out, dOut, in, g) })
	}
}
