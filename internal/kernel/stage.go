package kernel

import "math"

// MaxRadix is about where a butterfly, whose cost is quadratic in its radix,
// gets slower than Bluestein's algorithm.
const MaxRadix = 113

// A Stage is one pass of Stockham's self-sorting FFT over a strip. With
// ω(n) = exp(−2πi/n), for each group g and each q below run, it sets
//
//	dst[(g·radix + k)·run + q] = ω(groups·radix)^(gk) Σⱼ ω(radix)^(jk) src[(j·groups + g)·run + q]
type Stage[T Float] struct {
	radix, groups, run int
	twiddles           []T // ω(groups·radix)^(gk) by g, then k from 1, as pairs
	roots              []T // ω(8), or for an odd radix ω(radix)^(jk): see root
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

func appendRoot[T Float](to []T, k, n int) []T {
	sin, cos := math.Sincos(-2 * math.Pi * float64(k%n) / float64(n))
	return append(to, T(cos), T(sin))
}

// Apply runs the stage. The strips must not overlap.
func (s *Stage[T]) Apply(dst, src Strip[T]) {
	if k, n := activeStrips[T](), s.radix*s.groups*s.run; k != nil {
		k.stage(s.radix)(dst.walk(n, 0), src.walk(n, 0), address(s.twiddles), address(s.roots), s.radix, s.groups, s.run)
		return
	}
	in, out := src, dst
	in.Stride, out.Stride = src.Stride*s.groups*s.run, dst.Stride*s.run
	for g := range s.groups {
		twiddles := s.twiddles[2*(s.radix-1)*g:][:2*(s.radix-1)]
		for q := range s.run {
			x, y := in.Shifted((g*s.run+q)*src.Stride), out.Shifted((g*s.radix*s.run+q)*dst.Stride)
			s.butterfly(&y, &x)
			for k := 1; g > 0 && k < s.radix; k++ {
				re, im := y.Point(k)
				wr, wi := twiddles[2*k-2], twiddles[2*k-1]
				for l := range Lanes {
					re[l], im[l] = turn(re[l], im[l], wr, wi)
				}
			}
		}
	}
}
