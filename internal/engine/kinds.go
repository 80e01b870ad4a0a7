package engine

import (
	"strings"

	"github.com/splista/splista/internal/fault"
)

// Traits says what the layers of one kind of network hold. Code that serves all
// kinds asks these, and never the name.
type Traits struct {
	Name string
	// Tied means that all layers are copies of one.
	Tied bool
	// Step and Momentum say whether a layer has a step size and a momentum.
	Step, Momentum bool
	// Bank means that a layer has filters, and a spline for each.
	Bank bool
	// Decomposes means that it needs the operator's SVD, and so is for small ones.
	Decomposes bool
}

var kinds = []Traits{
	{Name: "ista", Tied: true, Step: true},
	{Name: "fista", Step: true, Momentum: true},
	{Name: "vamp", Decomposes: true},
	{Name: "filters", Step: true, Momentum: true, Bank: true},
}

// KindNames lists the kinds of network.
func KindNames() []string {
	names := make([]string, len(kinds))
	for i, k := range kinds {
		names[i] = k.Name
	}
	return names
}

// TraitsOf returns the traits of a kind, or an error if there is no such kind.
func TraitsOf[Name ~string](kind Name) (Traits, error) {
	for _, k := range kinds {
		if k.Name == string(kind) {
			return k, nil
		}
	}
	names := KindNames()
	last := len(names) - 1
	return Traits{}, fault.Inputf("unknown network kind %.40q; use %s or %s", kind, strings.Join(names[:last], ", "), names[last])
}
