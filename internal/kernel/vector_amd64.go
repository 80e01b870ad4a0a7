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

func reciprocalVector[T Float](dst, x []T, offset T) int {
	n := vectorLength(len(dst), ymmBytes/sizeOf[T]())
	switch {
	case n == 0:
	case single[T]():
		reciprocalF32(address(dst), address(x), n, 1, float32(offset))
	default:
		reciprocalF64(address(dst), address(x), n, 1, float64(offset))
	}
	return n
}

func magnitudesVector[T Float](dst, x, y []T, floor T) int {
	n := vectorLength(len(dst), ymmBytes/sizeOf[T]())
	switch {
	case n == 0:
	case single[T]():
		magnitudesF32(address(dst), address(x), address(y), n, float32(floor))
	default:
		magnitudesF64(address(dst), address(x), address(y), n, float64(floor))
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

// splineLength is zero for float64, which has no vector form.
func splineLength[T Float](n int) int {
	if !single[T]() {
		return 0
	}
	return vectorLength(n, 8)
}

// singles returns the start of x, for a T known to be float32.
func singles[T Float](x []T) *float32 { return (*float32)(unsafe.Pointer(&x[0])) }

func findVector[T Float](p *places[T], l locator, z []T, scale float64) int {
	const extraBits = 52 - 23 // of a float64's mantissa over a float32's
	n := splineLength[T](len(z))
	if n > 0 {
		locateCells(&p.cells[0], singles(p.d[:]), singles(z), n,
			float32(scale), float32(l.octave), float32(min(l.last, math.MaxFloat32)), uint32(l.shift-extraBits))
	}
	return n
}

func valuesVector[T Float](t *Table[T], x []T, p *places[T], tau T) int {
	n := splineLength[T](len(x))
	if n > 0 {
		evalCells(singles(x), singles(t.cubics), &p.cells[0], singles(p.d[:]), n, float32(tau), tiny32)
	}
	return n
}

func sumSlopesVector[T Float](t *Table[T], p *places[T], count int) (float64, int) {
	n := splineLength[T](count)
	if n == 0 {
		return 0, 0
	}
	return sumSlopes(singles(t.cubics), &p.cells[0], singles(p.d[:]), n), n
}

func scaleBySlopesVector[T Float](t *Table[T], r []T, p *places[T]) int {
	n := splineLength[T](len(r))
	if n > 0 {
		scaleBySlopes(singles(r), singles(t.cubics), &p.cells[0], singles(p.d[:]), n, float32(t.perStep), tiny32)
	}
	return n
}

func momentsVector[T Float](m *Moments[T], r []T, p *places[T]) int {
	n := splineLength[T](len(r))
	if n > 0 {
		addMoments(singles(m.sums), singles(r), &p.cells[0], singles(p.d[:]), n, m.stride*sizeOf[T]())
	}
	return n
}

// shrinkVector and shrinkBackwardVector take all elements or none.

func shrinkVector[T Float](b *Bank[T], c Block[T], n int) bool {
	if !active.permutes || b.powers == nil {
		return false
	}
	avx512Shrink(singles(c.Data), singles(b.powers), len(b.tables), n, c.Stride*sizeOf[T](), float32(b.tables[0].locator.last))
	return true
}

func shrinkBackwardVector[T Float](b *Bank[T], c, r Block[T], n int, g *BankGradient[T]) bool {
	if !active.permutes || b.powers == nil {
		return false
	}
	avx512ShrinkBackward(singles(c.Data), singles(r.Data), singles(b.powers), singles(g.moments[0].sums), singles(g.scratch), singles(g.scratch[strip:]),
		len(b.tables), n, c.Stride*sizeOf[T](), float32(b.tables[0].locator.last))
	return true
}
