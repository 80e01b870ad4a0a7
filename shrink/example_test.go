package shrink_test

import (
	"fmt"
	"log"
	"math"

	"github.com/splista/splista/shrink"
)

func ExampleNew() {
	p, err := shrink.New("p-shrink", 1, shrink.Shape{P: new(-0.5)})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(p)
	fmt.Println(p.Shrink(0.9), p.Shrink(4))
	// Output:
	// p-shrink (λ = 1, p = -0.5)
	// 0 3.875
}

// Soft thresholding at 1, applied with step ½, stands for the penalty 2|x|.
func ExampleInduce() {
	soft := func(z float64) float64 { return math.Copysign(max(math.Abs(z)-1, 0), z) }
	p, err := shrink.Induce(soft, 10, 0.5)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("P(3) = %.6f, convex: %t\n", p.Value(3), p.Conditions().Convex)
	// Output: P(3) = 6.000000, convex: true
}

func ExampleTable_Induce() {
	table, err := shrink.NewTable([]float64{0, 1, 2, 3}, []float64{0, 0, 2, 3})
	if err != nil {
		log.Fatal(err)
	}
	p, err := table.Induce(1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("P(5) = %.6f, concave: %t\n", p.Value(5), p.Conditions().Concave)
	// Output: P(5) = 1.000000, concave: true
}
