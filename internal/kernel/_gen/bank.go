package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// The products of a filter bank, in float32. They read the signal in place, at
// the offset of each tap, so no matrix of windows is ever formed.

const (
	mixSignature   = "func(dst, src, w, mask *byte, offsets *int, terms, n, dstStride, wStride int)"
	outerSignature = "func(sums, a, b *byte, offsets *int, n, groups, aStride, sumsStride int)"
	// mixWidth is the number of vectors across a mix tile, and outerRows the
	// number of filters in an outer tile.
	mixWidth, outerRows = 3, 4
)

// An instructionSet gives the largest tiles that fit in its registers.
type instructionSet struct {
	name               string
	bytes              int
	vector             func() VecVirtual
	mixRows, outerTaps int
}

func bank() {
	for _, set := range []instructionSet{{"avx512", lineBytes, ZMM, 8, 6}, {"avx2", ymmBytes, YMM, 4, 3}} {
		for rows := 1; rows <= set.mixRows; rows++ {
			set.mix(rows)
		}
		for taps := 1; taps <= set.outerTaps; taps++ {
			set.outer(taps)
		}
	}
}

func (set instructionSet) zeros(rows, cols int) [][]VecVirtual {
	sums := make([][]VecVirtual, rows)
	for i := range sums {
		for range cols {
			sums[i] = append(sums[i], zero(set.vector()))
		}
	}
	return sums
}

func (set instructionSet) load(from Mem) VecVirtual {
	v := set.vector()
	VMOVUPS(from, v)
	return v
}

func (set instructionSet) mix(rows int) {
	function(fmt.Sprintf("%sMix%d", set.name, rows), mixSignature, "is a mixFunc.")
	src, offsets, terms, at := argument("src"), argument("offsets"), argument("terms"), GP64()
	XORQ(at, at)
	Label("run")
	sums, w, term := set.zeros(rows, mixWidth), newStreams("w", "wStride", rows), GP64()
	XORQ(term, term)
	Label("term")
	offset := GP64()
	MOVQ(Mem{Base: offsets, Index: term, Scale: 8}, offset)
	var line [mixWidth]VecVirtual
	for j := range line {
		line[j] = set.load(single.at(src, offset).Offset(j * set.bytes))
	}
	for i, row := range sums {
		factor := set.vector()
		VBROADCASTSS(w.at(i), factor)
		for j, sum := range row {
			VFMADD231PS(line[j], factor, sum)
		}
	}
	w.advance(single.size)
	INCQ(term)
	CMPQ(term, terms)
	JLT(LabelRef("term"))

	dst, stride, mask := argument("dst"), argument("dstStride"), argument("mask")
	store := func(finish func(j int, sum VecVirtual, place Mem)) {
		for _, row := range sums {
			for j, sum := range row {
				finish(j, sum, single.at(dst, at).Offset(j*set.bytes))
				VMOVUPS(sum, single.at(dst, at).Offset(j*set.bytes))
			}
			ADDQ(stride, dst)
		}
	}
	TESTQ(mask, mask)
	JZ(LabelRef("add"))
	for j := range line {
		line[j] = set.load(single.at(mask, at).Offset(j * set.bytes))
	}
	store(func(j int, sum VecVirtual, _ Mem) { VMULPS(line[j], sum, sum) })
	JMP(LabelRef("next"))
	Label("add")
	Comment("One row after another, since they may overlap.")
	store(func(_ int, sum VecVirtual, place Mem) { VADDPS(place, sum, sum) })

	Label("next")
	ADDQ(U32(mixWidth*set.bytes), src)
	ADDQ(U8(mixWidth*set.bytes/single.size), at)
	CMPQ(at, argumentAddress("n"))
	JLT(LabelRef("run"))
	end()
}

func (set instructionSet) outer(taps int) {
	function(fmt.Sprintf("%sOuter%d", set.name, taps), outerSignature, "is an outerFunc.")
	b, offsets := argument("b"), argument("offsets")
	shifted := make([]Register, taps)
	for j := range shifted {
		shifted[j] = GP64()
		MOVQ(Mem{Base: offsets, Disp: 8 * j}, shifted[j])
		LEAQ(single.at(b, shifted[j]), shifted[j])
	}
	a, place, groups := newStreams("a", "aStride", outerRows), argument("sums"), argument("groups")
	Label("group")
	sums, at := set.zeros(taps, outerRows), GP64()
	XORQ(at, at)
	Label("sample")
	line := make([]VecVirtual, taps)
	for j := range line {
		line[j] = set.load(single.at(shifted[j], at))
	}
	for k := range outerRows {
		factor := set.load(a.at(k))
		for j := range line {
			VFMADD231PS(line[j], factor, sums[j][k])
		}
	}
	a.advance(set.bytes)
	ADDQ(U8(set.bytes/single.size), at)
	CMPQ(at, argumentAddress("n"))
	JLT(LabelRef("sample"))

	for j, four := range sums {
		total := set.interleavedTotals(four)
		VADDPS(Mem{Base: place, Disp: j * lineBytes}, total, total)
		VMOVUPS(total, Mem{Base: place, Disp: j * lineBytes})
	}
	ADDQ(argumentAddress("sumsStride"), place)
	NEGQ(at)
	LEAQ(single.at(a.bases[0], at), a.bases[0])
	LEAQ(Mem{Base: a.bases[0], Index: a.stride, Scale: outerRows}, a.bases[0])
	DECQ(groups)
	JNZ(LabelRef("group"))
	end()
}

// interleavedTotals returns a vector in which element k of each 128 bits is the
// total of those 128 bits of v[k].
func (set instructionSet) interleavedTotals(v []VecVirtual) VecVirtual {
	merge := func(low, high func(...Op), x, y VecVirtual) VecVirtual {
		spare := set.vector()
		low(y, x, spare)
		high(y, x, x)
		VADDPS(spare, x, x)
		return x
	}
	return merge(VUNPCKLPD, VUNPCKHPD, merge(VUNPCKLPS, VUNPCKHPS, v[0], v[1]), merge(VUNPCKLPS, VUNPCKHPS, v[2], v[3]))
}
