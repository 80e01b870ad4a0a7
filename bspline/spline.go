// Package bspline represents a shrinkage function as a cubic B-spline,
//
//	φ(z) = Σₖ cₖ Bₖ(z),
//
// on uniform or geometric knots. On uniform knots Bₖ(z) = β³(z/Δ − k). Past its
// outermost knots a spline continues along its tangent, so it is defined, and
// linear in c, on the whole real line.
package bspline

import (
	"slices"

	"github.com/splista/splista/internal/cubic"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/numeric"
)

// Spline is an immutable cubic spline.
type Spline struct {
	basis        *cubic.Basis
	coefficients []float64
	cubics       []float64
}

// New returns the spline with a copy of the given coefficients, one for each
// of k.Sites().
func New(k Knots, coefficients []float64) (*Spline, error) {
	if err := k.check(); err != nil {
		return nil, err
	}
	b := cubic.New(kernel.Grid(k))
	if len(coefficients) != b.Len() {
		return nil, fault.Inputf("%d knots a side take %d spline coefficients, not %d", k.Count, b.Len(), len(coefficients))
	}
	for i, c := range coefficients {
		if !numeric.Finite(c) {
			return nil, fault.Inputf("spline coefficient %d is %g", i, c)
		}
	}
	s := &Spline{b, slices.Clone(coefficients), make([]float64, 4*b.Cells())}
	b.Cubics(s.cubics, coefficients)
	return s, nil
}

// Fit returns the spline nearest to f, by least squares on evenly spaced points
// in every interval between knots.
func Fit(k Knots, f func(z float64) float64) (*Spline, error) {
	const pointsPerInterval = 8
	if err := k.check(); err != nil {
		return nil, err
	}
	fit := cubic.NewRegression(cubic.New(kernel.Grid(k)))
	for j := -k.Count; j < k.Count; j++ {
		for i := range pointsPerInterval {
			z := k.at(j) + (k.at(j+1)-k.at(j))*(float64(i)+0.5)/pointsPerInterval
			y := f(z)
			if !numeric.Finite(y) {
				return nil, fault.Inputf("the function to fit is %g at %g", y, z)
			}
			fit.Add(z, y, 1)
		}
	}
	c, err := fit.Solve(0)
	if err != nil {
		return nil, err
	}
	return New(k, c)
}

// Knots returns the spline's knots.
func (s *Spline) Knots() Knots { return Knots(s.basis.Grid) }

// Coefficients returns a copy of the coefficients, in the order of the sites.
func (s *Spline) Coefficients() []float64 { return slices.Clone(s.coefficients) }

// Value returns φ(z).
func (s *Spline) Value(z float64) float64 {
	cell, d := s.basis.Locate(z)
	p := s.cubics[4*cell:]
	return p[0] + d*(p[1]+d*(p[2]+d*p[3]))
}

// Slope returns φ′(z).
func (s *Spline) Slope(z float64) float64 { return s.slopeIn(s.basis.Locate(z)) }

func (s *Spline) slopeIn(cell int, d float64) float64 {
	p, sign := s.cubics[4*cell:], float64(1-2*(cell%2))
	return sign * (p[1] + d*(2*p[2]+3*d*p[3])) / s.basis.Grid.Step
}

// Odd reports whether φ(−z) = −φ(z) everywhere.
func (s *Spline) Odd() bool {
	c := s.coefficients
	for i := range len(c)/2 + 1 {
		if c[i] != -c[len(c)-1-i] {
			return false
		}
	}
	return true
}

// Monotone reports whether φ′ ≥ 0 everywhere, up to rounding.
func (s *Spline) Monotone() bool {
	const rounding = 1e-12
	for cell := range s.basis.Cells() {
		// φ′ is a parabola, so it is lowest at a knot or at its vertex.
		lowest := s.slopeIn(cell, 0)
		if p := s.cubics[4*cell:]; p[3] != 0 {
			width := s.basis.Inner(cell+2) - s.basis.Inner(cell)
			lowest = min(lowest, s.slopeIn(cell, min(max(-p[2]/(3*p[3]), 0), width)))
		}
		if lowest < -rounding {
			return false
		}
	}
	return true
}
