package fft

import "math"

// width is how many transforms run side by side. They share every twiddle
// factor and index, and 256 points of them fit in a first-level cache.
const width = 8

type lanes [width]complex128

// largestRadix is where a direct prime butterfly gets slower than a chirp transform.
const largestRadix = 31

// line is a forward DFT of one length, by Stockham's self-sorting algorithm.
type line struct {
	radices []int
	roots   []complex128 // exp(−2πik/n)
	spare   []lanes
	chirp   *chirp // instead, when the length has a large prime factor
}

func newLine(n int) *line {
	l := &line{spare: make([]lanes, n)}
	rest := n
	for ; rest%4 == 0; rest /= 4 {
		l.radices = append(l.radices, 4)
	}
	for radix := 2; radix <= largestRadix; radix++ {
		for ; rest%radix == 0; rest /= radix {
			l.radices = append(l.radices, radix)
		}
	}
	if rest > 1 {
		return &line{chirp: newChirp(n)}
	}
	for k := range n {
		l.roots = append(l.roots, root(k, n))
	}
	return l
}

func root(k, n int) complex128 {
	sin, cos := math.Sincos(-2 * math.Pi * float64(k) / float64(n))
	return complex(cos, sin)
}

// transform replaces x by its DFT.
func (l *line) transform(x []lanes) {
	if l.chirp != nil {
		l.chirp.transform(x)
		return
	}
	src, dst, stride := x, l.spare, 1
	for _, radix := range l.radices {
		switch radix {
		case 4:
			l.radix4(dst, src, stride)
		case 2:
			l.radix2(dst, src, stride)
		default:
			l.radixOdd(dst, src, stride, radix)
		}
		src, dst, stride = dst, src, stride*radix
	}
	if len(l.radices)%2 == 1 {
		copy(x, src)
	}
}

func (l *line) radix2(dst, src []lanes, stride int) {
	part := len(src) / 2
	for p := 0; p < part; p += stride {
		w := l.roots[p]
		for q := range stride {
			a, b := &src[p+q], &src[p+q+part]
			y0, y1 := &dst[2*p+q], &dst[2*p+q+stride]
			for i := range width {
				y0[i], y1[i] = a[i]+b[i], (a[i]-b[i])*w
			}
		}
	}
}

func (l *line) radix4(dst, src []lanes, stride int) {
	part := len(src) / 4
	for p := 0; p < part; p += stride {
		w1, w2, w3 := l.roots[p], l.roots[2*p], l.roots[3*p]
		for q := range stride {
			in, out := p+q, 4*p+q
			a, b, c, d := &src[in], &src[in+part], &src[in+2*part], &src[in+3*part]
			y0, y1, y2, y3 := &dst[out], &dst[out+stride], &dst[out+2*stride], &dst[out+3*stride]
			if p == 0 { // every twiddle factor is 1
				for i := range width {
					y0[i], y1[i], y2[i], y3[i] = butterfly4(a[i], b[i], c[i], d[i])
				}
				continue
			}
			for i := range width {
				z0, z1, z2, z3 := butterfly4(a[i], b[i], c[i], d[i])
				y0[i], y1[i], y2[i], y3[i] = z0, z1*w1, z2*w2, z3*w3
			}
		}
	}
}

func butterfly4(a, b, c, d complex128) (y0, y1, y2, y3 complex128) {
	even, odd, turned := a+c, b+d, timesI(b-d)
	return even + odd, a - c - turned, even - odd, a - c + turned
}

// radixOdd pairs inputs j and radix − j, which halves the work and leaves only
// real factors.
func (l *line) radixOdd(dst, src []lanes, stride, radix int) {
	part := len(src) / radix
	var sums, differences [largestRadix/2 + 1]lanes
	for p := 0; p < part; p += stride {
		for q := range stride {
			first, total := &src[p+q], &dst[radix*p+q]
			*total = *first
			for j := 1; j <= radix/2; j++ {
				a, b := &src[p+q+j*part], &src[p+q+(radix-j)*part]
				for i := range width {
					sums[j][i], differences[j][i] = a[i]+b[i], timesI(a[i]-b[i])
					total[i] += sums[j][i]
				}
			}
			for k := 1; k <= radix/2; k++ {
				even, odd := *first, lanes{}
				for j := 1; j <= radix/2; j++ {
					w, sum, difference := l.roots[j*k%radix*part], &sums[j], &differences[j]
					for i := range width {
						even[i] += scale(sum[i], real(w))
						odd[i] += scale(difference[i], imag(w))
					}
				}
				up, down := &dst[radix*p+q+k*stride], &dst[radix*p+q+(radix-k)*stride]
				wUp, wDown := l.roots[k*p], l.roots[(radix-k)*p]
				for i := range width {
					up[i], down[i] = (even[i]+odd[i])*wUp, (even[i]-odd[i])*wDown
				}
			}
		}
	}
}

func timesI(z complex128) complex128 { return complex(-imag(z), real(z)) }

func scale(z complex128, c float64) complex128 { return complex(real(z)*c, imag(z)*c) }
