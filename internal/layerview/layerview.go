// Package layerview reads a trained network as a list of shrinkage functions,
// each with the penalty it stands for. Reports and exports both start here.
package layerview

import (
	"errors"
	"fmt"
	"strings"

	"github.com/splista/splista/shrink"
	"github.com/splista/splista/unroll"
)

// Shrinkage is the function φ of one layer.
type Shrinkage struct {
	unroll.Layer
	// Number counts layers from 1.
	Number int
}

// At returns the shrinkage of the layer with the given number.
func At(n unroll.Network, number int) Shrinkage {
	s := Shrinkage{n.Layers[number-1], number}
	if n.Kind == unroll.VAMP { // its denoiser is a prox at unit scale
		s.Threshold, s.Step = 1, 1
	}
	return s
}

// Shrinkages returns that of each layer, or for ista the one that all layers
// share, under the number of the last.
func Shrinkages(n unroll.Network) []Shrinkage {
	all := make([]Shrinkage, len(n.Layers))
	for i := range all {
		all[i] = At(n, i+1)
	}
	if n.Kind == unroll.ISTA && len(all) > 0 {
		return all[len(all)-1:]
	}
	return all
}

// Knots returns the inputs z at which the cubic pieces of φ meet, in rising order.
func (s Shrinkage) Knots() []float64 {
	knots := s.Spline.Knots().Positions()
	for i := range knots {
		knots[i] *= s.Threshold
	}
	return knots
}

// Reach returns the last knot. Beyond ±Reach, φ is straight.
func (s Shrinkage) Reach() float64 {
	knots := s.Knots()
	return knots[len(knots)-1]
}

// Penalty returns the P for which φ(z) = argminₓ ½(z − x)² + step·P(x), or nil
// if φ is not monotone and so has none.
func (s Shrinkage) Penalty() (*shrink.Induced, error) {
	if !s.Spline.Monotone() {
		return nil, nil
	}
	p, err := shrink.Induce(s.Shrink, s.Reach(), s.Step)
	if errors.Is(err, shrink.ErrNotMonotone) {
		return nil, nil
	}
	return p, err
}

// NoPenalty explains why some of the shrinkages have no penalty and how to get
// one. It is empty if all are monotone.
func NoPenalty(all []Shrinkage) string {
	var numbers []int
	for _, s := range all {
		if !s.Spline.Monotone() {
			numbers = append(numbers, s.Number)
		}
	}
	subject := "The shrinkage of " + layerList(numbers)
	switch {
	case len(numbers) == 0:
		return ""
	case len(all) == 1:
		subject = "The learned shrinkage"
	case len(numbers) == len(all):
		subject = "The shrinkage of every layer"
	}
	return subject + " falls somewhere, and a function that is not monotone stands for no penalty. " +
		"Train with --set network.monotone=true to learn one that does."
}

// layerList writes rising numbers as in "layers 1–3, 7".
func layerList(numbers []int) string {
	if len(numbers) == 1 {
		return fmt.Sprint("layer ", numbers[0])
	}
	var runs []string
	for i := 0; i < len(numbers); i++ {
		first := numbers[i]
		for i+1 < len(numbers) && numbers[i+1] == numbers[i]+1 {
			i++
		}
		run := fmt.Sprint(first)
		if numbers[i] > first {
			run += fmt.Sprint("–", numbers[i])
		}
		runs = append(runs, run)
	}
	return "layers " + strings.Join(runs, ", ")
}
