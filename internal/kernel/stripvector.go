package kernel

import "unsafe"

//go:generate go -C _gen run . -fft -pkg kernel -out ../fft_amd64.s -stubs ../fft_amd64.go

// A walk is a strip whose bounds have been checked, with its distances in bytes.
// It is an alias so that the generated stubs can spell it out.
type walk = struct {
	re         *byte
	im, stride int
}

// A stageFunc is Stage.Apply for one radix, or for every odd one.
type stageFunc func(dst, src walk, twiddles, roots *byte, radix, groups, run int)

// stripKernels are the vector forms of the FFT's kernels, for one path and
// precision. Every count must be positive.
type stripKernels struct {
	radix      [9]stageFunc
	odd        stageFunc
	multiply   func(dst, x, y walk, n int)
	untangle   func(a, b, z, m walk, weights *byte, n int)
	transpose  func(dst, src walk, dstStep, srcStep, n int)
	copyNarrow func(dst, src *byte, dstStride, srcStride, n int, dstWords, srcWords int32)
}

// activeStrips returns nil on a path that has only the portable forms.
func activeStrips[T Float]() *stripKernels {
	if single[T]() {
		return active.strips32
	}
	return active.strips64
}

func (k *stripKernels) stage(radix int) stageFunc {
	if radix < len(k.radix) && k.radix[radix] != nil {
		return k.radix[radix]
	}
	return k.odd
}

// walk panics unless n points lie within the data, also when moved on by extra
// elements.
func (s Strip[T]) walk(n, extra int) walk {
	span := (n - 1) * s.Stride
	low, high := min(s.Re, s.Im)+min(span, 0)+min(extra, 0), max(s.Re, s.Im)+max(span, 0)+max(extra, 0)
	if low < 0 || high+Lanes > len(*s.Data) {
		panic(errShape)
	}
	size := int(unsafe.Sizeof(T(0)))
	return walk{(*byte)(unsafe.Pointer(&(*s.Data)[s.Re])), (s.Im - s.Re) * size, s.Stride * size}
}

// part returns where the real parts start. It panics unless n points of the
// given width lie within the data.
func (s Strip[T]) part(n, width int) *byte {
	last := s.Re + (n-1)*s.Stride
	if uint(width) > Lanes || last < 0 || max(s.Re, last)+width > len(*s.Data) {
		panic(errShape)
	}
	return (*byte)(unsafe.Pointer(&(*s.Data)[s.Re]))
}

// every returns the points first, first + step and so on of a walk.
func every(w walk, step, first int) walk {
	return walk{(*byte)(unsafe.Add(unsafe.Pointer(w.re), first*w.stride)), w.im, step * w.stride}
}
