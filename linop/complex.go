package linop

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/memo"
)

type complexOperator struct {
	holder //nolint:unused // package ability finds it
	ability.Parts

	m, n    int // of a part
	inputs  int // parts in x
	scratch *memo.Pool[[]float64]
}

// NewComplex returns H = re + i·im for complex signals. im is nil if H is real.
//
// A complex vector of length n is held as 2n numbers, its real parts and then its
// imaginary parts, and Dims counts those. Adjoint is the conjugate transpose.
// Networks and penalties then act on magnitudes, and σ² means E|e|².
//
// NewComplex fails if the parts differ in size, are complex themselves, or are
// Open convolutions.
func NewComplex(re, im Operator) (Operator, error) {
	return newComplex(ability.Parts{Re: re, Im: im}, ability.Complex{X: true, Y: true})
}

// NewRealToComplex is [NewComplex] for signals that are known to be real, so that
// only the measurements are complex.
func NewRealToComplex(re, im Operator) (Operator, error) {
	return newComplex(ability.Parts{Re: re, Im: im}, ability.Complex{Y: true})
}

// IsComplex reports whether the signals and the measurements of op are complex.
func IsComplex(op Operator) (signals, measurements bool) {
	c := ability.Of(op).Complex
	return c.X, c.Y
}

func newComplex(parts ability.Parts, sides ability.Complex) (Operator, error) {
	if err := checkParts(parts); err != nil {
		return nil, err
	}
	c := &complexOperator{Parts: parts, inputs: ability.PartsIn(sides.X)}
	c.m, c.n = parts.Re.Dims()
	c.scratch = newBuffers(max(c.m, c.n))
	can := c.abilities(sides)
	var op Operator = c
	if h := c.entries(); h != nil {
		op = newDense(h)
		can.Entries, can.Normal = h, ability.Of(op).Normal
		can.Bytes += ability.Of(op).Bytes
	}
	return ability.Declare(&shaped{Operator: op}, can), nil
}

func checkParts(p ability.Parts) error {
	if p.Re == nil {
		return fault.Inputf("the operator has no real part")
	}
	m, n := p.Re.Dims()
	for _, part := range []Operator{p.Re, p.Im} {
		if part == nil {
			continue
		}
		switch rows, cols := part.Dims(); {
		case rows != m || cols != n:
			return fault.Inputf("the operator's real part is %d×%d, but its imaginary part is %d×%d", m, n, rows, cols)
		case ability.Of(part).Complex.Y:
			return fault.Inputf("the parts of a complex operator must be real")
		case ability.Of(part).Saved.Mode == string(Open):
			return fault.Inputf("the convolution mode open is for real data; use full, same, causal or circular")
		}
	}
	return nil
}

func (c *complexOperator) abilities(sides ability.Complex) ability.Set {
	re, im := ability.Of(c.Re), ability.Of(c.Im)
	can := ability.Set{Complex: sides, Parts: &c.Parts, Bytes: re.Bytes + im.Bytes}
	if !sides.X {
		can.Shape = re.Shape
	}
	if re.ColumnNorms != nil && (c.Im == nil || im.ColumnNorms != nil) {
		can.ColumnNorms = c.columnNorms
	}
	if c.Im == nil {
		can.SquaredNorm = func() float64 { return SquaredNorm(c.Re) }
		can.Orthonormal = re.Orthonormal && sides.X
	}
	if sides.X && re.Resize != nil && re.Shape.Rows == 1 && !re.Masks() && (c.Im == nil || im.Resize != nil) {
		can.Shape, can.Measured, can.Resize = Shape{1, 2 * c.n}, Shape{1, 2 * c.m}, c.resize
	}
	if s := re.Selection; s != nil && c.Im == nil && sides.X {
		can.Selection = &ability.Selection{Keep: slices.Concat(s.Keep, s.Keep), Count: 2 * s.Count}
		can.Shape = Shape{1, 2 * c.n}
	}
	return can
}

// resize takes the shape of the row that holds a complex signal.
func (c *complexOperator) resize(s ability.Shape) (ability.Operator, error) {
	if s.Rows != 1 || s.Cols%2 != 0 {
		return nil, fault.Inputf("a complex signal is one row of an even length, not %v", Shape(s))
	}
	re, err := Resize(c.Re, Shape{1, s.Cols / 2})
	var im Operator
	if err == nil && c.Im != nil {
		im, err = Resize(c.Im, Shape{1, s.Cols / 2})
	}
	if err != nil {
		return nil, err
	}
	return NewComplex(re, im)
}

// entries returns the real matrix [A −B; B A] of H = A + iB, or its left half for
// real signals. It is nil unless the parts are matrices.
func (c *complexOperator) entries() *mat.Dense {
	a, b := ability.Of(c.Re).Entries, ability.Of(c.Im).Entries
	if a == nil || b == nil && c.Im != nil {
		return nil
	}
	h := mat.NewDense(2*c.m, c.inputs*c.n, nil)
	for i := range c.m {
		upper, lower := h.RawRowView(i), h.RawRowView(c.m+i)
		if copy(upper, a.RawRowView(i)); b != nil {
			copy(lower, b.RawRowView(i))
		}
		if c.inputs == 2 {
			floats.ScaleTo(upper[c.n:], -1, lower[:c.n])
			copy(lower[c.n:], upper)
		}
	}
	return h
}

func (c *complexOperator) columnNorms() []float64 {
	norms := ColumnNorms(c.Re)
	if c.Im != nil {
		for j, v := range ColumnNorms(c.Im) {
			norms[j] = math.Hypot(norms[j], v)
		}
	}
	return slices.Repeat(norms, c.inputs)
}

func (c *complexOperator) Dims() (m, n int) { return 2 * c.m, c.inputs * c.n }

func (c *complexOperator) Apply(dst, x []float64) {
	checkLengths(c, x, dst)
	c.multiply(Operator.Apply, 1, dst, x, c.m, c.n)
}

func (c *complexOperator) Adjoint(dst, y []float64) {
	checkLengths(c, dst, y)
	c.multiply(Operator.Adjoint, -1, dst, y, c.n, c.m)
}

// multiply sets dst = (Re + sign·i·Im)·src, whose parts have the given lengths.
// Either vector may lack its imaginary part.
func (c *complexOperator) multiply(product func(Operator, []float64, []float64), sign float64, dst, src []float64, outputs, inputs int) {
	buffer := c.scratch.Get()
	defer c.scratch.Put(buffer)
	term := (*buffer)[:outputs]
	clear(dst)
	for to := range len(dst) / outputs {
		for from := range len(src) / inputs {
			part, factor := c.Re, 1.0
			if to != from {
				part, factor = c.Im, sign*float64(to-from)
			}
			if part != nil {
				product(part, term, src[from*inputs:][:inputs])
				floats.AddScaled(dst[to*outputs:][:outputs], factor, term)
			}
		}
	}
}
