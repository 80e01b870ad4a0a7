package fft

import (
	"fmt"
	"testing"

	"github.com/splista/splista/internal/kernel"
)

// BenchmarkRoundTrip times Forward and Inverse together, on one core or on all.
func BenchmarkRoundTrip(b *testing.B) {
	for _, s := range [][2]int{
		{48, 48}, {64, 64}, {72, 72}, {96, 96}, {240, 240}, {256, 256}, {257, 257}, {321, 481}, {481, 321}, {512, 512},
		{1000, 1000}, {1009, 1013}, {3000, 3000}, {1, 256}, {1, 1000}, {1, 4096}, {1, 10007}, {1, 1 << 20}, {1, 1000003}, {1, 1e7},
	} {
		name := fmt.Sprintf("%dx%d/", s[0], s[1])
		b.Run(name+"float32", func(b *testing.B) { roundTrip[float32](b, s[0], s[1], false) })
		b.Run(name+"float64", func(b *testing.B) { roundTrip[float64](b, s[0], s[1], false) })
		if s[0]*s[1] >= wideSamples {
			b.Run(name+"wide", func(b *testing.B) { roundTrip[float32](b, s[0], s[1], true) })
		}
	}
}

func roundTrip[T kernel.Float](b *testing.B, rows, cols int, wide bool) {
	p := NewPlan[T](rows, cols)
	w, x, c := p.NewWork(wide), zeros[T](rows*cols), zeros[T](p.Len())
	copy(x, random[T](b, len(x), 1))
	w.Forward(c, x)
	for b.Loop() {
		w.Forward(c, x)
		w.Inverse(x, c)
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/float64(len(x)), "ns/sample")
}
