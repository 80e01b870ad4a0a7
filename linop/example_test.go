package linop_test

import (
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/linop"
)

func ExampleNewDense() {
	h, err := linop.NewDense(mat.NewDense(2, 3, []float64{
		3, 0, 0,
		0, 1, 1,
	}))
	if err != nil {
		log.Fatal(err)
	}
	y := make([]float64, 2)
	h.Apply(y, []float64{1, 2, 3})
	fmt.Printf("y = %v, L = %.6f\n", y, linop.SquaredNorm(h))
	// Output: y = [3 5], L = 9.000000
}

func ExampleNewConvolution() {
	spike := []float64{0, 0, 4, 0}
	for _, mode := range []linop.Mode{linop.Full, linop.Same} {
		blur, err := linop.NewConvolution([]float64{0.25, 0.5, 0.25}, len(spike), mode)
		if err != nil {
			log.Fatal(err)
		}
		m, _ := blur.Dims()
		y := make([]float64, m)
		blur.Apply(y, spike)
		fmt.Println(mode, y)
	}
	// Output:
	// full [0 0 1 2 1 0]
	// same [0 1 2 1]
}

// A signal that is sparse in the DCT basis is measured through H·DCT.
func ExampleCompose() {
	gains := linop.NewDiagonal([]float64{1, 2, 3, 4})
	op := linop.Compose(gains, linop.NewDCT(4))
	y := make([]float64, 4)
	op.Apply(y, []float64{2, 0, 0, 0}) // the coefficients of a signal of ones
	fmt.Printf("%.2f\n", y)
	// Output: [1.00 2.00 3.00 4.00]
}

// pairSums is a user's operator: it adds neighbouring samples two by two.
type pairSums struct{ pairs int }

func (p pairSums) Dims() (m, n int) { return p.pairs, 2 * p.pairs }

func (pairSums) Apply(dst, x []float64) {
	for i := range dst {
		dst[i] = x[2*i] + x[2*i+1]
	}
}

func (pairSums) Adjoint(dst, y []float64) {
	for i := range dst {
		dst[i] = y[i/2]
	}
}

func ExampleOperator() {
	var op linop.Operator = pairSums{pairs: 2}
	fmt.Println(mat.Formatted(linop.Materialize(op)))
	fmt.Printf("L = %.6f\n", linop.SquaredNorm(op))
	// Output:
	// ⎡1  1  0  0⎤
	// ⎣0  0  1  1⎦
	// L = 2.000000
}
