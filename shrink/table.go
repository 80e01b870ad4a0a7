package shrink

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/splista/splista/internal/fault"
)

// Table is a shrinkage given by samples. It runs straight between them and
// continues along its first and last segments.
type Table struct{ z, x []float64 }

// NewTable returns the shrinkage through the points (z[i], x[i]), in any order.
// Two points with the same z mark a jump. If no z is negative the table is
// taken for one half of an odd function.
func NewTable(z, x []float64) (*Table, error) {
	if len(z) != len(x) {
		return nil, fault.Inputf("the table has %d inputs but %d outputs", len(z), len(x))
	}
	points := make([]node, 0, 2*len(z))
	for i := range z {
		if !(math.Abs(z[i]) <= 1e150 && math.Abs(x[i]) <= 1e150) {
			return nil, fault.Inputf("row %d of the table is (%g, %g), but values must lie within ±1e150", i+1, z[i], x[i])
		}
		points = append(points, node{z: z[i], x: x[i]})
	}
	if len(z) < 2 || slices.Min(z) == slices.Max(z) {
		return nil, fault.Inputf("the table needs at least two rows with different inputs")
	}
	if slices.Min(z) >= 0 {
		for i := range z {
			points = append(points, node{z: -z[i], x: -x[i]})
		}
	}
	slices.SortFunc(points, func(a, b node) int { return cmp.Or(cmp.Compare(a.z, b.z), cmp.Compare(a.x, b.x)) })
	t := &Table{}
	for _, point := range slices.Compact(points) {
		t.z, t.x = append(t.z, point.z), append(t.x, point.x)
	}
	return t, nil
}

// Inputs returns the z of the samples, in rising order.
func (t *Table) Inputs() []float64 { return slices.Clone(t.z) }

// Shrink returns the table's value at z. At a jump it is the value nearest to 0.
func (t *Table) Shrink(z float64) float64 {
	first := sort.SearchFloat64s(t.z, z)
	if past := sort.Search(len(t.z), func(i int) bool { return t.z[i] > z }); past > first {
		return min(max(0, t.x[first]), t.x[past-1])
	}
	return t.x[max(first-1, 0)] + (z-t.z[max(first-1, 0)])*t.Slope(z)
}

// Slope returns the slope of the segment that holds z, and at a sample that of
// the segment on the side of 0.
func (t *Table) Slope(z float64) float64 {
	end := sort.Search(len(t.z), func(i int) bool { return t.z[i] > z || t.z[i] == z && z > 0 })
	end = min(max(end, 1), len(t.z)-1)
	if t.z[end] == t.z[end-1] { // the table ends on a jump
		return 0
	}
	return (t.x[end] - t.x[end-1]) / (t.z[end] - t.z[end-1])
}

// Induce returns the penalty that the table stands for at the given step.
func (t *Table) Induce(step float64) (*Induced, error) {
	z := append(t.Inputs(), 0)
	for i := 1; i < len(t.z); i++ {
		if t.z[i] == t.z[i-1] {
			z = append(z, math.Nextafter(t.z[i], math.Inf(-1)), math.Nextafter(t.z[i], math.Inf(1)))
		}
	}
	return induce(t.Shrink, z, step)
}
