// Package kernel holds the arithmetic that nearly all time is spent in: matrix
// products, spline tables, short filters and elementwise operations. Each has a
// portable form, and vector forms that are chosen at start-up (see Path).
//
// On one path a signal's result never depends on the other signals of its block
// or on the number of cores. Paths differ from each other by rounding.
// Mismatched shapes are a programmer's mistake and panic.
package kernel

import (
	"unsafe"

	"github.com/splista/splista/internal/memory"
)

// Float is the precision that a kernel works in.
type Float interface{ float32 | float64 }

// lineBytes is the size of a cache line and of the widest vector.
const lineBytes = 64

const errShape = "kernel: shapes do not match"

// Block is a matrix with one signal a row: element (i, j) is Data[i*Stride+j].
type Block[T Float] struct {
	Rows, Cols, Stride int
	Data               []T
}

// NewBlock returns a zeroed block whose rows start on cache lines and are
// padded to whole lines. Products may overwrite the padding.
func NewBlock[T Float](rows, cols int) Block[T] {
	stride := wholeLines[T](cols)
	// Rows a multiple of 1 KiB apart would compete for a few cache sets.
	if stride*sizeOf[T]()%1024 == 0 {
		stride += lanes[T]()
	}
	return Block[T]{Rows: rows, Cols: cols, Stride: stride, Data: aligned[T](rows * stride)}
}

// Row returns row i without its padding.
func (b Block[T]) Row(i int) []T {
	start := i * b.Stride
	return b.Data[start : start+b.Cols : start+b.Cols]
}

// Slice returns rows i to j−1, which share storage with b.
func (b Block[T]) Slice(i, j int) Block[T] {
	return Block[T]{Rows: j - i, Cols: b.Cols, Stride: b.Stride, Data: b.Data[i*b.Stride : j*b.Stride]}
}

// holds reports whether b has the given number of rows, each with room for
// width elements.
func (b Block[T]) holds(rows, width int) bool {
	return b.Rows == rows && b.Stride >= width && (rows == 0 || len(b.Data) >= (rows-1)*b.Stride+width)
}

func sizeOf[T Float]() int { return int(unsafe.Sizeof(T(0))) }

func single[T Float]() bool { return sizeOf[T]() == 4 }

// lanes returns the number of elements in a cache line.
func lanes[T Float]() int { return lineBytes / sizeOf[T]() }

func wholeLines[T Float](n int) int { return (n + lanes[T]() - 1) / lanes[T]() * lanes[T]() }

// aligned returns n zeros that start on a cache line.
func aligned[T Float](n int) []T {
	data := memory.Zeros[T](n + lanes[T]())
	skip := int(-uintptr(unsafe.Pointer(&data[0]))%lineBytes) / sizeOf[T]()
	return data[skip : skip+n : skip+n]
}

func address[T Float](x []T) *byte { return (*byte)(unsafe.Pointer(unsafe.SliceData(x))) }

func mustMatch(a, b int) {
	if a != b {
		panic(errShape)
	}
}
