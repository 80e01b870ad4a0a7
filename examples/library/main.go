// This program trains a network for an operator of its own, saves it to
// model.npz, loads it again and recovers new signals with it.
package main

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"

	"github.com/splista/splista/data"
	"github.com/splista/splista/learn"
	"github.com/splista/splista/unroll"
)

// echo adds to a signal a weaker copy of itself, delayed around a circle.
type echo struct{ n, delay int }

func (e echo) Dims() (m, n int)         { return e.n, e.n }
func (e echo) Apply(dst, x []float64)   { e.mix(dst, x, e.n-e.delay) }
func (e echo) Adjoint(dst, y []float64) { e.mix(dst, y, e.delay) }

func (e echo) mix(dst, x []float64, shift int) {
	for i := range dst {
		dst[i] = x[i] + 0.8*x[(i+shift)%e.n]
	}
}

func main() {
	const sigma = 0.05
	ctx, h := context.Background(), echo{n: 128, delay: 5}
	signals := data.Simulate(h, data.BernoulliGaussian{Sparsity: 0.1}, sigma)

	result, err := learn.Train(ctx, learn.Problem{Operator: h, Sigma: sigma, Training: signals}, learn.Settings{Layers: 10})
	check(err)
	check(result.Model.Save("model.npz"))

	model, err := unroll.LoadWith("model.npz", h) // unroll.Load, for a dense or convolution operator
	check(err)
	test := signals.Draw(rand.New(rand.NewPCG(7, 7)), 200)
	x, err := model.Apply(ctx, test.Y)
	check(err)
	snr, _ := data.SNR(test.X, x)
	fmt.Printf("SNR %.1f dB\n", snr)
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
