package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

const maxRadix = 113 // kernel.MaxRadix

// An odd butterfly pairs inputs j and radix − j, so only real factors remain:
//
//	even = x₀ + Σⱼ Re ω^(jk)·(xⱼ + x₋ⱼ)    odd = Σⱼ Im ω^(jk)·(xⱼ − x₋ⱼ)    y±ₖ = even ± i·odd

// addScaled adds factor·z to sum.
func (s stripSet) addScaled(sum pair, factor Op, z pair) {
	s.fma(z.re, factor, sum.re)
	s.fma(z.im, factor, sum.im)
}

// smallOdd keeps the sums and differences in registers. It takes 3 and 5, which
// need only the first two values of k in the table of roots.
func (b butterfly) smallOdd(radix int) {
	var sums, differences []pair
	total := b.in(0)
	for j := 1; j <= radix/2; j++ {
		sum, difference := b.sumAndDifference(b.load(b.in(j)), b.load(b.in(radix-j)))
		sums, differences, total = append(sums, sum), append(differences, difference), b.sum(sum, total)
	}
	b.out(0, total)
	roots := argument("roots")
	for k := range radix / 2 {
		even, sin := b.load(b.in(0)), b.scalar(roots, 2*k+1)
		odd := pair{b.times(sin, differences[0].re), b.times(sin, differences[0].im)}
		for j := range sums {
			b.addScaled(even, b.scalar(roots, 4*j+2*k), sums[j])
			if j > 0 {
				b.addScaled(odd, b.scalar(roots, 4*j+2*k+1), differences[j])
			}
		}
		up, down := b.plusI(even, odd), b.minusI(even, odd)
		b.out(k+1, up)
		b.out(radix-k-1, down)
	}
}

// largeOdd keeps the sums and differences in scratch, and loops.
func (b butterfly) largeOdd(scratch Mem) {
	b.fillScratch(scratch)
	roots, k := argument("roots"), GP64()
	MOVQ(U32(1), k)
	again, done := newLabel("outputs"), newLabel("done")
	Label(again)
	even, odd := b.twoOutputs(scratch, roots)
	for i := range even {
		opposite := argument("radix")
		SUBQ(k, opposite)
		b.outAt(opposite, b.minusI(even[i], odd[i]))
		b.outAt(k, b.plusI(even[i], odd[i]))
		INCQ(k)
		twice := GP64()
		LEAQ(Mem{Base: k, Index: k, Scale: 1}, twice)
		CMPQ(twice, argumentAddress("radix"))
		JGT(LabelRef(done))
	}
	JMP(LabelRef(again))
	Label(done)
}

// eachPair loops over j, with the places of its sum and its difference.
func (b butterfly) eachPair(scratch Mem, body func(sum, difference pair)) {
	at, left := GP64(), argument("radix")
	LEAQ(scratch.Offset(lineBytes), at)
	ANDQ(I8(-lineBytes), at)
	SHRQ(U8(1), left)
	place := func(i int) Mem { return Mem{Base: at, Disp: i * b.width} }
	repeatWith(left, left, func() {
		body(pair{place(0), place(1)}, pair{place(2), place(3)})
		ADDQ(U32(4*b.width), at)
	})
}

// fillScratch stores the sums and differences, and output 0.
func (b butterfly) fillScratch(scratch Mem) {
	total, up, down := b.load(b.in(0)), GP64(), argument("radix")
	MOVQ(b.src.re, up)
	IMULQ(b.srcStep, down)
	ADDQ(up, down)
	b.eachPair(scratch, func(sumPlace, differencePlace pair) {
		ADDQ(b.srcStep, up)
		SUBQ(b.srcStep, down)
		sum, difference := b.sumAndDifference(b.load(walk{re: up, im: b.src.im}.point()), b.load(walk{re: down, im: b.src.im}.point()))
		move(sumPlace, sum)
		move(differencePlace, difference)
		b.add(sum.re, total.re, total.re)
		b.add(sum.im, total.im, total.im)
	})
	b.out(0, total)
}

// twoOutputs sums for the next two values of k, which gives eight independent
// chains of multiply-adds. It advances roots.
func (b butterfly) twoOutputs(scratch Mem, roots Register) (even, odd [2]pair) {
	for i := range even {
		even[i], odd[i] = b.load(b.in(0)), pair{zero(b.vector()), zero(b.vector())}
	}
	b.eachPair(scratch, func(sumPlace, differencePlace pair) {
		sum, difference := b.load(sumPlace), b.load(differencePlace)
		for i := range even {
			b.addScaled(even[i], b.scalar(roots, 2*i), sum)
			b.addScaled(odd[i], b.scalar(roots, 2*i+1), difference)
		}
		ADDQ(U8(4*b.size), roots)
	})
	return even, odd
}

// outAt is out for an index above 0 that is known only at run time.
func (b butterfly) outAt(k Register, z pair) {
	at := GP64()
	if b.twiddles != nil {
		IMUL3Q(U8(2*b.size), k, at)
		ADDQ(b.twiddles, at)
		z = b.turn(z, func(part int) Op { return b.scalar(at, part-2) })
	}
	MOVQ(k, at)
	IMULQ(b.dstStep, at)
	ADDQ(b.dst.re, at)
	move(walk{re: at, im: b.dst.im}.point(), z)
}
