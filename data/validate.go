package data

import (
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/linop"
)

// Validate reports pairs that are missing, not finite, or shaped unlike the
// input and output of op.
func (p Pairs) Validate(op linop.Operator) error {
	if op == nil {
		return fault.Inputf("there is no operator")
	}
	if p.X == nil || p.Y == nil || p.X.IsEmpty() || p.Y.IsEmpty() {
		return fault.Inputf("there are no example signals and measurements")
	}
	m, n := op.Dims()
	signals, xLength := p.X.Dims()
	measurements, yLength := p.Y.Dims()
	if signals != measurements || xLength != n || yLength != m {
		return fault.Inputf("signals of shape %d×%d and measurements of shape %d×%d do not fit the %d×%d operator, one example a row",
			signals, xLength, measurements, yLength, m, n)
	}
	if err := checkFinite("signal", p.X); err != nil {
		return err
	}
	return checkFinite("measurement", p.Y)
}

func checkFinite(what string, a *mat.Dense) error {
	for i := range a.RawMatrix().Rows {
		if j := numeric.FirstNonFinite(a.RawRowView(i)); j >= 0 {
			return fault.Inputf("element %d of %s %d is %g", j+1, what, i+1, a.At(i, j))
		}
	}
	return nil
}
