package linop_test

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/testnet"
	"github.com/splista/splista/linop"
)

// complexEntry gives H by its definition.
func complexEntry(op linop.Operator) func(i, j int) complex128 {
	can := ability.Of(op)
	if d := can.DFT; d != nil {
		var kept []int
		for k, keep := range d.Keep {
			if keep {
				kept = append(kept, k)
			}
		}
		n, sign := float64(len(d.Keep)), map[bool]float64{false: -1, true: 1}[d.Inverse]
		return func(i, j int) complex128 { return cmplx.Rect(1/math.Sqrt(n), sign*2*math.Pi*float64(kept[i]*j)/n) }
	}
	re := linop.Materialize(can.Parts.Re)
	if can.Parts.Im == nil {
		return func(i, j int) complex128 { return complex(re.At(i, j), 0) }
	}
	im := linop.Materialize(can.Parts.Im)
	return func(i, j int) complex128 { return complex(re.At(i, j), im.At(i, j)) }
}

func TestComplexOperatorsFollowComplexArithmetic(t *testing.T) {
	for _, length := range []int{16, 37} {
		for name, op := range testnet.ComplexOperators(t, length) {
			m, n := ability.Samples(op)
			rows, cols := op.Dims()
			entry, want := complexEntry(op), mat.NewDense(rows, cols, nil)
			want.Apply(func(i, j int, _ float64) float64 {
				v := entry(i%m, j%n) * []complex128{1, 1i}[j/n]
				return []float64{real(v), imag(v)}[i/m]
			}, want)
			assert.True(t, mat.EqualApprox(want, linop.Materialize(op), 1e-12), name)

			rng := rand.New(rand.NewPCG(1, 2))
			x, y := linop.Gaussian(rng, 3, cols).Matrix(), linop.Gaussian(rng, 3, rows).Matrix()
			var forward, back mat.Dense
			forward.Mul(x, want.T())
			back.Mul(y, want)
			assert.True(t, mat.EqualApprox(&forward, blockop.Apply(op, x), 1e-12), name)
			assert.True(t, mat.EqualApprox(&back, blockop.Adjoint(op, y), 1e-12), name)
			one := make([]float64, cols)
			op.Adjoint(one, y.RawRowView(0))
			assert.InDeltaSlice(t, back.RawRowView(0), one, 1e-12, name)

			for j, norm := range linop.ColumnNorms(op) {
				assert.InDelta(t, mat.Norm(want.ColView(j), 2), norm, 1e-12, name)
			}
			var svd mat.SVD
			require.True(t, svd.Factorize(want, mat.SVDNone))
			assert.InEpsilon(t, math.Pow(svd.Values(nil)[0], 2), linop.SquaredNorm(op), 1e-6, name)

			product := linop.Compose(op, linop.NewDiagonal(x.RawRowView(0)))
			assert.Equal(t, ability.Of(op).Complex, ability.Of(product).Complex, name)
		}
	}
}

func TestComplexRefusesPartsThatDoNotFit(t *testing.T) {
	short, long := linop.NewIdentity(linop.Shape{Rows: 1, Cols: 4}), linop.NewIdentity(linop.Shape{Rows: 1, Cols: 5})
	open, err := linop.NewConvolution([]float64{1, 2}, 8, linop.Open)
	require.NoError(t, err)
	for want, parts := range map[string][2]linop.Operator{
		"no real part":   {nil, short},
		"imaginary part": {short, long},
		"must be real":   {testnet.ComplexOperators(t, 8)["dft"], nil},
		"mode open":      {open, nil},
	} {
		_, err := linop.NewComplex(parts[0], parts[1])
		assert.ErrorContains(t, err, want)
	}
}
