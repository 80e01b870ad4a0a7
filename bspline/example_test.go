package bspline_test

import (
	"fmt"
	"log"
	"math"

	"github.com/splista/splista/bspline"
)

func ExampleFit() {
	s, err := bspline.Fit(bspline.Knots{Step: 0.1, PerOctave: 4, Count: 16}, math.Tanh)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("φ(0.5) = %.3f, φ′(0) = %.3f\n", s.Value(0.5), s.Slope(0))
	// Output: φ(0.5) = 0.462, φ′(0) = 1.000
}

func ExampleConstraint_Project() {
	monotone := bspline.Constraint{Slope: &bspline.Bounds{Min: 0, Max: math.Inf(1)}}
	c := []float64{-2, 1, 0, 2, 3}
	monotone.Project(bspline.Knots{Step: 1, Count: 1}, c)
	fmt.Println(c)
	// Output: [-2 0.5 0.5 2 3]
}
