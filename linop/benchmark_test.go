package linop_test

import (
	"fmt"
	"testing"

	"github.com/splista/splista/linop"
)

// Training measures a few windows at every step. Kernels on both sides of
// maxDirectTaps show whether it is well placed.
func BenchmarkMeasureImage(b *testing.B) {
	for _, s := range []linop.Shape{shape(64, 64), shape(321, 481)} {
		run := func(name string, op linop.Operator) {
			b.Run(fmt.Sprint(s, "/", name), func(b *testing.B) {
				x := randomVector(newRand(), s.Len())
				y := apply(op, x)
				b.ReportAllocs()
				for b.Loop() {
					op.Apply(y, x)
				}
			})
		}
		run("mask", must(linop.NewRandomMask(s, 0.2, 1)))
		run("fourier", must(linop.NewFourier(s, randomKeep(newRand(), s.Len()))))
		for _, side := range []int{3, 6, 7, 19} {
			run(fmt.Sprint("blur", side), must(linop.NewConvolution2D(randomKernel(newRand(), shape(side, side)), s, linop.Circular)))
		}
	}
}
