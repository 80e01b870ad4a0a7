package data_test

import (
	"fmt"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/linop"
)

func ExampleSimulate() {
	rng := rand.New(rand.NewPCG(1, 2))
	op := linop.Gaussian(rng, 70, 100)
	source := data.Simulate(op, data.BernoulliGaussian{Sparsity: 0.2}, 0.05)

	pairs := source.Draw(rng, 200)
	fmt.Println(pairs.Y.Dims())
	fmt.Printf("σ ≈ %.2f\n", data.EstimateNoise(op, pairs))
	// Output:
	// 200 70
	// σ ≈ 0.05
}

func ExampleSNR() {
	x := mat.NewDense(2, 2, []float64{1, 0, 0, 1})
	estimate := mat.NewDense(2, 2, []float64{0.9, 0, 0, 0.99})
	mean, stderr := data.SNR(x, estimate)
	fmt.Printf("%.0f ± %.0f dB\n", mean, stderr)
	// Output: 30 ± 10 dB
}
