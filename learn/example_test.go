package learn_test

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"

	"github.com/splista/splista/data"
	"github.com/splista/splista/learn"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

func ExampleTrain() {
	ctx, rng := context.Background(), rand.New(rand.NewPCG(1, 2))
	h, sigma := linop.Gaussian(rng, 70, 100), 0.01
	source := data.Simulate(h, data.BernoulliGaussian{Sparsity: 0.1}, sigma)

	problem := learn.Problem{Operator: h, Sigma: sigma, Training: source}
	result, err := learn.Train(ctx, problem, learn.Settings{Kind: unroll.VAMP, Layers: 10})
	if err != nil {
		log.Fatal(err)
	}

	test := source.Draw(rng, 200)
	estimate, err := result.Model.Apply(ctx, test.Y)
	if err != nil {
		log.Fatal(err)
	}
	snr, _ := data.SNR(test.X, estimate)
	fmt.Println("above 35 dB:", snr > 35)
	// Output: above 35 dB: true
}
