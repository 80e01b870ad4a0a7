package solve_test

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/shrink"
	"github.com/splista/splista/solve"
)

func ExampleMinimize() {
	blur, err := linop.NewConvolution([]float64{0.5, 0.5}, 5, linop.Full)
	if err != nil {
		log.Fatal(err)
	}
	garrote, err := shrink.New("garrote", solve.ThreeSigma(blur, 0.02), shrink.Shape{})
	if err != nil {
		log.Fatal(err)
	}
	y := mat.NewDense(1, 6, []float64{0.01, 1.01, 0.99, -0.02, -0.49, -0.51})

	result, err := solve.Minimize(context.Background(), solve.Problem{Operator: blur, Y: y, Penalty: garrote}, solve.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f %s\n", result.X.RawRowView(0), result.Status[0])
	// Output: [0.0 2.0 0.0 0.0 -1.0] converged
}

func ExampleTune() {
	ctx, rng := context.Background(), rand.New(rand.NewPCG(1, 2))
	op := linop.Gaussian(rng, 70, 100)
	prior := data.BernoulliGaussian{Sparsity: 0.1}
	source := data.Simulate(op, prior, 0.01)
	validation, test := source.Draw(rng, 64), source.Draw(rng, 100)

	tuned, err := solve.Tune(ctx, op, validation, func(lambda float64) (shrink.Penalty, error) {
		return shrink.New("l1", lambda, shrink.Shape{})
	})
	if err != nil {
		log.Fatal(err)
	}
	lasso, err := tuned.Apply(ctx, test.Y)
	if err != nil {
		log.Fatal(err)
	}
	gamp, err := solve.GAMP(ctx, op, test.Y, prior, 0.01)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("NMSE: LASSO %.0f dB, GAMP %.0f dB\n", data.NMSE(test.X, lasso.X), data.NMSE(test.X, gamp.X))
	// Output: NMSE: LASSO -31 dB, GAMP -38 dB
}
