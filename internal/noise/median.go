package noise

import (
	"slices"

	"github.com/splista/splista/linop"
)

// Median returns the median of [Estimate] over some of count signals, which share
// one level of noise. It is zero if none of them shows any.
func Median(count int, signal func(i int) (linop.Operator, []float64)) float64 {
	const fewest, most, enough = 3, 256, 1 << 19 // signals; samples
	var levels []float64
	for i, samples := 0, 0; i < min(count, most) && (i < fewest || samples < enough); i++ {
		op, y := signal(i)
		if sigma, ok := Estimate(op, y); ok && sigma > 0 {
			levels = append(levels, sigma)
		}
		samples += len(y)
	}
	if slices.Sort(levels); levels == nil {
		return 0
	}
	return (levels[(len(levels)-1)/2] + levels[len(levels)/2]) / 2
}
