package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// These kernels wait for memory, so AVX2 serves the AVX-512 path as well.
func elementwise(p precision) {
	axpby(p)
	times(p)
	reciprocal(p)
	magnitudes(p)
	soft(p)
	for _, to := range precisions {
		convert(p, to)
	}
	reduction(p, "dot", "x", "y")
	reduction(p, "sum", "x")
}

func (p precision) name(stem string) string { return fmt.Sprintf("%sF%d", stem, p.bits) }

// mapVectors stores at dst what f makes of each vector of x, in place.
func (p precision) mapVectors(f func(v VecVirtual, i Register)) {
	dst, x := argument("dst"), argument("x")
	loop(ymmBytes/p.size, func(i Register) {
		v := YMM()
		VMOVUPS(p.at(x, i), v)
		f(v, i)
		VMOVUPS(v, p.at(dst, i))
	})
	end()
}

// axpby does not fuse, so that it rounds as the Go loop for the tail does.
func axpby(p precision) {
	function(p.name("axpby"), fmt.Sprintf("func(dst, x, y *byte, n int, a, b float%d)", p.bits), "sets dst = a·x + b·y.")
	y, a, b := argument("y"), p.broadcastArgument("a"), p.broadcastArgument("b")
	p.mapVectors(func(v VecVirtual, i Register) {
		term := YMM()
		p.mul(a, v, v)
		p.mul(p.at(y, i), b, term)
		p.add(term, v, v)
	})
}

func times(p precision) {
	function(p.name("times"), "func(dst, x, y *byte, n int)", "sets dst = x·y.")
	y := argument("y")
	p.mapVectors(func(v VecVirtual, i Register) { p.mul(p.at(y, i), v, v) })
}

func reciprocal(p precision) {
	function(p.name("reciprocal"), fmt.Sprintf("func(dst, x *byte, n int, one, offset float%d)", p.bits), "sets dst = one/(x + offset).")
	one, offset := p.broadcastArgument("one"), p.broadcastArgument("offset")
	p.mapVectors(func(v VecVirtual, _ Register) {
		p.add(offset, v, v)
		p.div(v, one, v)
	})
}

// magnitudes keeps a NaN, which the maximum takes from its first operand here.
func magnitudes(p precision) {
	function(p.name("magnitudes"), fmt.Sprintf("func(dst, x, y *byte, n int, floor float%d)", p.bits), "sets dst = max(√(x² + y²), floor).")
	y, floor := argument("y"), p.broadcastArgument("floor")
	p.mapVectors(func(v VecVirtual, i Register) {
		term := YMM()
		VMOVUPS(p.at(y, i), term)
		p.mul(term, term, term)
		p.mul(v, v, v)
		p.add(term, v, v)
		p.sqrt(v, v)
		p.maximum(v, floor, v)
	})
}

func soft(p precision) {
	function(p.name("soft"), fmt.Sprintf("func(dst, x *byte, n int, low, high float%d)", p.bits), "sets dst = x − clip(x, low, high).")
	low, high := p.broadcastArgument("low"), p.broadcastArgument("high")
	p.mapVectors(func(v VecVirtual, _ Register) {
		clipped := YMM()
		p.minimum(high, v, clipped)
		p.maximum(low, clipped, clipped)
		p.sub(clipped, v, v)
	})
}

func convert(from, to precision) {
	function(to.name(from.name("convert")+"To"), "func(dst, x *byte, n int, scale float64)", "sets dst = scale·x.")
	dst, x, scale := argument("dst"), argument("x"), precisions[1].broadcastArgument("scale")
	loop(4, func(i Register) {
		v := YMM()
		from.widen(from.at(x, i), v)
		VMULPD(scale, v, v)
		to.storeNarrow(v, to.at(dst, i))
	})
	end()
}

// reduction sums one input, or the product of two, in sixteen float64 lanes.
func reduction(p precision, stem string, inputs ...string) {
	list := inputs[0]
	if len(inputs) == 2 {
		list += ", " + inputs[1]
	}
	function(p.name(stem), "func("+list+" *byte, n int) float64", "adds n terms in float64.")
	var bases []Register
	for _, name := range inputs {
		bases = append(bases, argument(name))
	}
	sums := []VecVirtual{zero(YMM()), zero(YMM()), zero(YMM()), zero(YMM())}
	loop(16, func(i Register) {
		for j, sum := range sums {
			var terms []Op
			for _, base := range bases {
				v := YMM()
				p.widen(p.at(base, i).Offset(4*j*p.size), v)
				terms = append(terms, v)
			}
			if len(terms) == 2 {
				VFMADD231PD(terms[0], terms[1], sum)
			} else {
				VADDPD(terms[0], sum, sum)
			}
		}
	})
	VADDPD(sums[1], sums[0], sums[0])
	VADDPD(sums[3], sums[2], sums[2])
	VADDPD(sums[2], sums[0], sums[0])
	returnTotal(sums[0])
}

// returnTotal ends a function with the sum of four float64 lanes as its result.
func returnTotal(v VecVirtual) {
	total := XMM()
	VEXTRACTF128(U8(1), v, total)
	VADDPD(v.AsX(), total, total)
	VHADDPD(total, total, total)
	VZEROUPPER()
	Store(total, ReturnIndex(0))
	RET()
}

// correlate computes eight vectors of outputs at a time.
func correlate(p precision) {
	function(p.name("correlate"), "func(dst, x, taps *byte, n, count int)", "sets dst[i] = Σₖ taps[k]·x[i+k] for k below count.")
	dst, x, taps, count := argument("dst"), argument("x"), argument("taps"), argument("count")
	const vectors = 8
	loop(vectors*ymmBytes/p.size, func(i Register) {
		var sums []VecVirtual
		for range vectors {
			sums = append(sums, zero(YMM()))
		}
		k, window, tap := GP64(), GP64(), YMM()
		XORQ(k, k)
		LEAQ(p.at(x, i), window)
		Label("tap")
		p.broadcast(p.at(taps, k), tap)
		for j, sum := range sums {
			p.fma(Mem{Base: window, Disp: j * ymmBytes}, tap, sum)
		}
		ADDQ(U8(p.size), window)
		INCQ(k)
		CMPQ(k, count)
		JLT(LabelRef("tap"))
		for j, sum := range sums {
			VMOVUPS(sum, p.at(dst, i).Offset(j*ymmBytes))
		}
	})
	end()
}
