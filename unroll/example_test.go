package unroll_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/unroll"
)

// The model was trained to undo the blur [0.5 1 0.5] on signals of 12 samples.
func ExampleLoad() {
	model, err := unroll.Load("testdata/v1/fista.npz")
	if err != nil {
		log.Fatal(err)
	}
	y := mat.NewDense(1, 14, []float64{0, 0, 0, 0, 1, 2, 1, 0, 0, 0, 0, 0, 0, 0})
	x, err := model.Apply(context.Background(), y)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s, %d layers: a spike of %.1f\n", model.Network().Kind, len(model.Network().Layers), x.At(0, 4))
	// Output: fista, 10 layers: a spike of 2.0
}
