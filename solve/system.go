package solve

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/memo"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/linop"
)

// A system is an operator H with what the estimators derive from it. Costly
// parts are computed on first use and then shared by all signals.
type system struct {
	op      linop.Operator
	m, n    int
	complex bool // whether x is, as real parts and then imaginary parts
	product *blockop.Operator[float64]
	// columns holds ‖hₙ‖², with their mean in place of a zero.
	columns    []float64
	meanColumn float64
	lipschitz  func() float64                   // L = ‖H‖₂²
	descent    func() *blockop.Descent[float64] // I − HᵀH/L
	gram       func() *blockop.Gram             // nil where HᵀH is too large to factor
	ladder     ladder
}

// newSystem checks that y holds finite measurements by op.
func newSystem(op linop.Operator, y mat.Matrix) (*system, error) {
	if op == nil {
		return nil, fault.Inputf("the problem has no operator")
	}
	s := systemOf(op)
	return s, cmp.Or(s.check(), checkRows("measurements", y, s.m))
}

func systemOf(op linop.Operator) *system {
	return memo.Get(op, "system", func() *system { return describe(op) })
}

func (s *system) check() error {
	if !numeric.Finite(s.meanColumn) {
		return fault.Inputf("the operator gives values that are not finite, or too large to square; rescale it")
	}
	return nil
}

// newSystemFor also checks the signals that belong to the measurements.
func newSystemFor(op linop.Operator, pairs data.Pairs) (*system, error) {
	s, err := newSystem(op, pairs.Y)
	if err != nil {
		return nil, err
	}
	return s, pairs.Validate(op)
}

func describe(op linop.Operator) *system {
	op = blockop.Fastest(op)
	s := &system{op: op, product: blockop.New[float64](op, 1), columns: columnEnergies(op)}
	s.m, s.n = op.Dims()
	s.complex = ability.Of(op).Complex.X
	s.meanColumn = positiveOr(floats.Sum(s.columns)/float64(s.n), 1)
	if s.complex { // a coefficient's two parts must be treated alike
		copy(s.columns[s.n/2:], s.columns)
	}
	for j, column := range s.columns {
		s.columns[j] = positiveOr(column, s.meanColumn)
	}
	s.lipschitz = sync.OnceValue(func() float64 { return positiveOr(linop.SquaredNorm(op), 1) })
	s.descent = sync.OnceValue(func() *blockop.Descent[float64] { return blockop.NewDescent[float64](op, 1, 1/s.lipschitz()) })
	s.gram = sync.OnceValue(func() *blockop.Gram { return blockop.NewGram(op) })
	s.ladder = newLadder(s)
	return s
}

// columnEnergies returns ‖hₙ‖². Where that would take a product for each of many
// columns, it gives all of them the mean that a few random probes find.
func columnEnergies(op linop.Operator) []float64 {
	const mostProducts, probes = 1024, 8
	m, n := op.Dims()
	if ability.Of(op).ColumnNorms != nil || n <= mostProducts {
		norms := linop.ColumnNorms(op)
		return floats.MulTo(make([]float64, n), norms, norms)
	}
	rng, x, y, total := rand.New(rand.NewPCG(1, 1)), make([]float64, n), make([]float64, m), 0.0
	for range probes {
		data.Spikes{Sparsity: 1}.Sample(rng, x)
		op.Apply(y, x)
		total += energy(y)
	}
	return slices.Repeat([]float64{total / float64(probes*n)}, n)
}

// misfit sets r = y − Hx.
func (s *system) misfit(r, y, x *block) {
	s.product.Apply(*r, *x)
	for i := range r.Rows {
		kernel.Axpby(r.Row(i), 1, y.Row(i), -1, r.Row(i))
	}
}

// correlate returns a new block of g with Hᵀy.
func (s *system) correlate(g *group, y *block) *block {
	b := g.block(s.n)
	s.product.Adjoint(*b, *y)
	return b
}

func checkRows(name string, a mat.Matrix, length int) error {
	if dense, ok := a.(*mat.Dense); a == nil || ok && dense == nil || rowsOf(a) == 0 {
		return fault.Inputf("there are no %s", name)
	}
	rows, cols := a.Dims()
	if cols != length {
		return fault.Inputf("the %s are %d×%d, but the operator needs rows of length %d", name, rows, cols, length)
	}
	row := make([]float64, cols)
	for i := range rows {
		if !numeric.Finite(energy(mat.Row(row, i, a))) {
			return fault.Inputf("row %d of the %s has a value that is not finite, or too large to square", i+1, name)
		}
	}
	return nil
}

func checkSigma(sigma float64) error {
	if sigma >= 0 && numeric.Finite(sigma*sigma) {
		return nil
	}
	return fault.Inputf("the noise level is %g; it must be finite and at least 0", sigma)
}

func rowsOf(a mat.Matrix) int {
	rows, _ := a.Dims()
	return rows
}

// positiveOr replaces a zero, and lets NaN through for the caller to find.
func positiveOr(v, fallback float64) float64 {
	if v == 0 {
		return fallback
	}
	return v
}
