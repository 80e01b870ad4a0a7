package kernel

// Lanes is how many Fourier transforms run side by side. They share every
// index and twiddle factor, so no butterfly moves data within a vector.
const Lanes = 16

// A Strip is a sequence of points, each of Lanes complex numbers. Lane l of
// point i is Data[Re+i*Stride+l] + i·Data[Im+i*Stride+l].
type Strip[T Float] struct {
	Data           []T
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
func (s *Strip[T]) Point(i int) (re, im *[Lanes]T) {
	return (*[Lanes]T)(s.Data[s.Re+i*s.Stride:]), (*[Lanes]T)(s.Data[s.Im+i*s.Stride:])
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
			re[l], im[l] = turn(xr[l], xi[l], yr[l], yi[l])
		}
	}
}

// turn returns the complex product x·w.
func turn[T Float](xr, xi, wr, wi T) (re, im T) { return xr*wr - xi*wi, xr*wi + xi*wr }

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

// CopyNarrow copies the rows of src to those of dst, cut or filled up with
// zeros to its width. Neither block may be wider than Lanes.
func CopyNarrow[T Float](dst, src Block[T]) {
	n, size := dst.Rows, sizeOf[T]()
	if !dst.holds(n, dst.Cols) || !src.holds(n, src.Cols) || max(dst.Cols, src.Cols) > Lanes {
		panic(errShape)
	}
	if k := activeStrips[T](); k != nil && n > 0 {
		k.copyNarrow(address(dst.Data), address(src.Data), dst.Stride*size, src.Stride*size, n, int32(dst.Cols*size/4), int32(src.Cols*size/4))
		return
	}
	for i := range n {
		row := dst.Row(i)
		clear(row[copy(row, src.Row(i)):])
	}
}
