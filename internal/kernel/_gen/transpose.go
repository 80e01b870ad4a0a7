package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

const xmmBytes = 16

// transpose works on squares as wide as a vector.
func (s stripSet) transpose() {
	s.function("TransposeTiles", "dst, src "+walkType+", dstStep, srcStep, n int", "transposes both parts of n tiles.")
	dst, src := walkArgument("dst"), walkArgument("src")
	side := s.width / s.size
	repeat(argumentAddress("n"), func() {
		repeat(U32(2), func() {
			for top := 0; top < stripLanes; top += side {
				s.transposeBand(dst, src, top)
			}
			for _, w := range []walk{dst, src} { // to the other part, and back
				ADDQ(w.im, w.re)
				NEGQ(w.im)
			}
		})
		ADDQ(argumentAddress("dstStep"), dst.re)
		ADDQ(argumentAddress("srcStep"), src.re)
	})
	end()
}

// transposeBand takes the squares that start at point top of src to their lanes of dst.
func (s stripSet) transposeBand(dst, src walk, top int) {
	first, to := GP64(), GP64()
	MOVQ(U32(top), first)
	IMULQ(src.stride, first)
	ADDQ(src.re, first)
	MOVQ(dst.re, to)
	repeat(U32(s.partBytes()/s.width), func() {
		from, rows := GP64(), make([]Op, s.width/s.size)
		MOVQ(first, from)
		for i := range rows {
			rows[i] = s.vector()
			VMOVUPS(Mem{Base: from}, rows[i])
			ADDQ(src.stride, from)
		}
		s.transposeSquare(rows)
		for _, row := range rows {
			VMOVUPS(row, Mem{Base: to, Disp: top * s.size})
			ADDQ(dst.stride, to)
		}
		ADDQ(U8(s.width), first)
	})
}

// transposeSquare transposes within each 128 bits, and then those as wholes.
// Either is log₂ n perfect shuffles of n rows.
func (s stripSet) transposeSquare(rows []Op) {
	inner, outer := xmmBytes/s.size, s.width/xmmBytes
	for n := 1; n < inner; n *= 2 {
		old := append([]Op(nil), rows...)
		for i := 0; i < len(rows); i += 2 {
			at := i/inner*inner + i%inner/2
			rows[i] = s.apply(s.pick(VUNPCKLPS, VUNPCKLPD), old[at], old[at+inner/2])
			rows[i+1] = s.apply(s.pick(VUNPCKHPS, VUNPCKHPD), old[at], old[at+inner/2])
		}
	}
	for n := 1; n < outer; n *= 2 {
		old := append([]Op(nil), rows...)
		for i := range len(rows) / 2 {
			at := i/inner*2*inner + i%inner
			rows[i], rows[i+len(rows)/2] = s.unzip(old[at], old[at+inner])
		}
	}
}

// unzip returns the even and the odd 128-bit pieces of a followed by b.
func (s stripSet) unzip(a, b Op) (even, odd Op) {
	even, odd = s.vector(), s.vector()
	if s.width == ymmBytes {
		VPERM2F128(U8(0x20), b, a, even)
		VPERM2F128(U8(0x31), b, a, odd)
	} else {
		VSHUFF32X4(U8(0x88), b, a, even)
		VSHUFF32X4(U8(0xdd), b, a, odd)
	}
	return even, odd
}

// copyNarrow masks by 32-bit words, and touches no memory outside the masks.
func (s stripSet) copyNarrow(indices Mem) {
	s.function("CopyNarrow", "dst, src *byte, dstStride, srcStride, n int, dstWords, srcWords int32", "copies n rows, cut or filled with zeros.")
	dst, src := argument("dst"), argument("src")
	stored, loaded := s.masks(indices, "dstWords"), s.masks(indices, "srcWords")
	repeat(argumentAddress("n"), func() {
		for i := range stored {
			v, from, to := s.vector(), Mem{Base: src, Disp: i * s.width}, Mem{Base: dst, Disp: i * s.width}
			if s.width == ymmBytes {
				VMASKMOVPS(from, loaded[i], v)
				VMASKMOVPS(v, stored[i], to)
			} else {
				VMOVUPS_Z(from, loaded[i], v)
				VMOVUPS(v, stored[i], to)
			}
		}
		ADDQ(argumentAddress("dstStride"), dst)
		ADDQ(argumentAddress("srcStride"), src)
	})
	end()
}

// masks returns, for each vector of a row, a mask of the words below an argument.
func (s stripSet) masks(indices Mem, argument string) (masks []Register) {
	words := s.vector()
	VBROADCASTSS(argumentAddress(argument), words)
	for at := 0; at < s.partBytes(); at += s.width {
		var mask Register = K()
		if s.width == ymmBytes {
			mask = YMM()
		}
		VPCMPGTD(indices.Offset(at), words, mask)
		masks = append(masks, mask)
	}
	return masks
}
