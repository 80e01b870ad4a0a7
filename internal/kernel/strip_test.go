package kernel

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// guardedStrip returns n random points, interleaved or planar by chance, that
// fill their data.
func guardedStrip[T Float](t *testing.T, rng *rand.Rand, n int) Strip[T] {
	data := guarded[T](t, rng, 2*n*Lanes)
	s := Strip[T]{Data: &data, Im: Lanes, Stride: 2 * Lanes}
	if rng.IntN(2) == 0 {
		s.Im, s.Stride = n*Lanes, Lanes
	}
	if rng.IntN(2) == 0 {
		s = s.Swapped()
	}
	if rng.IntN(2) == 0 {
		s = s.Reversed(n - 1)
	}
	return s
}

func (s Strip[T]) at(i, lane int) complex128 {
	return complex(float64((*s.Data)[s.Re+i*s.Stride+lane]), float64((*s.Data)[s.Im+i*s.Stride+lane]))
}

func requirePoints[T Float](t *testing.T, s Strip[T], n int, roundings float64, want func(i, lane int) complex128) {
	t.Helper()
	for i := range n {
		for lane := range Lanes {
			z, got := want(i, lane), s.at(i, lane)
			near(t, real(z), real(got), roundings*epsilon[T](), n, i, lane)
			near(t, imag(z), imag(got), roundings*epsilon[T](), n, i, lane)
		}
	}
}

func TestStage(t *testing.T) { onEveryPath(t, testStage[float32], testStage[float64]) }

func testStage[T Float](t *testing.T) {
	rng := newRand()
	for _, radix := range []int{2, 3, 4, 5, 7, 8, 9, 13, MaxRadix} {
		for _, shape := range [][2]int{{1, 1}, {3, 2}} {
			groups, run := shape[0], shape[1]
			n, roots := radix*groups*run, make([]complex128, radix*groups)
			for i := range roots {
				roots[i] = cmplx.Rect(1, -2*math.Pi*float64(i)/float64(len(roots)))
			}
			dst, src := guardedStrip[T](t, rng, n), guardedStrip[T](t, rng, n)
			NewStage[T](n, radix, run).Apply(dst, src)
			requirePoints(t, dst, n, 8*float64(radix), func(i, lane int) (sum complex128) {
				g, k, q := i/run/radix, i/run%radix, i%run
				for j := range radix {
					sum += roots[(j*groups+g)*k%len(roots)] * src.at((j*groups+g)*run+q, lane)
				}
				return sum
			})
		}
	}
}

func TestStrips(t *testing.T) { onEveryPath(t, testStrips[float32], testStrips[float64]) }

func testStrips[T Float](t *testing.T) {
	rng := newRand()
	for n := range 6 {
		strip := func() Strip[T] { return guardedStrip[T](t, rng, n) }
		a, b, z, m, w := strip(), strip(), strip(), strip(), guarded[T](t, rng, n)
		MultiplyStrips(a, z, m, n)
		requirePoints(t, a, n, 32, func(i, l int) complex128 { return z.at(i, l) * m.at(i, l) })
		Untangle(a, b, z, m, w)
		requirePoints(t, a, n, 32, func(i, l int) complex128 {
			return complex(float64(w[i]), 0) * (z.at(i, l) + cmplx.Conj(m.at(i, l)))
		})
		requirePoints(t, b, n, 32, func(i, l int) complex128 {
			return complex(0, -float64(w[i])) * (z.at(i, l) - cmplx.Conj(m.at(i, l)))
		})

		dst, src := guardedStrip[T](t, rng, n*Lanes), guardedStrip[T](t, rng, n*Lanes)
		TransposeTiles(dst, src, Lanes*dst.Stride, Lanes*src.Stride, n)
		requirePoints(t, dst, n*Lanes, 0, func(i, l int) complex128 { return src.at(i/Lanes*Lanes+l, i%Lanes) })
	}
	short := guardedStrip[T](t, rng, 3)
	assert.Panics(t, func() { MultiplyStrips(short, short, short, 7) })
}

func TestCopyStrips(t *testing.T) { onEveryPath(t, testCopyStrips[float32], testCopyStrips[float64]) }

func testCopyStrips[T Float](t *testing.T) {
	const n = 3
	rng := newRand()
	// The points of these strips are one element apart, which no copy may touch.
	narrow := func(lanes int) (Strip[T], Width) {
		data := guarded[T](t, rng, n*(lanes+1)-1)
		return Strip[T]{&data, 0, Lanes, lanes + 1}, Width{min(lanes, Lanes), max(lanes-Lanes, 0)}
	}
	for to := range 2*Lanes + 1 {
		for _, from := range []int{1, to, 2 * Lanes} {
			dst, dstWidth := narrow(to)
			src, srcWidth := narrow(from)
			want := slices.Clone(*dst.Data)
			for i := range n {
				copy(want[i*dst.Stride:][:to], slices.Concat((*src.Data)[i*src.Stride:][:from], make([]T, 2*Lanes)))
			}
			CopyStrips(dst, src, dstWidth, srcWidth, n)
			require.Equal(t, want, *dst.Data, "from %d to %d lanes", from, to)
		}
	}
}
