package shrink

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/numeric"
)

// Shape holds the optional parameters of a penalty. A nil field takes its
// default, and defaults are scale-free. Write Shape{P: new(0.5)}.
//
// An lp penalty with A, and a rational penalty with both A and B, are fixed by
// their formula and ignore λ. A log penalty with A above 1/λ has its threshold
// below λ.
type Shape struct {
	// P is the exponent of lp (0 < p < 1, default ½) and p-shrink (p ≤ 1, default ½).
	P *float64
	// A is a in log's (λ/a)·log(1 + a|x|), lp's a|x|ᵖ and rational's
	// a|x|/(|x| + b). For firm (default 3) and scad (default 3.7), aλ is where
	// the shrinkage becomes the identity.
	A *float64
	// B is rational's b (default 4λ), and the unit in which smooth-hard measures
	// the distance past the threshold (default λ).
	B *float64
	// Alpha is the width parameter of smooth-hard (default 0.01).
	Alpha *float64
	// Slope sets log's a from the slope of the shrinkage at the threshold
	// (at least 1, default 2).
	Slope *float64
}

type family struct {
	name       string
	parameters []string
	build      func(lambda float64, shape Shape) (half, error)
}

var families = []family{
	{"l1", nil, newSoft},
	{"hard", nil, newHard},
	{"log", []string{"a", "slope"}, newLogarithmic},
	{"garrote", nil, newGarrote},
	{"lp", []string{"p", "a"}, newLp},
	{"rational", []string{"a", "b"}, newRational},
	{"p-shrink", []string{"p"}, newPShrink},
	{"smooth-hard", []string{"alpha", "b"}, newSmoothHard},
	{"firm", []string{"a"}, newFirm},
	{"scad", []string{"a"}, newSCAD},
}

var aliases = map[string]string{"soft": "l1", "mcp": "firm"}

// Names lists the penalties. New also takes "soft" for l1 and "mcp" for firm.
func Names() []string {
	names := make([]string, len(families))
	for i, f := range families {
		names[i] = f.name
	}
	return names
}

// New returns the named penalty with threshold lambda. A lambda of 0 gives the
// zero penalty, unless the shape leaves lambda no part to play. A parameter that
// the penalty does not have, or one out of range, is an error.
func New(name string, lambda float64, shape Shape) (Penalty, error) {
	f, ok := lookup(name)
	if !ok {
		return nil, fault.Inputf("unknown penalty %q: choose one of %s", name, strings.Join(Names(), ", "))
	}
	if !(lambda >= 0) || math.IsInf(lambda, 0) {
		return nil, fault.Inputf("penalty %s: lambda is %g, but must be finite and at least 0", name, lambda)
	}
	given, err := f.describe(shape)
	if err != nil {
		return nil, fault.Inputf("penalty %s: %w", name, err)
	}
	// The zero penalty has no shape, but a wrong one is still reported.
	const tiny = 1e-100
	h, err := f.build(cmp.Or(lambda, tiny), shape)
	if err != nil {
		return nil, fault.Inputf("penalty %s: %w", name, err)
	}
	if !f.fixedBy(shape) {
		given = slices.Insert(given, 0, fmt.Sprintf("λ = %.6g", lambda))
		if lambda == 0 {
			h = soft{}
		}
	}
	return &even{half: h, edge: h.threshold(), label: fmt.Sprintf("%s (%s)", name, strings.Join(given, ", "))}, nil
}

// fixedBy reports whether the shape gives every constant of the family's formula.
func (f family) fixedBy(shape Shape) bool {
	return shape.A != nil && (f.name == "lp" || f.name == "rational" && shape.B != nil)
}

// For returns the part of the shape that the named penalty uses, so that one
// shape can serve several penalties.
func (s Shape) For(name string) Shape {
	f, _ := lookup(name)
	for _, p := range s.parameters() {
		if !slices.Contains(f.parameters, p.name) {
			*p.value = nil
		}
	}
	return s
}

type parameter struct {
	name  string
	value **float64
}

func (s *Shape) parameters() []parameter {
	return []parameter{{"p", &s.P}, {"a", &s.A}, {"b", &s.B}, {"alpha", &s.Alpha}, {"slope", &s.Slope}}
}

func lookup(name string) (family, bool) {
	i := slices.IndexFunc(families, func(f family) bool { return f.name == name || f.name == aliases[name] })
	if i < 0 {
		return family{}, false
	}
	return families[i], true
}

// describe lists the parameters that are set, and refuses any that is not
// finite or does not belong to the family.
func (f family) describe(shape Shape) ([]string, error) {
	var given []string
	for _, p := range shape.parameters() {
		switch v := *p.value; {
		case v == nil:
		case len(f.parameters) == 0:
			return nil, fmt.Errorf("it has no parameter but lambda, so leave out %s", p.name)
		case !slices.Contains(f.parameters, p.name):
			return nil, fmt.Errorf("it has no parameter %s, only %s", p.name, strings.Join(f.parameters, " and "))
		case !numeric.Finite(*v):
			return nil, outOfRange(p.name, *v, "finite")
		default:
			given = append(given, fmt.Sprintf("%s = %.6g", p.name, *v))
		}
	}
	return given, nil
}

func valueOr(given *float64, fallback float64) float64 {
	if given == nil {
		return fallback
	}
	return *given
}

func outOfRange(name string, value float64, allowed string) error {
	return fmt.Errorf("%s is %g, but must be %s", name, value, allowed)
}
