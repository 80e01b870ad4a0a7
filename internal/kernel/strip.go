package kernel

// Lanes is how many Fourier transforms run side by side. They share every
// index and twiddle factor, so no butterfly moves data within a vector.
const Lanes = 16

// A Strip is a sequence of points, each of Lanes complex numbers. Lane l of
// point i has its real part at Re+i*Stride+l in the data, and likewise for Im.
type Strip[T Float] struct {
	// Data is a pointer because Go keeps structs of at most four words in
	// registers, and a short transform passes strips to dozens of kernels.
	Data           *[]T
	Re, Im, Stride int
}

// Swapped exchanges the real and imaginary parts. Swapping both its input and
// its output conjugates a linear map, and so inverts a unitary DFT.
func (s Strip[T]) Swapped() Strip[T] { return Strip[T]{s.Data, s.Im, s.Re, s.Stride} }

// Shifted returns the strip that starts the given number of elements later.
func (s Strip[T]) Shifted(by int) Strip[T] { return Strip[T]{s.Data, s.Re + by, s.Im + by, s.Stride} }

// Reversed returns the points last, last−1 and so on.
func (s Strip[T]) Reversed(last int) Strip[T] {
	return Strip[T]{s.Data, s.Re + last*s.Stride, s.Im + last*s.Stride, -s.Stride}
}

// Point returns the real and imaginary parts of point i.
func (s Strip[T]) Point(i int) (re, im *[Lanes]T) {
	return (*[Lanes]T)((*s.Data)[s.Re+i*s.Stride:]), (*[Lanes]T)((*s.Data)[s.Im+i*s.Stride:])
}

// MultiplyStrips sets n points of dst, which may be x or y, to x·y.
func MultiplyStrips[T Float](dst, x, y Strip[T], n int) {
	if k := activeStrips[T](); k != nil && n > 0 {
		k.multiply(dst.walk(n, 0), x.walk(n, 0), y.walk(n, 0), n)
		return
	}
	for i := range n {
		re, im := dst.Point(i)
		xr, xi := x.Point(i)
		yr, yi := y.Point(i)
		for l := range Lanes {
			re[l], im[l] = xr[l]*yr[l]-xi[l]*yi[l], xr[l]*yi[l]+xi[l]*yr[l]
		}
	}
}

// Untangle sets a = w·(z + m̄) and b = −iw·(z − m̄), with a point for each weight
// w. If z is the spectrum of two real signals, taken as real and imaginary
// parts, and m is z at the opposite frequencies, a and b are their own spectra.
func Untangle[T Float](a, b, z, m Strip[T], weights []T) {
	if k, n := activeStrips[T](), len(weights); k != nil && n > 0 {
		k.untangle(a.walk(n, 0), b.walk(n, 0), z.walk(n, 0), m.walk(n, 0), address(weights), n)
		return
	}
	for i, w := range weights {
		ar, ai := a.Point(i)
		br, bi := b.Point(i)
		zr, zi := z.Point(i)
		mr, mi := m.Point(i)
		for l := range Lanes {
			ar[l], ai[l], br[l], bi[l] = w*(zr[l]+mr[l]), w*(zi[l]-mi[l]), w*(zi[l]+mi[l]), w*(mr[l]-zr[l])
		}
	}
}

// TransposeTiles exchanges points and lanes in n tiles of Lanes points. Tiles
// start dstStep elements apart in dst, and srcStep in src.
func TransposeTiles[T Float](dst, src Strip[T], dstStep, srcStep, n int) {
	if k := activeStrips[T](); k != nil && n > 0 {
		k.transpose(dst.walk(Lanes, (n-1)*dstStep), src.walk(Lanes, (n-1)*srcStep), dstStep*sizeOf[T](), srcStep*sizeOf[T](), n)
		return
	}
	for range n {
		var re, im [Lanes]*[Lanes]T
		for i := range Lanes {
			re[i], im[i] = src.Point(i)
		}
		for l := range Lanes {
			toRe, toIm := dst.Point(l)
			for i := range Lanes {
				toRe[i], toIm[i] = re[i][l], im[i][l]
			}
		}
		dst, src = dst.Shifted(dstStep), src.Shifted(srcStep)
	}
}

// A Width is how many lanes of the real and of the imaginary parts a strip has.
// One at the edge of an array may lack some.
type Width struct{ Re, Im int }

// Whole is the width of a strip that lacks no lane.
var Whole = Width{Lanes, Lanes}

// CopyStrips copies n points, cut or filled up with zeros to the width of dst.
func CopyStrips[T Float](dst, src Strip[T], to, from Width, n int) {
	copyPart(dst, src, to.Re, from.Re, n)
	copyPart(dst.Swapped(), src.Swapped(), to.Im, from.Im, n)
}

// copyPart copies the real parts.
func copyPart[T Float](dst, src Strip[T], to, from, n int) {
	if to == 0 || n == 0 {
		return
	}
	if from == 0 { // its parts may lie past the end of its data
		src = dst
	}
	out, in := dst.part(n, to), src.part(n, from)
	if k, size := activeStrips[T](), sizeOf[T](); k != nil {
		k.copyNarrow(out, in, dst.Stride*size, src.Stride*size, n, int32(to*size/4), int32(from*size/4))
		return
	}
	for i := range n {
		row := (*dst.Data)[dst.Re+i*dst.Stride:][:to]
		clear(row[copy(row, (*src.Data)[src.Re+i*src.Stride:][:from]):])
	}
}
