//go:build !purego

package kernel

import (
	"math"
	"unsafe"
)

// Each function here takes the leading elements that fill whole vectors, and
// returns how many it took.

const ymmBytes = 32

// vectorLength rounds n down to a multiple of step, a power of two, or to zero
// if the path has no vector forms.
func vectorLength(n, step int) int {
	if !active.avx2 {
		return 0
	}
	return n &^ (step - 1)
}

func axpbyVector[T Float](dst []T, a T, x []T, b T, y []T) int {
	n := vectorLength(len(dst), ymmBytes/sizeOf[T]())
	switch {
	case n == 0:
	case single[T]():
		axpbyF32(address(dst), address(x), address(y), n, float32(a), float32(b))
	default:
		axpbyF64(address(dst), address(x), address(y), n, float64(a), float64(b))
	}
	return n
}

func timesVector[T Float](dst, x, y []T) int {
	n := vectorLength(len(dst), ymmBytes/sizeOf[T]())
	switch {
	case n == 0:
	case single[T]():
		timesF32(address(dst), address(x), address(y), n)
	default:
		timesF64(address(dst), address(x), address(y), n)
	}
	return n
}

func softVector[T Float](dst, x []T, threshold T) int {
	n := vectorLength(len(dst), ymmBytes/sizeOf[T]())
	switch {
	case n == 0:
	case single[T]():
		softF32(address(dst), address(x), n, float32(-threshold), float32(threshold))
	default:
		softF64(address(dst), address(x), n, float64(-threshold), float64(threshold))
	}
	return n
}

func convertVector[D, S Float](dst []D, src []S, scale float64) int {
	n := vectorLength(len(dst), 4)
	switch {
	case n == 0:
	case single[S]() && single[D]():
		convertF32ToF32(address(dst), address(src), n, scale)
	case single[S]():
		convertF32ToF64(address(dst), address(src), n, scale)
	case single[D]():
		convertF64ToF32(address(dst), address(src), n, scale)
	default:
		convertF64ToF64(address(dst), address(src), n, scale)
	}
	return n
}

func dotVector[T Float](x, y []T) (float64, int) {
	switch n := vectorLength(len(x), 16); {
	case n == 0:
		return 0, 0
	case single[T]():
		return dotF32(address(x), address(y), n), n
	default:
		return dotF64(address(x), address(y), n), n
	}
}

func sumVector[T Float](x []T) (float64, int) {
	switch n := vectorLength(len(x), 16); {
	case n == 0:
		return 0, 0
	case single[T]():
		return sumF32(address(x), n), n
	default:
		return sumF64(address(x), n), n
	}
}

// correlateVector takes all elements or none: a last run overlaps the one before.
func correlateVector[T Float](dst, x, taps []T) int {
	run := 8 * ymmBytes / sizeOf[T]()
	n := vectorLength(len(dst), run)
	if n == 0 {
		return 0
	}
	correlateRuns(dst[:n], x, taps)
	if last := len(dst) - run; n < len(dst) {
		correlateRuns(dst[last:], x[last:], taps)
	}
	return len(dst)
}

func correlateRuns[T Float](dst, x, taps []T) {
	if single[T]() {
		correlateF32(address(dst), address(x), address(taps), len(dst), len(taps))
	} else {
		correlateF64(address(dst), address(x), address(taps), len(dst), len(taps))
	}
}

// splineChunk is how many elements are located at a time.
const splineChunk = 256

// places holds the cells of a chunk, as byte offsets, and the distances into them.
type places struct {
	cells [splineChunk]uint32
	d     [splineChunk]float32
}

// splineLength is zero for float64, which has no vector form.
func splineLength[T Float](z []T) int {
	if !single[T]() {
		return 0
	}
	return vectorLength(len(z), 8)
}

// singles returns the start of x, for a T known to be float32.
func singles[T Float](x []T) *float32 { return (*float32)(unsafe.Pointer(&x[0])) }

// locateChunk fills p from the start of z and returns the number of elements.
func locateChunk[T Float](t *Table[T], p *places, z []T, tau T) int {
	const extraBits = 52 - 23 // of a float64's mantissa over a float32's
	n := min(len(z), splineChunk)
	locateCells(&p.cells[0], &p.d[0], singles(z), n, float32(t.perStep/float64(tau)),
		float32(t.octave), float32(min(t.last, math.MaxFloat32)), uint32(t.shift-extraBits))
	return n
}

func evalVector[T Float](t *Table[T], x, z []T, tau T) int {
	var p places
	length := splineLength(z)
	for i := 0; i < length; i += splineChunk {
		n := locateChunk(t, &p, z[i:length], tau)
		evalCells(singles(x[i:]), singles(t.cubics), &p.cells[0], &p.d[0], n, float32(tau), tiny32)
	}
	return length
}

// evalSlopeVector also returns the sum of the slopes, per step.
func evalSlopeVector[T Float](t *Table[T], x, z []T, tau T) (sum float64, length int) {
	var p places
	length = splineLength(z)
	for i := 0; i < length; i += splineChunk {
		n := locateChunk(t, &p, z[i:length], tau)
		evalCells(singles(x[i:]), singles(t.cubics), &p.cells[0], &p.d[0], n, float32(tau), tiny32)
		sum += sumSlopes(singles(t.cubics), &p.cells[0], &p.d[0], n)
	}
	return sum, length
}

func backwardVector[T Float](t *Table[T], r, z []T, tau T, m *Moments[T]) int {
	var p places
	length := splineLength(z)
	for i := 0; i < length; i += splineChunk {
		n := locateChunk(t, &p, z[i:length], tau)
		addMoments(singles(m.sums), singles(r[i:]), &p.cells[0], &p.d[0], n, m.stride*sizeOf[T]())
		scaleBySlopes(singles(r[i:]), singles(t.cubics), &p.cells[0], &p.d[0], n, float32(t.perStep), tiny32)
	}
	return length
}
