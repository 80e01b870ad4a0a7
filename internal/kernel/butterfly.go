package kernel

import "math"

// butterfly sets the first radix points of y to the DFT of those of x.
func (s *Stage[T]) butterfly(y, x *Strip[T]) {
	switch s.radix {
	case 2:
		butterfly2(y, x)
	case 4:
		butterfly4(y, x)
	case 8:
		butterfly8(y, x)
	default:
		s.butterflyOdd(y, x)
	}
}

func butterfly2[T Float](y, x *Strip[T]) {
	ar, ai := x.Point(0)
	br, bi := x.Point(1)
	r0, i0 := y.Point(0)
	r1, i1 := y.Point(1)
	for l := range Lanes {
		r0[l], r1[l] = ar[l]+br[l], ar[l]-br[l]
		i0[l], i1[l] = ai[l]+bi[l], ai[l]-bi[l]
	}
}

func butterfly4[T Float](y, x *Strip[T]) {
	ar, ai := x.Point(0)
	br, bi := x.Point(1)
	cr, ci := x.Point(2)
	dr, di := x.Point(3)
	r0, i0 := y.Point(0)
	r1, i1 := y.Point(1)
	r2, i2 := y.Point(2)
	r3, i3 := y.Point(3)
	for l := range Lanes {
		evenRe, oddRe, acRe, bdRe := ar[l]+cr[l], br[l]+dr[l], ar[l]-cr[l], br[l]-dr[l]
		evenIm, oddIm, acIm, bdIm := ai[l]+ci[l], bi[l]+di[l], ai[l]-ci[l], bi[l]-di[l]
		r0[l], r1[l], r2[l], r3[l] = evenRe+oddRe, acRe+bdIm, evenRe-oddRe, acRe-bdIm
		i0[l], i1[l], i2[l], i3[l] = evenIm+oddIm, acIm-bdRe, evenIm-oddIm, acIm+bdRe
	}
}

// butterfly8 transforms the even and the odd points, and joins the two.
func butterfly8[T Float](y, x *Strip[T]) {
	alternate := Strip[T]{x.Data, x.Re, x.Im, 2 * x.Stride}
	odd, upper := alternate.Shifted(x.Stride), y.Shifted(4*y.Stride)
	butterfly4(y, &alternate)
	butterfly4(&upper, &odd)
	const c = math.Sqrt2 / 2
	for k, w := range [4][2]T{{1, 0}, {c, -c}, {0, -1}, {-c, -c}} {
		ar, ai := y.Point(k)
		br, bi := upper.Point(k)
		for l := range Lanes {
			re, im := turn(br[l], bi[l], w[0], w[1])
			ar[l], br[l] = ar[l]+re, ar[l]-re
			ai[l], bi[l] = ai[l]+im, ai[l]-im
		}
	}
}

// butterflyOdd pairs points j and radix − j, which halves the work and leaves
// only real factors.
func (s *Stage[T]) butterflyOdd(y, x *Strip[T]) {
	firstRe, firstIm := x.Point(0)
	totalRe, totalIm := y.Point(0)
	*totalRe, *totalIm = *firstRe, *firstIm
	for k := 1; k <= s.radix/2; k++ {
		evenRe, evenIm := *firstRe, *firstIm
		var oddRe, oddIm [Lanes]T
		for j := 1; j <= s.radix/2; j++ {
			ar, ai := x.Point(j)
			br, bi := x.Point(s.radix - j)
			cos, sin := s.root(j, k)
			for l := range Lanes {
				evenRe[l] += cos * (ar[l] + br[l])
				oddRe[l] += sin * (ar[l] - br[l])
				evenIm[l] += cos * (ai[l] + bi[l])
				oddIm[l] += sin * (ai[l] - bi[l])
			}
		}
		ar, ai := x.Point(k)
		br, bi := x.Point(s.radix - k)
		upRe, upIm := y.Point(k)
		downRe, downIm := y.Point(s.radix - k)
		for l := range Lanes {
			totalRe[l] += ar[l] + br[l]
			totalIm[l] += ai[l] + bi[l]
			upRe[l], downRe[l] = evenRe[l]-oddIm[l], evenRe[l]+oddIm[l]
			upIm[l], downIm[l] = evenIm[l]+oddRe[l], evenIm[l]-oddRe[l]
		}
	}
}

// root returns ω(radix)^(jk) for j and k from 1 to radix/2. The table
// interleaves two values of k, which the vector forms compute together.
func (s *Stage[T]) root(j, k int) (re, im T) {
	at := 4*((k-1)/2*(s.radix/2)+j-1) + 2*((k-1)%2)
	return s.roots[at], s.roots[at+1]
}
