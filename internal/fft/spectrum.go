package fft

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/splista/splista/internal/kernel"
)

// Mirror returns the index of the frequency opposite to index i. There the
// spectrum of a real image holds the complex conjugate.
func Mirror(i, rows, cols int) int {
	return (rows-i/cols)%rows*cols + (cols-i%cols)%cols
}

// Weight returns the ratio of the bin's value to that of the orthonormal DFT.
func (b Bin) Weight() float64 {
	if b.Paired {
		return math.Sqrt2
	}
	return 1
}

// Unpack sets full to the orthonormal DFT whose coefficients are c.
func (p *Plan[T]) Unpack(full []complex128, c []T) {
	p.check(len(c), len(full))
	for i, bin := range p.Bins() {
		v := complex(float64(c[i])/bin.Weight(), float64(c[len(c)/2+i])/bin.Weight())
		if bin.Paired {
			full[Mirror(bin.Frequency, p.rows, p.cols)] = cmplx.Conj(v)
		}
		full[bin.Frequency] = v
	}
}

// Pack is the transpose of Unpack. Inverse takes its result to the real part of
// the orthonormal inverse DFT of full, which need not be symmetric.
func (p *Plan[T]) Pack(c []T, full []complex128) {
	p.check(len(c), len(full))
	clear(c)
	for i, bin := range p.Bins() {
		v := full[bin.Frequency]
		if bin.Paired {
			v += cmplx.Conj(full[Mirror(bin.Frequency, p.rows, p.cols)])
		}
		c[i], c[len(c)/2+i] = T(real(v)/bin.Weight()), T(imag(v)/bin.Weight())
	}
}

// Gains lays out a real factor for each frequency, to multiply coefficients
// one by one. Opposite frequencies must have the same gain.
func (p *Plan[T]) Gains(full []float64) []T {
	gains := zeros[T](p.Len())
	p.check(len(gains), len(full))
	for i, bin := range p.Bins() {
		gains[i] = T(full[bin.Frequency])
	}
	copy(gains[len(gains)/2:], gains)
	return gains
}

// Response returns the factors with which Multiply convolves circularly with h,
// an array of the plan's size. They are computed in float64.
func (p *Plan[T]) Response(h []float64) []T {
	exact, response := zeros[float64](p.Len()), zeros[T](p.Len())
	NewPlan[float64](p.rows, p.cols).NewWork(true).Forward(exact, h)
	for i, bin := range p.Bins() {
		scale, j := math.Sqrt(float64(len(h)))/bin.Weight(), len(exact)/2+i
		response[i], response[j] = T(scale*exact[i]), T(scale*exact[j])
	}
	return response
}

// Power returns the squared magnitudes of a response, laid out as Gains does.
func Power[T kernel.Float](response []T) []T {
	power := zeros[T](len(response))
	MultiplyConj(power, response, response)
	copy(power[len(power)/2:], power)
	return power
}

// Multiply sets dst, which may be c, to the complex product of c and a response.
func Multiply[T kernel.Float](dst, c, response []T) {
	kernel.MultiplyStrips(planar(&dst), planar(&c), planar(&response), points(dst, c, response))
}

// MultiplyConj is Multiply with the conjugate response, and its transpose.
func MultiplyConj[T kernel.Float](dst, c, response []T) {
	kernel.MultiplyStrips(planar(&dst).Swapped(), planar(&c).Swapped(), planar(&response), points(dst, c, response))
}

// planar views real parts that are followed by imaginary parts as a strip.
func planar[T kernel.Float](c *[]T) kernel.Strip[T] {
	return kernel.Strip[T]{Data: c, Im: len(*c) / 2, Stride: lanes}
}

func points[T kernel.Float](a, b, c []T) int {
	if len(a) != len(b) || len(a) != len(c) || len(a)%pointSize != 0 {
		panic(errShape)
	}
	return len(a) / pointSize
}

// Spectrum returns the unnormalized DFT of a real array, as numpy.fft.fft2 does.
func Spectrum(x []float64, rows, cols int) []complex128 {
	p := NewPlan[float64](rows, cols)
	c, full := zeros[float64](p.Len()), make([]complex128, len(x))
	p.NewWork(true).Forward(c, x)
	p.Unpack(full, c)
	cmplxs.ScaleReal(math.Sqrt(float64(len(x))), full)
	return full
}

// Image returns the real part of numpy.fft.ifft2, and so undoes Spectrum.
func Image(full []complex128, rows, cols int) []float64 {
	p := NewPlan[float64](rows, cols)
	c, x := zeros[float64](p.Len()), make([]float64, len(full))
	p.Pack(c, full)
	p.NewWork(true).Inverse(x, c)
	kernel.Convert(x, x, 1/math.Sqrt(float64(len(x))))
	return x
}

// Complex is Spectrum for a complex array, which it transforms as two real ones.
func Complex(z []complex128, rows, cols int) []complex128 {
	part := make([]float64, len(z))
	full := Spectrum(cmplxs.Real(part, z), rows, cols)
	cmplxs.AddScaled(full, 1i, Spectrum(cmplxs.Imag(part, z), rows, cols))
	return full
}
