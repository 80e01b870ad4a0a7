package kernel

import "gonum.org/v1/gonum/mat"

// PackShifted returns scale·w + shift·I for a square w, ready for Mul.
func PackShifted[T Float](w mat.Matrix, scale, shift float64) *Packed[T] {
	p := Pack[T](w, scale)
	mustMatch(p.rows, p.cols)
	for i := range p.rows {
		// The conversion forbids a fused multiply-add, so all platforms round alike.
		p.panel(i, i/lanes[T]())[i%p.slabRows*lanes[T]()+i%lanes[T]()] = T(float64(scale*w.At(i, i)) + shift)
	}
	return p
}
