// Package solve does the work of the solve command around package solve: it
// reads a problem from files, chooses λ, and plots the outcome.
package solve

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/solve"
)

// Files name the parts of a problem. One of Matrix and Kernel is set, and
// Weights may be empty.
type Files struct {
	Matrix, Kernel, Y, Weights string
	Mode                       linop.Mode
	Layout                     arrayfile.Layout
	// Missing lets Y have gaps.
	Missing bool
	// Real says that x is real even if H or y is complex.
	Real bool
}

// Read returns the problem without its penalty, and the form of the
// measurements, which the output should follow.
func (f Files) Read(note func(string)) (solve.Problem, arrayfile.Form, error) {
	read := f.readConvolution
	if f.Matrix != "" {
		read = f.readMatrix
	}
	problem, form, err := read(note)
	if err == nil {
		sides := ability.Complex{X: form.Complex && !f.Real, Y: form.Complex}
		problem.Operator, err = blockop.WithSides(problem.Operator, sides)
		form.Complex = sides.X
	}
	if err == nil && f.Missing {
		problem.Missing = noteGaps(problem.Y, note)
	}
	if err == nil && f.Weights != "" {
		problem.Weights, err = f.readWeights(problem.Operator, note)
	}
	if err == nil {
		err = checkMemory(problem)
	}
	return problem, form, err
}

func (f Files) readMatrix(note func(string)) (p solve.Problem, form arrayfile.Form, err error) {
	var h arrayfile.Array
	if p.Operator, h, err = arrayfile.ReadOperator(f.Matrix, note); err != nil {
		return p, form, err
	}
	m, _ := ability.Samples(p.Operator)
	p.Y, form, err = f.readY(arrayfile.Expect{Length: m, From: h.String(), Complex: ability.Of(p.Operator).Complex.Y}, note)
	return p, form, err
}

// readConvolution takes the signal's length from that of the measurements.
func (f Files) readConvolution(note func(string)) (p solve.Problem, form arrayfile.Form, err error) {
	h, err := arrayfile.Allow{Complex: true}.Read(f.Kernel, note)
	if err != nil {
		return p, form, err
	}
	if rows, cols := h.Shape.Dims(); rows > 1 && cols > 1 {
		return p, form, fault.Inputf("%s is a matrix; give one row or one column", h)
	}
	taps := h.Data
	if p.Y, form, err = f.readY(arrayfile.Expect{Complex: h.Imag != nil}, note); err != nil {
		return p, form, err
	}
	_, n := p.Y.Dims()
	n /= ability.PartsIn(form.Complex)
	if f.Mode == linop.Full {
		if n < len(taps) {
			return p, form, fault.Inputf("%s has signals of %d samples, fewer than the %d of the kernel %s; try --layout columns or --mode same",
				f.Y, n, len(taps), f.Kernel)
		}
		n -= len(taps) - 1
	}
	if f.Mode == linop.Open {
		n += len(taps) - 1
	}
	p.Operator, err = arrayfile.ByParts(taps, h.Imag, func(taps []float64) (linop.Operator, error) {
		return linop.NewConvolution(taps, n, f.Mode)
	})
	if err != nil {
		return p, form, fmt.Errorf("%s: %w", f.Kernel, err)
	}
	return p, form, nil
}

func (f Files) readY(want arrayfile.Expect, note func(string)) (*mat.Dense, arrayfile.Form, error) {
	want.Layout, want.Gaps, want.AsStored = f.Layout, f.Missing, true
	y, form, err := arrayfile.ReadSignals(f.Y, want, note)
	if err != nil && !f.Missing {
		want.Gaps = true
		if _, _, other := arrayfile.ReadSignals(f.Y, want, func(string) {}); other == nil {
			err = fmt.Errorf("%w, or give --missing if it was not measured", err)
		}
	}
	return y, form, err
}

// noteGaps reports whether any sample is missing.
func noteGaps(y mat.Matrix, note func(string)) bool {
	signals, m := y.Dims()
	row, gaps, blank := make([]float64, m), 0, 0
	for i := range signals {
		count := floats.Count(math.IsNaN, mat.Row(row, i, y))
		gaps, blank = gaps+count, blank+count/m
	}
	switch {
	case blank > 0:
		note(fmt.Sprintf("missing samples: left out %d of %d; x is zero for the %d of %d signals that have no other", gaps, signals*m, blank, signals))
	case gaps > 0:
		note(fmt.Sprintf("missing samples: left out %d of %d", gaps, signals*m))
	}
	return gaps > 0
}

// readWeights takes one for each coefficient of the result. Those outside the
// window of an open convolution get the nearest.
func (f Files) readWeights(op linop.Operator, note func(string)) ([]float64, error) {
	_, left, window := linop.Window(op)
	parts := ability.PartsIn(ability.Of(op).Complex.X)
	n := window.Len() / parts
	weights, err := arrayfile.ReadVector(f.Weights, note)
	switch {
	case err != nil:
		return nil, err
	case len(weights) != n:
		return nil, fault.Inputf("%s holds %d weights, but x has %d coefficients for %s; give one for each", f.Weights, len(weights), n, cmp.Or(f.Matrix, f.Kernel))
	case floats.Min(weights) < 0:
		return nil, fault.Inputf("%s: weight %d is %g, but weights must be at least 0", f.Weights, floats.MinIdx(weights)+1, floats.Min(weights))
	}
	if parts > 1 {
		return slices.Repeat(weights, parts), nil
	}
	right := linop.ShapeOf(op).Len() - n - left
	return slices.Concat(slices.Repeat(weights[:1], left), weights, slices.Repeat(weights[n-1:], right)), nil
}
