package blockop

import (
	"math"
	"slices"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/linop"
)

// Lengths returns what to divide the columns of op by, so that one threshold suits
// them all. It is nil where the lengths are nearly equal, and for a convolution or a
// mask, whose short columns are only its edges and gaps. No value is zero.
//
// A few columns far shorter than the rest may be in other units, or may measure
// nothing, so that dividing by their lengths would amplify noise. Only data can tell.
// So safe raises them to a floor, and bold, which is nil if there are none, does not.
func Lengths(op linop.Operator) (safe, bold []float64) {
	const mostProducts = 1024
	can := ability.Of(op)
	if _, n := op.Dims(); ability.RealPart(op).Filter != nil || can.Selection != nil || can.Frequencies != nil || can.ColumnNorms == nil && n > mostProducts {
		return nil, nil
	}
	lengths := slices.Clone(linop.ColumnNorms(op))
	if can.Complex.X { // whose two columns may differ by rounding
		copy(lengths[len(lengths)/2:], lengths)
	}
	longest := slices.Max(lengths)
	negligible := func(v float64) bool { return !(v > 1e-14*longest) }
	sorted := slices.DeleteFunc(slices.Clone(lengths), negligible)
	if len(sorted) == 0 {
		return nil, nil
	}
	slices.Sort(sorted)
	quantile := func(q float64) float64 { return sorted[int(q*float64(len(sorted)-1)+0.5)] }
	// Tukey's fence, for the logarithms.
	floor := quantile(0.25) * math.Pow(quantile(0.25)/quantile(0.75), 1.5) / 2
	floored := make([]float64, len(lengths))
	for j, v := range lengths {
		if negligible(v) {
			lengths[j] = quantile(0.5)
		}
		floored[j] = max(lengths[j], floor)
	}
	if quantile(0.85) > 1.5*quantile(0.15) || longest > 2*quantile(0.5) {
		safe = floored
	}
	if sorted[0] < floor/2 {
		bold = lengths
	}
	return safe, bold
}

// DivideColumns returns H·diag(1/lengths), or op itself for nil lengths.
func DivideColumns(op linop.Operator, lengths []float64) linop.Operator {
	if lengths == nil {
		return op
	}
	inverse := make([]float64, len(lengths))
	for j, v := range lengths {
		inverse[j] = 1 / v
	}
	return linop.Compose(op, linop.NewDiagonal(inverse))
}
