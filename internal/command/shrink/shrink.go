// Package shrink gathers shrinkage functions from names, tables and runs, and
// tabulates or plots them beside their penalties.
package shrink

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/shrink"
)

// Options choose among the functions of a source. Zero means the default.
type Options struct {
	// Lambda is that of named penalties. By default they match the threshold of
	// the first file, or else have λ = 1.
	Lambda float64
	Shape  shrink.Shape
	// Step is the γ at which each shrinkage is the prox of γP. By default it is
	// what a file states, and for named penalties that of the first file, or 1.
	Step float64
	// Layer picks from a run or an export, counted from 1. The default is the last.
	Layer int
	// Filter picks from a layer that has a bank, counted from 1. The default is the first.
	Filter int
	// Column is where a plain table holds the shrinkage, counted from 1. The default is 2.
	Column int
	// FindModel returns the model file of a run's folder, and any other source as it is.
	FindModel func(source string) (string, error)
	// Note is told what was assumed.
	Note func(string)
}

// Curve is one shrinkage, with its penalty if it has one.
type Curve struct {
	// Label names the curve in full.
	Label string
	// Step is the γ at which the shrinkage is the prox of γP.
	Step       float64
	Conditions shrink.Conditions
	// NoPenalty says why there is none, and is nil if there is one.
	NoPenalty error

	suffix        string // of its column names
	shrink, slope func(float64) float64
	penalty       penalty
	threshold     float64   // 0 if not known
	inputs        []float64 // the samples or knots of a file
}

type penalty interface {
	Value(x float64) float64
	Derivative(x float64) float64
}

// Load returns a curve for each source: a penalty's name, a table or a run. It
// fails if none of them has a penalty.
func Load(sources []string, o Options) ([]Curve, error) {
	curves := make([]Curve, len(sources))
	var names []string
	var first Curve // from a file
	for i, source := range sources {
		if isName(source) {
			names = append(names, source)
			continue
		}
		var err error
		if curves[i], err = fromFile(source, o); err != nil {
			return nil, err
		}
		if first.Step == 0 {
			first = curves[i]
		}
	}
	if err := o.checkUsed(names, len(sources)); err != nil {
		return nil, err
	}
	o.Step = cmp.Or(o.Step, first.Step, 1)
	o.Lambda = cmp.Or(o.Lambda, first.threshold/o.Step, 1)
	for i, source := range sources {
		if curves[i].Step == 0 {
			var err error
			if curves[i], err = fromName(source, len(names) > 1, o); err != nil {
				return nil, err
			}
		}
	}
	if !slices.ContainsFunc(curves, func(c Curve) bool { return c.NoPenalty == nil }) {
		return nil, fmt.Errorf("%s: %w", curves[0].Label, curves[0].NoPenalty)
	}
	return curves, nil
}

// isName also holds for a misspelt name, so that its error lists the right ones.
func isName(source string) bool {
	if _, err := shrink.New(source, 1, shrink.Shape{}); err == nil {
		return true
	}
	path, _ := arrayfile.Split(source)
	_, err := os.Stat(path)
	return err != nil && !strings.ContainsAny(source, `./\`)
}

// checkUsed refuses an option that none of the sources would heed.
func (o Options) checkUsed(names []string, sources int) error {
	switch {
	case len(names) == 0 && (o.Lambda != 0 || o.Shape != shrink.Shape{}):
		return fault.Inputf("--lambda and the shape flags apply to named penalties, not to files: add a name such as soft, or leave them out")
	case len(names) == sources && (o.Layer != 0 || o.Filter != 0 || o.Column != 0):
		return fault.Inputf("--filter, --layer and --column apply to files, not to named penalties: leave them out")
	case len(names) < 2:
		return nil
	}
	var used shrink.Shape
	for _, name := range names {
		s := o.Shape.For(name)
		used = shrink.Shape{
			P: cmp.Or(used.P, s.P), A: cmp.Or(used.A, s.A), B: cmp.Or(used.B, s.B),
			Alpha: cmp.Or(used.Alpha, s.Alpha), Slope: cmp.Or(used.Slope, s.Slope),
		}
	}
	if used != o.Shape {
		return fault.Inputf("a shape flag was given that none of %s has: leave it out", strings.Join(names, ", "))
	}
	return nil
}

func fromName(name string, sharedShape bool, o Options) (Curve, error) {
	if sharedShape {
		o.Shape = o.Shape.For(name)
	}
	p, err := shrink.New(name, o.Lambda, o.Shape)
	if err != nil {
		return Curve{}, err
	}
	c := Curve{
		Label: fmt.Sprint(p), Step: o.Step, suffix: name,
		shrink: p.Shrink, slope: p.Slope, penalty: p, threshold: p.Threshold(),
	}
	if o.Step != 1 {
		c.shrink = func(z float64) float64 { return p.Prox(z, o.Step) }
		c.slope = func(z float64) float64 { return proxSlope(p, z, o.Step) }
		c.threshold = shrink.DeadZone(p, o.Step)
	}
	induced, err := shrink.Induce(c.shrink, 1000*c.threshold, o.Step)
	if err != nil {
		return Curve{}, fmt.Errorf("%s: %w", c.Label, err)
	}
	c.Conditions = induced.Conditions()
	c.Conditions.Lower, c.Conditions.Upper = -c.threshold, c.threshold // known exactly
	return c, nil
}

// proxSlope is 1/(1 + step·P″) at the prox, with P″ from central differences.
func proxSlope(p shrink.Penalty, z, step float64) float64 {
	x := math.Abs(p.Prox(z, step))
	if x == 0 {
		return 0
	}
	h := 1e-6 * max(x, math.Abs(z)/100)
	lo := max(x-h, x/2)
	return 1 / (1 + step*(p.Derivative(x+h)-p.Derivative(lo))/(x+h-lo))
}

// withPenalty completes a curve from a file with the outcome of inducing its penalty.
func (c Curve) withPenalty(p *shrink.Induced, err error) (Curve, error) {
	if errors.Is(err, shrink.ErrNotMonotone) {
		c.NoPenalty = err
		return c, nil
	}
	if err != nil {
		return Curve{}, fmt.Errorf("%s: %w", c.Label, err)
	}
	c.penalty, c.Conditions = p, p.Conditions()
	c.threshold = max(c.threshold, c.Conditions.Upper)
	return c, nil
}
