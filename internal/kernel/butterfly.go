package kernel

import (
	"math"
	"unsafe"
)

// number is a complex number in either precision.
type number[T Float] struct{ re, im T }

func (a number[T]) plus(b number[T]) number[T]  { return number[T]{a.re + b.re, a.im + b.im} }
func (a number[T]) minus(b number[T]) number[T] { return number[T]{a.re - b.re, a.im - b.im} }
func (a number[T]) scaled(c T) number[T]        { return number[T]{c * a.re, c * a.im} }

// plusI returns a + ib, and minusI returns a − ib.
func (a number[T]) plusI(b number[T]) number[T]  { return number[T]{a.re - b.im, a.im + b.re} }
func (a number[T]) minusI(b number[T]) number[T] { return number[T]{a.re + b.im, a.im - b.re} }

func (a number[T]) times(b number[T]) number[T] {
	return number[T]{a.re*b.re - a.im*b.im, a.re*b.im + a.im*b.re}
}

// A lane is one lane of a walk. The walk's bounds have been checked, and
// checking each access again would take as long as the arithmetic.
type lane[T Float] struct {
	re, im unsafe.Pointer
	stride int
}

func laneOf[T Float](w walk, l int) lane[T] {
	re := unsafe.Add(unsafe.Pointer(w.re), l*int(unsafe.Sizeof(T(0))))
	return lane[T]{re, unsafe.Add(re, w.im), w.stride}
}

func (x lane[T]) get(i int) number[T] {
	return number[T]{*(*T)(unsafe.Add(x.re, i*x.stride)), *(*T)(unsafe.Add(x.im, i*x.stride))}
}

func (x lane[T]) set(i int, z number[T]) {
	*(*T)(unsafe.Add(x.re, i*x.stride)), *(*T)(unsafe.Add(x.im, i*x.stride)) = z.re, z.im
}

// Each butterfly sets the points of dst to the DFT of those of src, and
// multiplies all but the first by the twiddle factors w.

func butterfly2[T Float](dst, src walk, w *[1]number[T]) {
	for l := range Lanes {
		y, x := laneOf[T](dst, l), laneOf[T](src, l)
		a, b := x.get(0), x.get(1)
		y.set(0, a.plus(b))
		y.set(1, a.minus(b).times(w[0]))
	}
}

func butterfly4[T Float](dst, src walk, w *[3]number[T]) {
	for l := range Lanes {
		y, x := laneOf[T](dst, l), laneOf[T](src, l)
		a, b, c, d := x.get(0), x.get(1), x.get(2), x.get(3)
		even, odd, ac, bd := a.plus(c), b.plus(d), a.minus(c), b.minus(d)
		y.set(0, even.plus(odd))
		y.set(2, even.minus(odd).times(w[1]))
		y.set(1, ac.minusI(bd).times(w[0]))
		y.set(3, ac.plusI(bd).times(w[2]))
	}
}

// butterfly8 is two DFTs of four points: of xⱼ + xⱼ₊₄ for the even outputs, and
// of ω(8)ʲ·(xⱼ − xⱼ₊₄) for the odd.
func butterfly8[T Float](dst, src walk, w *[7]number[T]) {
	for l := range Lanes {
		y, x := laneOf[T](dst, l), laneOf[T](src, l)
		a, b, c, d := x.get(0).plus(x.get(4)), x.get(1).plus(x.get(5)), x.get(2).plus(x.get(6)), x.get(3).plus(x.get(7))
		even, odd, ac, bd := a.plus(c), b.plus(d), a.minus(c), b.minus(d)
		y.set(0, even.plus(odd))
		y.set(4, even.minus(odd).times(w[3]))
		y.set(2, ac.minusI(bd).times(w[1]))
		y.set(6, ac.plusI(bd).times(w[5]))

		a, b, c, d = x.get(0).minus(x.get(4)), x.get(1).minus(x.get(5)), x.get(2).minus(x.get(6)), x.get(3).minus(x.get(7))
		b, d = b.minusI(b).scaled(math.Sqrt2/2), d.plusI(d).scaled(-math.Sqrt2/2)
		even, odd, ac, bd = a.minusI(c), b.plus(d), a.plusI(c), b.minus(d)
		y.set(1, even.plus(odd).times(w[0]))
		y.set(5, even.minus(odd).times(w[4]))
		y.set(3, ac.minusI(bd).times(w[2]))
		y.set(7, ac.plusI(bd).times(w[6]))
	}
}

// An odd butterfly pairs inputs j and radix − j, so only real factors remain:
//
//	even = x₀ + Σⱼ Re ω^(jk)·(xⱼ + x₋ⱼ)    odd = Σⱼ Im ω^(jk)·(xⱼ − x₋ⱼ)    y±ₖ = even ± i·odd

func butterfly3[T Float](dst, src walk, w *[2]number[T], root number[T]) {
	for l := range Lanes {
		y, x := laneOf[T](dst, l), laneOf[T](src, l)
		first, sum, odd := x.get(0), x.get(1).plus(x.get(2)), x.get(1).minus(x.get(2)).scaled(root.im)
		even := first.plus(sum.scaled(root.re))
		y.set(0, first.plus(sum))
		y.set(1, even.plusI(odd).times(w[0]))
		y.set(2, even.minusI(odd).times(w[1]))
	}
}

func butterfly5[T Float](dst, src walk, w, roots *[4]number[T]) {
	for l := range Lanes {
		y, x := laneOf[T](dst, l), laneOf[T](src, l)
		first, s1, d1, s2, d2 := x.get(0), x.get(1).plus(x.get(4)), x.get(1).minus(x.get(4)), x.get(2).plus(x.get(3)), x.get(2).minus(x.get(3))
		y.set(0, first.plus(s1).plus(s2))
		for k := range 2 {
			a, b := roots[k], roots[2+k]
			even, odd := first.plus(s1.scaled(a.re)).plus(s2.scaled(b.re)), d1.scaled(a.im).plus(d2.scaled(b.im))
			y.set(1+k, even.plusI(odd).times(w[k]))
			y.set(4-k, even.minusI(odd).times(w[3-k]))
		}
	}
}

func butterflyOdd[T Float](dst, src walk, w []number[T], roots []number[T]) {
	var scratch [MaxRadix / 2]struct{ sum, difference number[T] }
	radix := len(w) + 1
	pairs := scratch[:radix/2]
	for l := range Lanes {
		y, x := laneOf[T](dst, l), laneOf[T](src, l)
		total := x.get(0)
		for j := range pairs {
			a, b := x.get(j+1), x.get(radix-1-j)
			pairs[j].sum, pairs[j].difference, total = a.plus(b), a.minus(b), total.plus(a.plus(b))
		}
		y.set(0, total)
		for k := range pairs {
			even, odd, row := x.get(0), number[T]{}, roots[k/2*2*len(pairs)+k%2:]
			for j := range pairs {
				root := row[2*j]
				even, odd = even.plus(pairs[j].sum.scaled(root.re)), odd.plus(pairs[j].difference.scaled(root.im))
			}
			y.set(1+k, even.plusI(odd).times(w[k]))
			y.set(radix-1-k, even.minusI(odd).times(w[radix-2-k]))
		}
	}
}
