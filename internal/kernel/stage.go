package kernel

import (
	"math"
	"unsafe"
)

// MaxRadix is about where a butterfly, whose cost is quadratic in its radix,
// gets slower than Bluestein's algorithm.
const MaxRadix = 113

// A Stage is one pass of Stockham's self-sorting FFT over a strip. With
// ω(n) = exp(−2πi/n), for each group g and each q below run, it sets
//
//	dst[(g·radix + k)·run + q] = ω(groups·radix)^(gk) Σⱼ ω(radix)^(jk) src[(j·groups + g)·run + q]
type Stage[T Float] struct {
	radix, groups, run int
	twiddles           []number[T] // ω(groups·radix)^(gk) by g, then by k from 1
	// roots is ω(8), or for an odd radix ω(radix)^(jk) for j and k from 1 to
	// radix/2: two values of k at a time, which the vector forms take together.
	roots []number[T]
}

// NewStage returns a stage of a DFT of n points. The radix is 2, 4, 8, or odd
// and from 3 to MaxRadix, and run is the product of the radices before it.
func NewStage[T Float](n, radix, run int) *Stage[T] {
	if radix < 2 || radix > MaxRadix || (radix%2 == 0 && 8%radix != 0) || n%(radix*run) != 0 {
		panic(errShape)
	}
	s := &Stage[T]{radix: radix, groups: n / (radix * run), run: run}
	for g := range s.groups {
		for k := 1; k < radix; k++ {
			s.twiddles = appendRoot(s.twiddles, g*k, s.groups*radix)
		}
	}
	if radix == 8 {
		s.roots = appendRoot(s.roots, 1, 8)
	}
	for k := 1; radix%2 == 1 && k <= radix/2; k += 2 {
		for j := 1; j <= radix/2; j++ {
			s.roots = appendRoot(appendRoot(s.roots, j*k, radix), j*(k+1), radix)
		}
	}
	return s
}

func appendRoot[T Float](to []number[T], k, n int) []number[T] {
	sin, cos := math.Sincos(-2 * math.Pi * float64(k%n) / float64(n))
	return append(to, number[T]{T(cos), T(sin)})
}

// Apply runs the stage. The strips must not overlap.
func (s *Stage[T]) Apply(dst, src Strip[T]) {
	n := s.radix * s.groups * s.run
	to, from := dst.walk(n, 0), src.walk(n, 0)
	if k := activeStrips[T](); k != nil {
		k.stage(s.radix)(to, from, firstByte(s.twiddles), firstByte(s.roots), s.radix, s.groups, s.run)
		return
	}
	for g := range s.groups {
		for q := range s.run {
			s.butterfly(every(to, s.run, g*s.radix*s.run+q), every(from, s.groups*s.run, g*s.run+q), s.twiddles[(s.radix-1)*g:])
		}
	}
}

func (s *Stage[T]) butterfly(dst, src walk, w []number[T]) {
	switch s.radix {
	case 2:
		butterfly2(dst, src, (*[1]number[T])(w))
	case 3:
		butterfly3(dst, src, (*[2]number[T])(w), s.roots[0])
	case 4:
		butterfly4(dst, src, (*[3]number[T])(w))
	case 5:
		butterfly5(dst, src, (*[4]number[T])(w), (*[4]number[T])(s.roots))
	case 8:
		butterfly8(dst, src, (*[7]number[T])(w))
	default:
		butterflyOdd(dst, src, w[:s.radix-1], s.roots)
	}
}

func firstByte[T Float](table []number[T]) *byte {
	return (*byte)(unsafe.Pointer(unsafe.SliceData(table)))
}
