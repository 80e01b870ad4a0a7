package blockop

import (
	"cmp"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/fft"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/memo"
	"github.com/splista/splista/linop"
)

func partialDFT[T kernel.Float](d *ability.DFT, scale float64) (apply, adjoint blockMap[T]) {
	p := fft.NewPartial[T](d.Keep, d.Inverse, scale)
	return eachRow(p.Apply), eachRow(p.Adjoint)
}

func eachRow[T kernel.Float](f func(dst, x []T)) blockMap[T] {
	return func(dst, x kernel.Block[T]) {
		for i := range x.Rows {
			f(dst.Row(i), x.Row(i))
		}
	}
}

// byParts lets each part of a complex operator use its own fastest kernel.
func byParts[T kernel.Float](p *ability.Parts, scale float64) (apply, adjoint blockMap[T]) {
	re, im := New[T](p.Re, scale), &Operator[T]{}
	if p.Im != nil {
		im = New[T](p.Im, scale)
	}
	return complexProduct(re.apply, im.apply, 1, re.m, re.n), complexProduct(re.adjoint, im.adjoint, -1, re.n, re.m)
}

// complexProduct is re + sign·i·im, for parts of the given lengths. im may be nil,
// and the vectors on either side may lack their imaginary parts.
func complexProduct[T kernel.Float](re, im blockMap[T], sign T, outputs, inputs int) blockMap[T] {
	// Each has a row for each part of a vector. Those that are not written stay zero.
	type buffers struct{ x, byRe, byIm kernel.Block[T] }
	pool := memo.NewPool(func() *buffers {
		return &buffers{kernel.NewBlock[T](2, inputs), kernel.NewBlock[T](2, outputs), kernel.NewBlock[T](2, outputs)}
	})
	return eachRow(func(dst, x []T) {
		b, parts := pool.Get(), len(x)/inputs
		defer pool.Put(b)
		for k := range parts {
			copy(b.x.Row(k), x[k*inputs:])
		}
		if re(b.byRe.Slice(0, parts), b.x.Slice(0, parts)); im != nil {
			im(b.byIm.Slice(0, parts), b.x.Slice(0, parts))
		}
		kernel.Axpby(dst[:outputs], 1, b.byRe.Row(0), -sign, b.byIm.Row(1))
		if len(dst) > outputs {
			kernel.Axpby(dst[outputs:], 1, b.byRe.Row(1), sign, b.byIm.Row(0))
		}
	})
}

// DCT returns the cosine basis of op's signals, which for complex ones is that of each part.
func DCT(op linop.Operator) linop.Operator {
	_, n := ability.Samples(op)
	if !ability.Of(op).Complex.X {
		return linop.NewDCT(n)
	}
	basis, _ := linop.NewComplex(linop.NewDCT(n), nil) // which takes any real basis
	return basis
}

// WithSides returns the same H as complex as asked. Its parts may be those of a
// complex operator. Part of the DFT is returned as it is.
func WithSides(op linop.Operator, sides ability.Complex) (linop.Operator, error) {
	can := ability.Of(op)
	if !sides.Y || can.Complex == sides || can.DFT != nil {
		return op, nil
	}
	parts := cmp.Or(can.Parts, &ability.Parts{Re: op})
	if sides.X {
		return linop.NewComplex(parts.Re, parts.Im)
	}
	return linop.NewRealToComplex(parts.Re, parts.Im)
}
