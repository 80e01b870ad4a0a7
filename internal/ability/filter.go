package ability

// Filter describes the convolution y[i] = Σₖ Taps[k]·x[i + Skip − k], along the
// rows and the columns alike.
type Filter struct {
	Taps []float64 // row by row
	Size Shape
	// Skip counts the samples of the full convolution before the first of y.
	Skip Shape
	// Circular says that x repeats. Otherwise it is zero outside.
	Circular bool
}
