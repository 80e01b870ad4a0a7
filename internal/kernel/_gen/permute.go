package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// An odd spline of up to 16 cells a side fits one AVX-512 register for each
// power, so that a look-up is a permute. With two knots to an octave, the cell
// of |u| + 2 is the four bits from halfOctaveShift up.
const (
	halfOctaveShift = 22
	lanes           = lineBytes / 4
	// Each row has copies of its moments, with four sums for each cell on each side.
	copies, copyBytes = 4, 2 * 4 * lineBytes
	// xorMasked is the truth table of a ^ (b & c), for VPTERNLOGD.
	xorMasked = 0x78
)

func permuted() {
	avx512Shrink()
	avx512ShrinkBackward()
}

// A permuter holds the constants of a look-up and the table of the current row.
type permuter struct {
	sign, two, top, knotBits VecVirtual
	p                        [4]VecVirtual
}

func newPermuter() *permuter {
	m := &permuter{
		sign: constant(1 << 31), two: constant(math.Float32bits(2)), top: ZMM(),
		knotBits: constant(math.MaxUint32 &^ (1<<halfOctaveShift - 1)),
	}
	VBROADCASTSS(argumentAddress("last"), m.top)
	VADDPS(m.two, m.top, m.top)
	return m
}

func constant(bits uint32) VecVirtual {
	r, v := GP32(), ZMM()
	MOVL(U32(bits), r)
	VPBROADCASTD(r, v)
	return v
}

// eachRow emits body for each vector of each row, with that row's table loaded.
// The pointers move on by a row's stride.
func (m *permuter) eachRow(pointers []Register, body func(i Register), after func()) {
	tables, rows := argument("tables"), argument("rows")
	Label("row")
	for k := range m.p {
		m.p[k] = ZMM()
		VMOVUPS(Mem{Base: tables, Disp: k * lineBytes}, m.p[k])
	}
	loop(lanes, body)
	ADDQ(U32(len(m.p)*lineBytes), tables)
	for _, pointer := range pointers {
		ADDQ(argumentAddress("stride"), pointer)
	}
	after()
	DECQ(rows)
	JNZ(LabelRef("row"))
	end()
}

// lookUp returns the cubic of the cell of |u|, the distance d from its knot, and
// a vector with the cell in its lowest four bits.
func (m *permuter) lookUp(u VecVirtual) (p [4]VecVirtual, d, cell VecVirtual) {
	d, cell = ZMM(), ZMM()
	knot := ZMM()
	VANDNPS(u, m.sign, d)
	VADDPS(m.two, d, d)
	VMINPS(m.top, d, knot)
	VPSRLD(U8(halfOctaveShift), knot, cell)
	VANDPS(m.knotBits, knot, knot)
	VSUBPS(knot, d, d)
	for k := range p {
		p[k] = ZMM()
		VPERMPS(m.p[k], cell, p[k])
	}
	return p, d, cell
}

func avx512Shrink() {
	function("avx512Shrink", "func(c, tables *float32, rows, n, stride int, last float32)",
		"replaces each row of c by its own odd spline of it.")
	c, m := argument("c"), newPermuter()
	m.eachRow([]Register{c}, func(i Register) {
		u := ZMM()
		VMOVUPS(single.at(c, i), u)
		p, d, _ := m.lookUp(u)
		for k := 2; k >= 0; k-- {
			VFMADD213PS(p[k], d, p[3])
		}
		VPTERNLOGD(U8(xorMasked), m.sign, u, p[3])
		VMOVUPS(p[3], single.at(c, i))
	}, func() {})
}

func avx512ShrinkBackward() {
	function("avx512ShrinkBackward", "func(c, r, tables, sums, cells, terms *float32, rows, n, stride int, last float32)",
		"does as avx512Shrink, adds r·d⁰…r·d³ to four copies of each row's moments, and multiplies r by the slope.")
	c, r, m := argument("c"), argument("r"), newPermuter()
	cells, terms, sideBits := argument("cells"), argument("terms"), constant(2*lanes-1)
	sums := argument("sums")
	m.eachRow([]Register{c, r}, func(i Register) {
		u, moments := ZMM(), [4]VecVirtual{ZMM(), ZMM(), ZMM(), ZMM()}
		VMOVUPS(single.at(c, i), u)
		VMOVUPS(single.at(r, i), moments[0])
		p, d, cell := m.lookUp(u)
		Comment("Horner's rule, for the value in p[0] and the slope in p[3].")
		VFMADD231PS(p[3], d, p[2])
		VFMADD213PS(p[2], d, p[3])
		VFMADD231PS(p[2], d, p[1])
		VFMADD213PS(p[1], d, p[3])
		VFMADD231PS(p[1], d, p[0])
		VPTERNLOGD(U8(xorMasked), m.sign, u, p[0])
		VMOVUPS(p[0], single.at(c, i))
		VMULPS(moments[0], p[3], p[3])
		VMOVUPS(p[3], single.at(r, i))

		VPSRLD(U8(31), u, u)
		VPADDD(cell, cell, cell)
		VPTERNLOGD(U8(xorMasked), sideBits, cell, u)
		VPSLLD(U8(cellShift), u, u)
		VMOVDQU32(u, single.at(cells, i))
		for k := 1; k < len(moments); k++ {
			VMULPS(d, moments[k-1], moments[k])
		}
		at := GP64()
		LEAQ(Mem{Base: i, Index: i, Scale: 1}, at)
		for k, quads := range transpose(moments, ZMM) {
			VMOVUPS(quads, Mem{Base: terms, Index: at, Scale: 8, Disp: k * lineBytes})
		}
	}, func() {
		Comment("In a loop of their own, the additions know their places early.")
		cell, term, left := GP64(), GP64(), argument("n")
		MOVQ(cells, cell)
		MOVQ(terms, term)
		Label("scatter")
		for lane := range lanes {
			sum, offset := XMM(), GP64()
			MOVL(Mem{Base: cell, Disp: 4 * lane}, offset.As32())
			place := single.at(sums, offset).Offset(lane % copies * copyBytes)
			VMOVUPS(Mem{Base: term, Disp: lane%4*lineBytes + lane/4*16}, sum)
			VADDPS(place, sum, sum)
			VMOVUPS(sum, place)
		}
		ADDQ(U8(lineBytes), cell)
		ADDQ(U32(4*lineBytes), term)
		SUBQ(U8(lanes), left)
		JNZ(LabelRef("scatter"))
		ADDQ(U32(copies*copyBytes), sums)
	})
}
