package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

const (
	stripLanes = 16
	walkType   = "struct{re *byte; im, stride int}"
)

// A stripSet is the FFT's kernels for one vector width and precision.
type stripSet struct {
	precision
	isa    string
	width  int // of a vector, in bytes
	vector func() VecVirtual
}

func fourier() {
	indices := GLOBL("wordIndices", RODATA|NOPTR)
	for i := range 2 * stripLanes {
		DATA(4*i, U32(i))
	}
	for _, p := range precisions {
		for _, s := range []stripSet{{p, "avx512", lineBytes, ZMM}, {p, "avx2", ymmBytes, YMM}} {
			s.stages()
			s.multiply()
			s.untangle()
			s.transpose()
			s.copyNarrow(indices)
		}
	}
}

func (s stripSet) function(stem, parameters, doc string) {
	function(s.name(s.isa+stem), "func("+parameters+")", doc)
}

// partBytes is the size of the real or the imaginary part of a point.
func (s stripSet) partBytes() int { return stripLanes * s.size }

// A walk is a pointer into a strip. Its stride stays in memory, to spare a register.
type walk struct {
	re, im Register
	stride Mem
}

func walkArgument(name string) walk {
	stride, err := Param(name).Field("stride").Resolve()
	if err != nil {
		panic(err)
	}
	return walk{Load(Param(name).Field("re"), GP64()), Load(Param(name).Field("im"), GP64()), stride.Addr}
}

// A pair is the real and the imaginary parts of some lanes of a point.
type pair struct{ re, im Op }

func (w walk) point() pair {
	return pair{Mem{Base: w.re}, Mem{Base: w.re, Index: w.im, Scale: 1}}
}

// ahead returns the walk that starts count·step bytes later.
func (w walk) ahead(count int, step Register) walk {
	if count == 0 {
		return w
	}
	re := GP64()
	if count <= 8 && 8%count == 0 {
		LEAQ(Mem{Base: w.re, Index: step, Scale: uint8(count)}, re)
	} else {
		IMUL3Q(U8(count), step, re)
		ADDQ(w.re, re)
	}
	return walk{re, w.im, w.stride}
}

var labels int

func newLabel(stem string) string {
	labels++
	return fmt.Sprint(stem, labels)
}

// repeat emits a loop that runs body count times, which must be at least once.
func repeat(count Op, body func()) { repeatWith(GP64(), count, body) }

// repeatWith counts in a given register or local variable.
func repeatWith(left, count Op, body func()) {
	MOVQ(count, left)
	label := newLabel("again")
	Label(label)
	body()
	DECQ(left)
	JNZ(LabelRef(label))
}

// eachVector emits body for each vector of a point, and then takes the walks to
// their next points.
func (s stripSet) eachVector(body func(), walks ...walk) {
	if s.partBytes() == s.width {
		body()
	} else {
		repeat(U32(s.partBytes()/s.width), func() {
			body()
			for _, w := range walks {
				ADDQ(U8(s.width), w.re)
			}
		})
		for _, w := range walks {
			SUBQ(U32(s.partBytes()), w.re)
		}
	}
	for _, w := range walks {
		ADDQ(w.stride, w.re)
	}
}

// The arithmetic below returns new registers. Only b may be in memory.

func (s stripSet) apply(instruction func(...Op), a, b Op) Op {
	v := s.vector()
	instruction(b, a, v)
	return v
}

func (s stripSet) plus(a, b Op) Op  { return s.apply(s.add, a, b) }
func (s stripSet) minus(a, b Op) Op { return s.apply(s.sub, a, b) }
func (s stripSet) times(a, b Op) Op { return s.apply(s.mul, a, b) }

func (s stripSet) sum(a, b pair) pair { return pair{s.plus(a.re, b.re), s.plus(a.im, b.im)} }

func (s stripSet) difference(a, b pair) pair { return pair{s.minus(a.re, b.re), s.minus(a.im, b.im)} }

func (s stripSet) load(from pair) pair {
	z := pair{s.vector(), s.vector()}
	move(z, from)
	return z
}

func move(to, from pair) {
	VMOVUPS(from.re, to.re)
	VMOVUPS(from.im, to.im)
}

// scalar fills a vector with element i of a table.
func (s stripSet) scalar(table Register, i int) Op {
	v := s.vector()
	s.broadcast(Mem{Base: table, Disp: i * s.size}, v)
	return v
}

// turn returns z·w. It fetches the parts of w in turn, so they share a register.
func (s stripSet) turn(z pair, w func(part int) Op) pair {
	re := w(0)
	product := pair{s.times(z.re, re), s.times(z.im, re)}
	im := w(1)
	s.pick(VFNMADD231PS, VFNMADD231PD)(im, z.im, product.re)
	s.fma(im, z.re, product.im)
	return product
}

func (s stripSet) pick(single, double func(...Op)) func(...Op) {
	if s.bits == 32 {
		return single
	}
	return double
}

func (s stripSet) multiply() {
	s.function("MultiplyStrips", "dst, x, y "+walkType+", n int", "sets n points of dst to x·y.")
	dst, x, y := walkArgument("dst"), walkArgument("x"), walkArgument("y")
	repeat(argumentAddress("n"), func() {
		s.eachVector(func() {
			w := s.load(y.point())
			move(dst.point(), s.turn(s.load(x.point()), func(part int) Op { return []Op{w.re, w.im}[part] }))
		}, dst, x, y)
	})
	end()
}

func (s stripSet) untangle() {
	s.function("Untangle", "a, b, z, m "+walkType+", weights *byte, n int", "sets a = w·(z + conj m) and b = −iw·(z − conj m).")
	a, b, z, m, weights := walkArgument("a"), walkArgument("b"), walkArgument("z"), walkArgument("m"), argument("weights")
	repeat(argumentAddress("n"), func() {
		w := s.scalar(weights, 0)
		s.eachVector(func() {
			u, v := s.load(z.point()), s.load(m.point())
			move(a.point(), pair{s.times(w, s.plus(u.re, v.re)), s.times(w, s.minus(u.im, v.im))})
			move(b.point(), pair{s.times(w, s.plus(u.im, v.im)), s.times(w, s.minus(v.re, u.re))})
		}, a, b, z, m)
		ADDQ(U8(s.size), weights)
	})
	end()
}
