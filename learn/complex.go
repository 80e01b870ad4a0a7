package learn

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/cubic"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

// isComplex reports whether the signals are. Their shrinkage then acts on magnitudes.
func isComplex(op linop.Operator) bool { return ability.Of(op).Complex.X }

// checkComplex refuses settings that make no sense for op's signals.
func (s Settings) checkComplex(op linop.Operator) error {
	switch {
	case !isComplex(op):
	case s.traits().Bank:
		return fault.Inputf("a %s network is for real signals, and these are complex; use vamp, fista or ista, or leave out the kind", s.Kind)
	case s.Symmetry == Free:
		return fault.Inputf("complex signals are shrunk by their magnitude, so the symmetry cannot be %s; leave it out", Free)
	}
	return nil
}

// basisFor returns the map from coefficients to op's signals, or nil for the identity.
func basisFor(op linop.Operator, basis unroll.Basis) linop.Operator {
	if basis != unroll.DCT {
		return nil
	}
	return blockop.DCT(op)
}

// peakOf returns the largest magnitude in rows of coefficients.
func (c *calibration) peakOf(x *mat.Dense) (peak float64) {
	for i := range x.RawMatrix().Rows {
		peak = max(peak, floats.Norm(magnitudes(x.RawRowView(i), isComplex(c.network.Operator)), math.Inf(1)))
	}
	return peak
}

// addMagnitudes adds a point for each complex coefficient, at u = |r|/w. Its remainder
// is the part of (r − x)/w along r, which is all that shrinking a magnitude can remove.
func addMagnitudes[T kernel.Float](fit *cubic.Regression, r, x []T, w T, edge, weight float64, blind bool) {
	for j, n := 0, len(r)/2; j < n; j++ {
		re, im := float64(r[j]), float64(r[n+j])
		a := math.Sqrt(re*re + im*im)
		switch u := min(a/float64(w), edge); {
		case a == 0:
		case blind:
			addStein(fit, u, 1/u, edge, weight)
		default:
			fit.Add(u, (re*(re-float64(x[j]))+im*(im-float64(x[n+j])))/(a*float64(w)), weight)
		}
	}
}

// magnitudes returns a real vector as it is.
func magnitudes[T kernel.Float](x []T, paired bool) []T {
	if !paired {
		return x
	}
	return kernel.Abs(x)
}
