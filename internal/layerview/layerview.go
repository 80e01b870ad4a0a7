// Package layerview reads a trained network as a list of shrinkage functions,
// each with the penalty it stands for. Reports and exports both start here.
package layerview

import (
	"errors"
	"fmt"
	"strings"

	"github.com/splista/splista/internal/engine"
	"github.com/splista/splista/shrink"
	"github.com/splista/splista/unroll"
)

// View is a network with what to show of its kind.
type View struct {
	unroll.Network
	Display
	// Tied means that all layers share one shrinkage.
	Tied bool
	// Banks means that each layer has filters, and a shrinkage for each.
	Banks bool
}

// Of returns the view of a network, or an error if its kind has no Display.
func Of(n unroll.Network) (View, error) {
	traits, err := engine.TraitsOf(n.Kind)
	if err != nil {
		return View{}, err
	}
	display, known := displays[n.Kind]
	if !known {
		return View{}, fmt.Errorf("a network of kind %s cannot be shown: it has no row in layerview", n.Kind)
	}
	return View{n, display, traits.Tied, traits.Bank}, nil
}

// Shrinkage is a function φ of one layer.
type Shrinkage struct {
	unroll.Layer
	// Number counts layers from 1, and Filter those of a bank. It is 0 without one.
	Number, Filter int
	// ProxStep is the γ at which φ is the prox of γP.
	ProxStep float64
}

// At returns the shrinkages of the layer with the given number.
func (v View) At(number int) []Shrinkage {
	l := v.Layers[number-1]
	if v.Banks {
		all := make([]Shrinkage, len(l.Bank.Splines))
		for k := range all {
			l.Spline, l.Threshold = l.Bank.Splines[k], l.Bank.Thresholds[k]
			all[k] = Shrinkage{Layer: l, Number: number, Filter: k + 1, ProxStep: 1}
		}
		return all
	}
	if v.Units == OfError { // a denoiser is a prox at unit scale
		l.Threshold, l.Step = 1, 1
	}
	return []Shrinkage{{Layer: l, Number: number, ProxStep: l.Step}}
}

// Shrinkages returns those of each layer, or the one that all layers share,
// under the number of the last.
func (v View) Shrinkages() []Shrinkage {
	var all []Shrinkage
	for number := 1; number <= len(v.Layers); number++ {
		if !v.Tied || number == len(v.Layers) {
			all = append(all, v.At(number)...)
		}
	}
	return all
}

// Taps returns the filter whose responses φ shrinks, row by row.
func (s Shrinkage) Taps() []float64 { return s.Bank.Filters.RawRowView(s.Filter - 1) }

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

// Penalty returns the P for which φ(z) = argminₓ ½(z − x)² + γP(x), or nil
// if φ is not monotone and so has none.
func (s Shrinkage) Penalty() (*shrink.Induced, error) {
	if !s.Spline.Monotone() {
		return nil, nil
	}
	p, err := shrink.Induce(s.Shrink, s.Reach(), s.ProxStep)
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
