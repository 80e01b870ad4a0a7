package shrink

import "gonum.org/v1/gonum/integrate/quad"

// The 8-point Gauss-Legendre rule on [0, 1].
var gaussNodes, gaussWeights = func() (nodes, weights [8]float64) {
	quad.Legendre{}.FixedLocations(nodes[:], weights[:], 0, 1)
	return nodes, weights
}()

// gaussMean returns the mean of a smooth f over [lo, hi].
func gaussMean(f func(float64) float64, lo, hi float64) float64 {
	var mean float64
	for i, node := range gaussNodes {
		mean += gaussWeights[i] * f(lo+node*(hi-lo))
	}
	return mean
}
