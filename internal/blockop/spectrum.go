package blockop

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/memo"
	"github.com/splista/splista/linop"
)

const (
	// maxDecomposed is the most entries of an operator that Decompose takes.
	maxDecomposed = 1 << 27
	// maxGramCondition is the largest condition number of HHᵀ at which its
	// eigenvectors give singular vectors that are orthogonal to about 1e-8.
	maxGramCondition = 1e8
	epsilon          = 0x1p-52
)

// Spectrum is the thin singular value decomposition H = U·diag(S)·Vᵀ, cut to
// the numerical rank R. It is shared, and must not be changed.
type Spectrum struct {
	U *mat.Dense // M×R
	S []float64  // positive and descending
	V *mat.Dense // N×R
}

// Decompose returns the spectrum of op, which a built-in operator remembers. It
// fails if op is zero, not finite or too large to hold as a matrix.
func Decompose(op linop.Operator) (*Spectrum, error) {
	type outcome struct {
		spectrum *Spectrum
		err      error
	}
	o := memo.Get(op, "spectrum", func() outcome {
		s, err := decompose(op)
		return outcome{s, err}
	})
	return o.spectrum, o.err
}

func decompose(op linop.Operator) (*Spectrum, error) {
	m, n := op.Dims()
	if m > maxDecomposed/n {
		return nil, fault.Inputf("the operator is %d×%d, too large for a singular value decomposition (at most %d entries)", m, n, maxDecomposed)
	}
	h := linop.Materialize(op)
	norm := mat.Norm(h, 2)
	if !(norm > 0) || math.IsInf(norm, 0) {
		return nil, fault.Inputf("the operator has norm %v; it must be finite and not zero", norm)
	}
	h.Scale(1/norm, h)
	s, ok := fromGram(h)
	if !ok {
		if s, ok = fromSVD(h); !ok {
			return nil, errors.New("the singular value decomposition of the operator did not converge")
		}
	}
	kernel.Convert(s.S, s.S, norm)
	return s, nil
}

// fromGram uses the eigenvectors of the smaller of HHᵀ and HᵀH, which is several
// times faster than an SVD. It declines a matrix that is ill-conditioned.
func fromGram(h mat.Matrix) (*Spectrum, bool) {
	m, n := h.Dims()
	if m > n {
		s, ok := fromGram(h.T())
		if ok {
			s.U, s.V = s.V, s.U
		}
		return s, ok
	}
	pairs, ok := eigenpairs(kernel.Product(h, h.T()))
	if !ok || pairs[m-1].value*maxGramCondition < pairs[0].value {
		return nil, false
	}
	s := &Spectrum{U: mat.NewDense(m, m, nil), S: make([]float64, m)}
	inverse := make([]float64, m)
	for j, pair := range pairs {
		s.S[j] = math.Sqrt(pair.value)
		inverse[j] = 1 / s.S[j]
		s.U.SetCol(j, pair.vector)
	}
	s.V = kernel.Product(h.T(), s.U)
	for i := range n {
		kernel.Times(s.V.RawRowView(i), s.V.RawRowView(i), inverse)
	}
	return s, true
}

func fromSVD(h *mat.Dense) (*Spectrum, bool) {
	var svd mat.SVD
	if !svd.Factorize(h, mat.SVDThin) {
		return nil, false
	}
	m, n := h.Dims()
	rank := svd.Rank(epsilon * float64(max(m, n)))
	var u, v mat.Dense
	svd.UTo(&u)
	svd.VTo(&v)
	return &Spectrum{U: mat.DenseCopyOf(u.Slice(0, m, 0, rank)), S: svd.Values(nil)[:rank], V: mat.DenseCopyOf(v.Slice(0, n, 0, rank))}, true
}
