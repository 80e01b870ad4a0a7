package kernel

import (
	"fmt"
	"testing"
)

func BenchmarkMulAdd(b *testing.B) {
	b.Run("float32", benchmarkMulAdd[float32])
	b.Run("float64", benchmarkMulAdd[float64])
}

func benchmarkMulAdd[T Float](b *testing.B) {
	for _, shape := range [][2]int{{1, 512}, {2, 512}, {4, 512}, {8, 512}, {16, 512}, {32, 512}, {64, 512}, {16, 5120}} {
		rows, n := shape[0], shape[1]
		b.Run(fmt.Sprintf("%dx%d", rows, n), func(b *testing.B) {
			rng := newRand()
			w, x, c, dst := Pack[T](randomMatrix(rng, n, n), 1), randomBlock[T](rng, rows, n), randomBlock[T](rng, rows, n), NewBlock[T](rows, n)
			for b.Loop() {
				MulAdd(dst, x, w, c)
			}
			b.ReportMetric(2*float64(rows*n*n)*float64(b.N)/float64(b.Elapsed().Nanoseconds()), "GFLOP/s")
		})
	}
}

func BenchmarkRow(b *testing.B) {
	b.Run("float32", benchmarkRow[float32])
	b.Run("float64", benchmarkRow[float64])
}

// benchmarkRow times each kernel on one sparse signal of 512 elements.
func benchmarkRow[T Float](b *testing.B) {
	rng, g := newRand(), Grid{Step: 0.25, PerOctave: 4, Count: 24}
	table, moments := tableOf[T](g, newHermite(g)), NewMoments[T](g)
	z, r, dst := fill(rng, aligned[T](512)), fill(rng, aligned[T](512)), aligned[T](512)
	for i := range z {
		if rng.Float64() < 0.8 {
			z[i] /= 100
		}
	}
	for _, kernel := range []struct {
		name string
		run  func()
	}{
		{"Eval", func() { table.Eval(dst, z, 0.04) }},
		{"EvalSlope", func() { table.EvalSlope(dst, z, 0.04) }},
		{"Backward", func() { copy(dst, r); table.Backward(dst, z, 0.04, moments) }},
		{"Filter4", func() { Filter(dst, z, r[:4], 2) }},
		{"Filter64", func() { Filter(dst, z, r[:64], 32) }},
		{"Axpby", func() { Axpby(dst, 2, z, 3, r) }},
		{"Dot", func() { Dot(z, r) }},
	} {
		b.Run(kernel.name, func(b *testing.B) {
			for b.Loop() {
				kernel.run()
			}
		})
	}
}
