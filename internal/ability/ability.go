// Package ability lets a built-in operator say what it can do beyond Apply and
// Adjoint. Every ability is optional: whoever asks for one has a general fallback
// for the zero value, which is all that a program's own operator gets.
//
// Abilities are fields, not methods, because they depend on an operator's values,
// and so that a wrapper or a product can pass on just those that stay true.
package ability

import (
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/memo"
)

// Operator is linop.Operator.
type Operator = interface {
	Dims() (m, n int)
	Apply(dst, x []float64)
	Adjoint(dst, y []float64)
}

// Shape is assignable to and from linop.Shape.
type Shape = struct{ Rows, Cols int }

// Set is what an operator H can do. It is shared, and must not be changed.
type Set struct {
	// Shape is that of x, and Measured that of y where y is a picture too.
	Shape, Measured Shape
	// Corner is the row and column of x under the first sample of y, where y is a
	// window on x.
	Corner Shape
	// Resize returns H for signals of another shape.
	Resize func(Shape) (Operator, error)

	// SquaredNorm and ColumnNorms are set where they beat applying H many times.
	SquaredNorm func() float64
	ColumnNorms func() []float64
	// Normal sets dst = HᵀHx, where that beats Apply and then Adjoint.
	Normal func(dst, x []float64)
	// Orthonormal says that H is square and HᵀH = I.
	Orthonormal bool
	// OrthonormalRows says that HHᵀ = I.
	OrthonormalRows bool

	// Complex is set, with Parts or DFT unless H is a product, if y is complex.
	Complex Complex
	Parts   *Parts
	DFT     *DFT

	// Entries is H, if it is held as a matrix.
	Entries *mat.Dense
	// Factors is the diagonal of H, if H scales each sample.
	Factors []float64
	// Selection is set if y is x with some samples, or none, made zero.
	Selection *Selection
	// Filter is set if H is a convolution.
	Filter *Filter
	// Frequencies marks the samples of the DFT of x that y holds, if it does.
	Frequencies []bool
	// ByFFT says that H is applied by FFT, which its matrix beats at small sizes.
	ByFFT bool

	// Bytes is about the memory that H holds.
	Bytes int64
	// Saved is what a model file needs to make H again.
	Saved Saved
}

// Selection says which samples are measured.
type Selection struct {
	Keep  []bool // nil keeps all
	Count int
}

// Copies reports whether y is x itself.
func (s *Set) Copies() bool { return s.Selection != nil && s.Selection.Keep == nil }

// Masks reports whether y is x at the samples that a mask keeps.
func (s *Set) Masks() bool { return s.Selection != nil && s.Selection.Keep != nil }

// Saved is the arguments of an operator's constructor, apart from its shape. An
// operator that cannot be saved has no Kind.
type Saved struct {
	Kind    string
	Matrix  *mat.Dense
	Columns *Columns   // of a sparse matrix
	Kernel  *mat.Dense // one row for a 1-D signal
	Mode    string
	Keep    []bool
	Rate    float64 // not zero if Keep was drawn at random, from Seed
	Seed    uint64
}

// Columns is a sparse matrix whose column j has the entries from Starts[j] up to
// Starts[j+1].
type Columns struct {
	Starts []int
	Rows   []int32
	Values []float64
}

// The kinds of operator that a model file holds.
const (
	Dense       = "dense"
	Sparse      = "sparse"
	Convolution = "convolution"
	Identity    = "identity"
	Mask        = "mask"
	Fourier     = "fourier"
)

// Holder gives a struct that embeds it abilities and a memo.Cache, and no
// exported method.
type Holder struct {
	cache //nolint:unused // memo.Get finds it

	owner Operator
	set   Set
}

func (h *Holder) holder() *Holder { return h }

type holding interface {
	holder() *Holder
}

// Declare gives op its abilities. Its constructor calls it, once.
func Declare[O interface {
	Operator
	holding
}](op O, set Set) O {
	h := op.holder()
	h.owner, h.set = op, set
	return op
}

// Of returns the abilities of op. A user's type that embeds a built-in operator
// has none, since it may be a different linear map.
func Of(op Operator) *Set {
	if o, ok := op.(holding); ok {
		if h := o.holder(); h.owner == op {
			return &h.set
		}
	}
	return &Set{}
}

// cache is an alias so that embedding it exports no field.
type cache = memo.Cache //nolint:unused // memo.Get finds it
