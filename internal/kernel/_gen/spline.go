package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// The spline kernels are for float32. One finds the cells and the others use
// them: short loops overlap better than one long chain of dependent steps.
// They are bound by 128-bit loads, so AVX2 serves the AVX-512 path as well.
var single = precisions[0]

const (
	cellShift = 2    // a cell is 1<<cellShift elements
	notLess   = 0x15 // predicate of VCMPPS; true for NaN, and quiet
)

func spline() {
	locateCells()
	evalCells()
	sumSlopes()
	scaleBySlopes()
	addMoments()
}

func locateCells() {
	function("locateCells", "func(cells *uint32, d, z *float32, n int, scale, octave, last float32, shift uint32)",
		"stores the offset of the cell of scale·z, and its distance d from the knot.")
	cells, d, z := argument("cells"), argument("d"), argument("z")
	scale, octave := single.broadcastArgument("scale"), single.broadcastArgument("octave")
	last, shift := single.broadcastArgument("last"), single.broadcastArgument("shift")
	magnitude, knotBits := magnitudeMask(), allOnes()
	VPSLLVD(shift, knotBits, knotBits)
	loop(8, func(i Register) {
		v, a, u, cell := YMM(), YMM(), YMM(), YMM()
		VMULPS(single.at(z, i), scale, v)
		VANDPS(magnitude, v, a)
		Comment("The minimum is last where a is NaN, which keeps the cell in the table.")
		VMINPS(last, a, u)
		VADDPS(octave, u, u)
		VPSUBD(octave, u, cell)
		VPSRLVD(shift, cell, cell)
		VPADDD(cell, cell, cell)
		VPSRLD(U8(31), v, v)
		VPADDD(v, cell, cell)
		VPSLLD(U8(cellShift), cell, cell)
		VMOVDQU(cell, single.at(cells, i))
		VANDPS(knotBits, u, u)
		VSUBPS(octave, u, u)
		VSUBPS(u, a, a)
		VMOVUPS(a, single.at(d, i))
	})
	end()
}

func evalCells() {
	function("evalCells", "func(x, cubics *float32, cells *uint32, d *float32, n int, tau, tiny float32)",
		"sets x to tau times the value of each cell's cubic.")
	x, t, flush := argument("x"), loadTable(), flusher()
	tau := single.broadcastArgument("tau")
	loop(8, func(i Register) {
		p, d := t.gather(i)
		for k := 2; k >= 0; k-- {
			VFMADD213PS(p[k], d, p[3])
		}
		VMULPS(tau, p[3], p[3])
		VMOVUPS(flush(p[3]), single.at(x, i))
	})
	end()
}

func sumSlopes() {
	function("sumSlopes", "func(cubics *float32, cells *uint32, d *float32, n int) float64",
		"returns the sum of the slopes, per step.")
	t, sum := loadTable(), zero(YMM())
	loop(8, func(i Register) { VADDPS(t.slope(i), sum, sum) })
	low, high := YMM(), YMM()
	VEXTRACTF128(U8(1), sum, high.AsX())
	VCVTPS2PD(high.AsX(), high)
	VCVTPS2PD(sum.AsX(), low)
	VADDPD(high, low, low)
	returnTotal(low)
}

func scaleBySlopes() {
	function("scaleBySlopes", "func(r, cubics *float32, cells *uint32, d *float32, n int, perStep, tiny float32)",
		"multiplies r by the slope of each cell's cubic.")
	r, t, flush := argument("r"), loadTable(), flusher()
	perStep := single.broadcastArgument("perStep")
	loop(8, func(i Register) {
		slope := t.slope(i)
		VMULPS(perStep, slope, slope)
		VMULPS(single.at(r, i), slope, slope)
		VMOVUPS(flush(slope), single.at(r, i))
	})
	end()
}

