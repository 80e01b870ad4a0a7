package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

const stageParameters = "dst, src " + walkType + ", twiddles, roots *byte, radix, groups, run int"

// A butterfly is where one small DFT reads and writes.
type butterfly struct {
	stripSet
	dst, src         walk
	dstStep, srcStep Register // between its points
	twiddles         Register // nil in the first group, where all are 1
}

func (s stripSet) stages() {
	bodies := []func(butterfly){
		2: butterfly.radix2, 3: func(b butterfly) { b.smallOdd(3) }, 4: butterfly.radix4,
		5: func(b butterfly) { b.smallOdd(5) }, 8: butterfly.radix8,
	}
	for radix, body := range bodies {
		if body != nil {
			s.function(fmt.Sprint("Radix", radix), stageParameters, "is a stageFunc.")
			s.stage(body)
		}
	}
	s.function("RadixOdd", stageParameters, "is a stageFunc.")
	Attributes(0) // its frame is too large for NOSPLIT
	scratch := AllocLocal(maxRadix/2*4*s.width + lineBytes)
	s.stage(func(b butterfly) { b.largeOdd(scratch) })
}

// stage emits the loops of kernel.Stage around a butterfly.
func (s stripSet) stage(body func(butterfly)) {
	b := butterfly{stripSet: s, dst: walkArgument("dst"), src: walkArgument("src"), dstStep: argument("run"), srcStep: argument("run")}
	IMULQ(b.dst.stride, b.dstStep)
	IMULQ(b.src.stride, b.srcStep)
	IMULQ(argumentAddress("groups"), b.srcStep)
	left := AllocLocal(8)
	group := func() {
		repeatWith(left, argument("run"), func() { s.eachVector(func() { body(b) }, b.dst, b.src) })
	}
	group()

	b.twiddles = argument("twiddles")
	Label("group")
	DECQ(argumentAddress("groups"))
	JZ(LabelRef("done"))
	skip := argument("radix")
	DECQ(skip)
	LEAQ(s.at(b.twiddles, skip), b.twiddles)
	LEAQ(s.at(b.twiddles, skip), b.twiddles)
	IMULQ(b.dstStep, skip)
	ADDQ(skip, b.dst.re)
	group()
	JMP(LabelRef("group"))
	Label("done")
	end()
}

// in returns input j, in memory.
func (b butterfly) in(j int) pair { return b.src.ahead(j, b.srcStep).point() }

// out stores output k.
func (b butterfly) out(k int, z pair) {
	if k > 0 && b.twiddles != nil {
		z = b.turn(z, func(part int) Op { return b.scalar(b.twiddles, 2*(k-1)+part) })
	}
	move(b.dst.ahead(k, b.dstStep).point(), z)
}

// minusI returns x − iy, and plusI returns x + iy.
func (s stripSet) minusI(x, y pair) pair { return pair{s.plus(x.re, y.im), s.minus(x.im, y.re)} }
func (s stripSet) plusI(x, y pair) pair  { return pair{s.minus(x.re, y.im), s.plus(x.im, y.re)} }

func (s stripSet) sumAndDifference(x, y pair) (sum, difference pair) {
	return s.sum(x, y), s.difference(x, y)
}

func (b butterfly) radix2() {
	sum, difference := b.sumAndDifference(b.load(b.in(0)), b.load(b.in(1)))
	b.out(0, sum)
	b.out(1, difference)
}

func (b butterfly) radix4() {
	b.fourPoints(func(j int) pair { return b.load(b.in(j)) }, 0, 1)
}

// fourPoints stores the DFT of x as the outputs first, first + step and so on.
func (b butterfly) fourPoints(x func(j int) pair, first, step int) {
	even, evenDifference := b.sumAndDifference(x(0), x(2))
	odd, oddDifference := b.sumAndDifference(x(1), x(3))
	sum, difference := b.sumAndDifference(even, odd)
	b.out(first, sum)
	b.out(first+2*step, difference)
	b.out(first+step, b.minusI(evenDifference, oddDifference))
	b.out(first+3*step, b.plusI(evenDifference, oddDifference))
}

// radix8 is two DFTs of four points: of xⱼ + xⱼ₊₄ for the even outputs, and of
// ω(8)ʲ·(xⱼ − xⱼ₊₄) for the odd. AVX2 has too few registers to keep x for both.
func (b butterfly) radix8() {
	var kept [8]pair
	x := func(j int) pair {
		if kept[j].re == nil || b.width == ymmBytes {
			kept[j] = b.load(b.in(j))
		}
		return kept[j]
	}
	b.fourPoints(func(j int) pair { return b.sum(x(j), x(j+4)) }, 0, 2)
	roots := argument("roots")
	b.fourPoints(func(j int) pair {
		u, v := x(j), x(j+4)
		if j == 2 {
			return pair{b.minus(u.im, v.im), b.minus(v.re, u.re)}
		}
		d := b.difference(u, v)
		if j == 0 {
			return d
		}
		sum, difference, cos := b.plus(d.re, d.im), b.minus(d.im, d.re), b.scalar(roots, 0)
		if j == 1 {
			return pair{b.times(cos, sum), b.times(cos, difference)}
		}
		return pair{b.times(cos, difference), b.times(b.scalar(roots, 1), sum)}
	}, 1, 2)
}
