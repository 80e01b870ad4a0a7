package fft

import (
	"fmt"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func randomImage(size int) []float64 {
	rng := rand.New(rand.NewPCG(1, 2))
	image := make([]float64, size)
	for i := range image {
		image[i] = rng.NormFloat64()
	}
	return image
}

func TestAgainstTheDefinition(t *testing.T) {
	for _, size := range [][2]int{{1, 1}, {1, 7}, {2, 3}, {16, 32}, {17, 30}, {37, 8}, {9, 74}, {35, 31}, {3, 127}, {83, 2}} {
		rows, cols := size[0], size[1]
		t.Run(fmt.Sprint(size), func(t *testing.T) {
			plan, image := NewPlan(rows, cols), randomImage(rows*cols)
			spectrum := plan.Forward(image)
			for k, got := range spectrum {
				var want complex128
				for i, v := range image {
					want += scale(root((k/cols)*(i/cols)*cols+(k%cols)*(i%cols)*rows, rows*cols), v)
				}
				require.Less(t, cmplx.Abs(got-want), 1e-9, "frequency %d", k)
			}
			assert.InDeltaSlice(t, image, plan.Inverse(spectrum), 1e-13)

			// The sum of a pixel's two vertical neighbours is a filter.
			gain, want := make([]float64, len(image)), make([]float64, len(image))
			for i := range gain {
				gain[i] = 2 * real(root(i/cols, rows))
				want[i] = image[(i+cols)%len(image)] + image[(i-cols+len(image))%len(image)]
			}
			plan.NewFilter(gain).Apply(image)
			assert.InDeltaSlice(t, want, image, 1e-13)
		})
	}
}

func BenchmarkFilter(b *testing.B) {
	for _, n := range []int{240, 256, 257} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			image, gain := randomImage(n*n), make([]float64, n*n)
			for i := range gain {
				gain[i] = 1
			}
			filter := NewPlan(n, n).NewFilter(gain)
			for b.Loop() {
				filter.Apply(image)
			}
		})
	}
}
