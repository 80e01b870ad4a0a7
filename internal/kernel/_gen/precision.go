package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

const (
	lineBytes = 64
	ymmBytes  = 32
)

// A precision holds the instructions that differ between float32 and float64.
type precision struct {
	bits, size         int
	broadcast, fma     func(...Op)
	add, sub, mul, div func(...Op)
	sqrt               func(...Op)
	minimum, maximum   func(...Op)
	widen, storeNarrow func(from, to Op) // four elements to and from a YMM of float64
}

var precisions = []precision{
	{
		bits: 32, size: 4, broadcast: VBROADCASTSS, fma: VFMADD231PS,
		add: VADDPS, sub: VSUBPS, mul: VMULPS, div: VDIVPS, sqrt: VSQRTPS, minimum: VMINPS, maximum: VMAXPS,
		widen: func(from, to Op) { VCVTPS2PD(from, to) },
		storeNarrow: func(from, to Op) {
			narrow := from.(Vec).AsX()
			VCVTPD2PSY(from, narrow)
			VMOVUPS(narrow, to)
		},
	},
	{
		bits: 64, size: 8, broadcast: VBROADCASTSD, fma: VFMADD231PD,
		add: VADDPD, sub: VSUBPD, mul: VMULPD, div: VDIVPD, sqrt: VSQRTPD, minimum: VMINPD, maximum: VMAXPD,
		widen:       func(from, to Op) { VMOVUPD(from, to) },
		storeNarrow: func(from, to Op) { VMOVUPD(from, to) },
	},
}

// function starts a function that keeps none of its pointers.
func function(name, signature, doc string) {
	TEXT(name, NOSPLIT, signature)
	Pragma("noescape")
	Doc(name + " " + doc)
}

// end clears the upper halves of the vectors, which would slow Go's SSE code.
func end() {
	VZEROUPPER()
	RET()
}

func argument(name string) Register { return Load(Param(name), GP64()) }

// broadcastArgument fills a vector with a floating-point argument.
func (p precision) broadcastArgument(name string) VecVirtual {
	v := YMM()
	p.broadcast(argumentAddress(name), v)
	return v
}

func argumentAddress(name string) Mem {
	basic, err := Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return basic.Addr
}

func zero(v VecVirtual) VecVirtual {
	VXORPS(v, v, v)
	return v
}

// loop emits body for i = 0, step, … below the argument n, a positive multiple of step.
func loop(step int, body func(i Register)) {
	n, i := argument("n"), GP64()
	XORQ(i, i)
	Label("loop")
	body(i)
	ADDQ(U8(step), i)
	CMPQ(i, n)
	JLT(LabelRef("loop"))
}

func (p precision) at(base, i Register) Mem { return Mem{Base: base, Index: i, Scale: uint8(p.size)} }
