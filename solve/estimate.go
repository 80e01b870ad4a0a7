package solve

import "gonum.org/v1/gonum/mat"

// Status says why work on a signal ended.
type Status string

const (
	// Converged signals met the tolerance.
	Converged Status = "converged"
	// IterationLimit signals were still moving at the last iteration allowed.
	IterationLimit Status = "iteration limit"
	// PrecisionLimit signals are as accurate as float64 allows, which is less
	// than the tolerance asked for.
	PrecisionLimit Status = "precision limit"
	// Diverged signals have no estimate, and their row of X is zero.
	Diverged Status = "diverged"
)

// Estimate holds recovered signals. Each field has an entry for each signal.
type Estimate struct {
	X *mat.Dense
	// Iterations is 1 where a direct method gave the answer.
	Iterations []int
	Status     []Status
}

// MeanIterations returns the mean number of iterations a signal took.
func (e *Estimate) MeanIterations() float64 {
	total := 0
	for _, n := range e.Iterations {
		total += n
	}
	return float64(total) / float64(len(e.Iterations))
}

// Count returns the number of signals that ended with the given status.
func (e *Estimate) Count(status Status) int {
	count := 0
	for _, s := range e.Status {
		if s == status {
			count++
		}
	}
	return count
}
