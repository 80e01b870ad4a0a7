package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// A shape is a tile's number of rows, and of panels one cache line wide.
type shape struct{ rows, panels int }

// The widest tile of each height has at least eight vectors of sums, which is
// what two multipliers with a latency of four cycles need.
var (
	avx512Shapes = []shape{{8, 2}, {8, 1}, {4, 4}, {4, 2}, {4, 1}, {2, 4}, {2, 2}, {2, 1}, {1, 8}, {1, 4}, {1, 2}, {1, 1}}
	avx2Shapes   = []shape{{6, 1}, {4, 1}, {2, 2}, {2, 1}, {1, 4}, {1, 2}, {1, 1}}
)

const (
	tileSignature = "func(dst, x, w, c *byte, depth, dstStride, xStride, panelStride, cStride, ahead int)"
	// nearBytes is how far ahead a tile pulls its own panels into the first-level cache.
	nearBytes = 8 * lineBytes
)

func (s shape) name(set string, p precision) string {
	return fmt.Sprintf("%sTile%dx%dF%d", set, s.rows, s.panels, p.bits)
}

func matrixTiles(p precision) {
	for _, s := range avx512Shapes {
		matrixTile(s.name("avx512", p), p, s, lineBytes, ZMM)
	}
	for _, s := range avx2Shapes {
		matrixTile(s.name("avx2", p), p, s, ymmBytes, YMM)
	}
}

func matrixTile(name string, p precision, s shape, vectorBytes int, vector func() VecVirtual) {
	function(name, tileSignature, "is a tileFunc.")
	width := s.panels * lineBytes / vectorBytes
	sums := make([][]VecVirtual, s.rows)
	for i := range sums {
		for range width {
			sums[i] = append(sums[i], zero(vector()))
		}
	}
	// eachSum visits the sums with their places in the block at base.
	eachSum := func(base, stride Register, visit func(sum VecVirtual, place Mem)) {
		for _, row := range sums {
			for j, sum := range row {
				visit(sum, Mem{Base: base, Disp: j * vectorBytes})
			}
			ADDQ(stride, base)
		}
	}

	c := argument("c")
	TESTQ(c, c)
	JZ(LabelRef("start"))
	eachSum(c, argument("cStride"), func(sum VecVirtual, place Mem) { VMOVUPS(place, sum) })

	Label("start")
	x, w := newStreams("x", "xStride", s.rows), newStreams("w", "panelStride", s.panels)
	depth, ahead := argument("depth"), argument("ahead")
	Label("loop")
	line := make([]Op, width)
	for j := range line {
		line[j] = w.at(j * vectorBytes / lineBytes).Offset(j * vectorBytes % lineBytes)
		if s.rows > 1 {
			held := vector()
			VMOVUPS(line[j], held)
			line[j] = held
		}
	}
	// Lower tiles wait for loads, not multiplications, and gain nothing from more.
	if s.rows >= 4 {
		for j := range s.panels {
			PREFETCHT0(w.at(j).Offset(nearBytes))
		}
		PREFETCHT1(Mem{Base: w.bases[0], Index: ahead, Scale: 1})
	}
	for i, row := range sums {
		factor := vector()
		p.broadcast(x.at(i), factor)
		for j, sum := range row {
			p.fma(line[j], factor, sum)
		}
	}
	x.advance(p.size)
	w.advance(lineBytes)
	DECQ(depth)
	JNZ(LabelRef("loop"))

	eachSum(argument("dst"), argument("dstStride"), func(sum VecVirtual, place Mem) { VMOVUPS(sum, place) })
	end()
}

// streams addresses evenly spaced sequences with one pointer for every four.
type streams struct {
	bases          []Register
	stride, triple Register
}

func newStreams(base, stride string, count int) streams {
	s := streams{bases: []Register{argument(base)}}
	if count > 1 {
		s.stride = argument(stride)
	}
	if count > 3 {
		s.triple = GP64()
		LEAQ(Mem{Base: s.stride, Index: s.stride, Scale: 2}, s.triple)
	}
	if count > 4 {
		s.bases = append(s.bases, GP64())
		LEAQ(Mem{Base: s.bases[0], Index: s.stride, Scale: 4}, s.bases[1])
	}
	return s
}

func (s streams) at(i int) Mem {
	switch base := s.bases[i/4]; i % 4 {
	case 0:
		return Mem{Base: base}
	case 3:
		return Mem{Base: base, Index: s.triple, Scale: 1}
	default:
		return Mem{Base: base, Index: s.stride, Scale: uint8(i % 4)}
	}
}

func (s streams) advance(bytes int) {
	for _, base := range s.bases {
		ADDQ(U8(bytes), base)
	}
}
