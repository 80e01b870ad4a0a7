package backprop_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/backprop"
	"github.com/splista/splista/bspline"
	"github.com/splista/splista/data"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

// With H = I, γ = 1 and φ(z) = z, one layer returns y = 0 for x = −6. The gradient
// is that error times the values of the B-splines at zero: 1/6, 2/3 and 1/6.
func ExampleWorkspace_Gradient() {
	knots := bspline.Knots{Step: 1, Count: 1}
	identity, err := bspline.New(knots, knots.Sites())
	if err != nil {
		log.Fatal(err)
	}
	w, err := backprop.New(unroll.Network{
		Kind: unroll.ISTA, Operator: linop.NewDiagonal([]float64{1}), SignalRMS: 1, MeasurementRMS: 1,
		Layers: []unroll.Layer{{Spline: identity, Threshold: 1, Step: 1}},
	}, backprop.Squared)
	if err != nil {
		log.Fatal(err)
	}
	example := data.Pairs{X: mat.NewDense(1, 1, []float64{-6}), Y: mat.NewDense(1, 1, []float64{0})}
	result, err := w.Gradient(context.Background(), w.Parameters(), example)
	if err != nil {
		log.Fatal(err)
	}
	for _, layer := range w.Layers(result.Gradient.RawRowView(0)) {
		fmt.Printf("loss %.0f, gradient %.0f\n", result.Loss[0], layer.Coefficients)
	}
	// Output: loss 18, gradient [0 1 4 1 0]
}
