package blockop

import (
	"fmt"
	"math"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/memo"
	"github.com/splista/splista/internal/parallel"
	"github.com/splista/splista/linop"
)

// Diagonal is a basis V in which AᵀA, for A = scale·H, is diagonal or nearly so.
// The data step x = v + (AᵀA + ρI)⁻¹Aᵀ(y − Av) is then
//
//	x = v + V·(N + ρI)⁻¹(b − N·Vᵀv)
//
// with b from Correlate. If the form is Exact, N is diag(Power). Otherwise N is
// Normal, and diag(Power) preconditions it. A Diagonal is immutable.
type Diagonal[T kernel.Float] struct {
	length         int
	power          []T
	exact, trivial bool
	newBasis       func(rows int, wide bool) basis[T]
}

// Work is a Diagonal with the scratch space of one goroutine. Each row of a block
// is a signal x, a measurement y or Len coefficients c.
type Work[T kernel.Float] struct{ basis[T] }

type basis[T kernel.Float] interface {
	// Analyse sets c = Vᵀx.
	Analyse(c, x kernel.Block[T])
	// Synthesize is the transpose of Analyse.
	Synthesize(x, c kernel.Block[T])
	// Correlate sets c such that V·c = Aᵀy. It is zero wherever an exact Power is.
	Correlate(c, y kernel.Block[T])
	// Normal sets dst = N·c, where N is symmetric and V·N·Vᵀ = AᵀA. dst may be c.
	Normal(dst, c kernel.Block[T])
	// Guess sets x to a quick first estimate from y, which is linear in y.
	Guess(x, y kernel.Block[T])
}

// Diagonalize returns the form of scale·op, which a built-in operator remembers
// for a while. It fails if op is zero, not finite or too large a matrix.
func Diagonalize[T kernel.Float](op linop.Operator, scale float64) (*Diagonal[T], error) {
	type outcome struct {
		form *Diagonal[T]
		err  error
	}
	o := memo.Recent(op, fmt.Sprintf("diagonal %T %v", T(0), scale), func() outcome {
		form, err := diagonalize[T](op, scale)
		return outcome{form, err}
	})
	return o.form, o.err
}

func diagonalize[T kernel.Float](op linop.Operator, scale float64) (*Diagonal[T], error) {
	switch can := ability.Of(op); {
	case can.Selection != nil:
		return selectionForm[T](can.Selection, can.Shape, scale), nil
	case can.Filter != nil:
		return filterForm[T](can.Filter, scale)
	case can.Frequencies != nil:
		return fourierForm[T](can.Frequencies, can.Shape, scale), nil
	case can.Entries != nil:
		return matrixForm[T](op, scale)
	}
	return generalForm[T](op, scale)
}

// Len returns the number of coefficients.
func (d *Diagonal[T]) Len() int { return d.length }

// Power returns the diagonal, which is shared: a value for each coefficient, or
// a single one for all. Zeros are exact.
func (d *Diagonal[T]) Power() []T { return d.power }

// Exact reports whether AᵀA = V·diag(Power)·Vᵀ.
func (d *Diagonal[T]) Exact() bool { return d.exact }

// Trivial reports whether V = I, so that a caller can skip the copies.
func (d *Diagonal[T]) Trivial() bool { return d.trivial }

// NewWork returns a workspace for blocks of up to the given number of rows. If
// wide, it spreads each large signal over all cores, which changes no byte.
func (d *Diagonal[T]) NewWork(rows int, wide bool) *Work[T] { return &Work[T]{d.newBasis(rows, wide)} }

// checkPeak refuses an operator by its largest Power.
func checkPeak[T kernel.Float](peak T) error {
	if peak > 0 && !math.IsInf(float64(peak), 0) {
		return nil
	}
	return fault.Inputf("the operator has norm %.3g; it must be finite and not zero", math.Sqrt(float64(peak)))
}

// spread calls work on ranges that cover n items of the given number of samples
// each: on all cores if wide and there are enough.
func spread(wide bool, n, samples int, work func(from, to int)) {
	const grain = 1 << 16
	if !wide {
		// The same ranges, since a vector kernel may round its tail differently.
		for from, size := 0, max(1, grain/samples); from < n; from += size {
			work(from, min(n, from+size))
		}
		return
	}
	parallel.Burst(n, max(1, grain/samples), func(_, from, to int) { work(from, to) })
}

// timesRows sets each row of dst to that of c times the factors.
func timesRows[T kernel.Float](dst, c kernel.Block[T], factors []T) {
	for i := range c.Rows {
		kernel.Times(dst.Row(i), c.Row(i), factors)
	}
}
