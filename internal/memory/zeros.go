package memory

import "unsafe"

// Zeros is make for a slice that may be as large as a photograph. It asks for huge
// pages, as NumPy does: touching small ones for the first time takes as long as
// a layer of a network.
func Zeros[T float32 | float64 | uint16](n int) []T {
	const hugePage = 2 << 20
	zeros := make([]T, n)
	if size := n * int(unsafe.Sizeof(zeros[0])); size >= 2*hugePage {
		start := unsafe.Pointer(&zeros[0])
		skip := int(-uintptr(start) % hugePage)
		preferHugePages(unsafe.Slice((*byte)(start), size)[skip:][:(size-skip)/hugePage*hugePage])
	}
	return zeros
}