func addMoments() {
	function("addMoments", "func(sums, r *float32, cells *uint32, d *float32, n, stride int)",
		"adds r·d⁰…r·d³ to each cell, in four copies stride bytes apart.")
	r, cells, d, stride := argument("r"), argument("cells"), argument("d"), argument("stride")
	copies := []Register{argument("sums"), GP64(), GP64(), GP64()}
	for j := 1; j < len(copies); j++ {
		LEAQ(Mem{Base: copies[j-1], Index: stride, Scale: 1}, copies[j])
	}
	loop(8, func(i Register) {
		moments := [4]VecVirtual{YMM(), YMM(), YMM(), YMM()}
		VMOVUPS(single.at(r, i), moments[0])
		for k := 1; k < len(moments); k++ {
			VMULPS(single.at(d, i), moments[k-1], moments[k])
		}
		pairs := transpose(moments, YMM)
		for lane := range 8 {
			term, sum := pairs[lane%4], XMM()
			if lane >= 4 {
				VEXTRACTF128(U8(1), term, term.AsX())
			}
			place := cellOf(copies[lane%4], cells, i, lane)
			VADDPS(place, term.AsX(), sum)
			VMOVUPS(sum, place)
		}
	})
	end()
}

// A table holds the arguments that name the cubics and the places in them.
type table struct{ cubics, cells, d Register }

func loadTable() table { return table{argument("cubics"), argument("cells"), argument("d")} }

// gather returns p₀…p₃ and d for the eight elements from i. Plain loads and a
// transpose beat four gather instructions.
func (t table) gather(i Register) (p [4]VecVirtual, d VecVirtual) {
	for lane := range p {
		p[lane] = YMM()
		VMOVUPS(cellOf(t.cubics, t.cells, i, lane), p[lane].AsX())
		VINSERTF128(U8(1), cellOf(t.cubics, t.cells, i, lane+4), p[lane], p[lane])
	}
	d = YMM()
	VMOVUPS(single.at(t.d, i), d)
	return transpose(p, YMM), d
}

// slope returns ±(p₁ + 2p₂d + 3p₃d²), negative in odd cells.
func (t table) slope(i Register) VecVirtual {
	p, d := t.gather(i)
	Comment("Horner's rule, twice.")
	VFMADD231PS(p[3], d, p[2])
	VFMADD231PS(p[2], d, p[1])
	VFMADD231PS(p[3], d, p[2])
	VFMADD231PS(p[2], d, p[1])
	sign := YMM()
	VMOVDQU(single.at(t.cells, i), sign)
	VPSLLD(U8(31-cellShift), sign, sign)
	VXORPS(sign, p[1], p[1])
	return p[1]
}

// cellOf returns the place in the table at base of element i+lane.
func cellOf(base, cells, i Register, lane int) Mem {
	offset := GP64()
	MOVL(single.at(cells, i).Offset(4*lane), offset.As32())
	return single.at(base, offset)
}

// transpose transposes the 4×4 matrix in each 128 bits of four vectors.
func transpose(v [4]VecVirtual, vector func() VecVirtual) (out [4]VecVirtual) {
	for half, interleave := range []func(...Op){VUNPCKLPS, VUNPCKHPS} {
		first, second := vector(), vector()
		interleave(v[1], v[0], first)
		interleave(v[3], v[2], second)
		out[2*half], out[2*half+1] = vector(), vector()
		VSHUFPS(U8(0x44), second, first, out[2*half])
		VSHUFPS(U8(0xee), second, first, out[2*half+1])
	}
	return out
}

// flusher returns an emitter that zeroes lanes smaller than the argument tiny.
func flusher() func(VecVirtual) VecVirtual {
	magnitude, tiny := magnitudeMask(), single.broadcastArgument("tiny")
	return func(v VecVirtual) VecVirtual {
		keep := YMM()
		VANDPS(magnitude, v, keep)
		VCMPPS(U8(notLess), tiny, keep, keep)
		VANDPS(keep, v, v)
		return v
	}
}

func allOnes() VecVirtual {
	v := zero(YMM())
	VPCMPEQD(v, v, v)
	return v
}

func magnitudeMask() VecVirtual {
	v := allOnes()
	VPSRLD(U8(1), v, v)
	return v
}
