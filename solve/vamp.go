package solve

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/linop"
)

var vampAttempts = []attempt{{0.9, 60}, {0.6, 120}, {0.3, 200}}

// VAMP is [GAMP] for a wider class of operators: vector approximate message
// passing needs only the right singular vectors of H to look random, however
// ill-conditioned H is. It takes a singular value decomposition, and fails if the
// operator is too large for one. [linop.NewComplexFourier] needs none.
func VAMP(ctx context.Context, op linop.Operator, y mat.Matrix, prior data.Prior, sigma float64) (*Estimate, error) {
	p, err := newBayes(op, y, prior, sigma)
	if err != nil {
		return nil, err
	}
	basis, err := blockop.NewSingular[float64](op, 1)
	if err != nil {
		return nil, err
	}
	return p.pass(ctx, y, vampAttempts, func(b *belief) passer {
		g, rank := b.group, len(basis.S)
		a := &vamp{b, basis, g.block(rank), g.block(rank), g.block(b.n), g.block(b.n), perRow[float64](g), perRow[float64](g)}
		basis.Rotate(*a.rotated, *b.y)
		copy(a.p.Data, b.x.Data)
		return a
	})
}

// vamp passes messages between a linear estimate and the denoiser η:
//
//	ρ = Uᵀy − s⊙Vᵀp       d = s·v/(s²v + σ²)       a = Σ d·s/N
//	r = p + V(d⊙ρ)/a      x = η(r) at noise v(1/a − 1)
//	p ← (x − b·r)/(1 − b), with b the mean of η′
//
// The variance v of the error in p is measured from ρ. That fails once the error
// is below the noise, so v is never taken to be less than η predicts.
type vamp struct {
	*belief
	*blockop.Singular[float64]
	rotated, rho *block // Uᵀy and ρ
	p, r         *block
	seen         []float64 // the noise in r
	predicted    []float64 // v, as the denoiser expects it
}

func (a *vamp) step() {
	a.Analyse(*a.rho, *a.p)
	for i := range a.x.Rows {
		a.seen[i] = a.filter(i, a.rho.Row(i), a.rotated.Row(i))
	}
	a.Correct(*a.r, *a.rho, *a.p)
	for i := range a.x.Rows {
		p, r := a.p.Row(i), a.r.Row(i)
		b := min(a.denoise(i, r, a.seen[i]), 0.95)
		a.predicted[i] = a.spread[i] / (1 - b)
		kernel.Axpby(r, 1/(1-b), a.x.Row(i), -b/(1-b), r)
		kernel.Axpby(p, a.damping, r, 1-a.damping, p)
	}
}

// filter turns Vᵀp into d⊙ρ/a in place, and returns the noise in r.
func (a *vamp) filter(i int, rho, rotated []float64) float64 {
	kernel.Times(rho, rho, a.S)
	kernel.Axpby(rho, 1, rotated, -1, rho)
	power := energy(a.S)
	v := (energy(rho) - float64(len(rho))*a.noise) / power
	v = max(v, a.predicted[i], 1e-3*a.noise*float64(len(rho))/power, 1e-30*a.variance)
	// Summing what the filter misses keeps 1 − a accurate when H has full rank.
	passed, missed := 0.0, float64(a.n-len(rho))
	for k, s := range a.S {
		inverse := 1 / (s*s*v + a.noise)
		rho[k] *= s * v * inverse
		passed += s * s * v * inverse
		missed += a.noise * inverse
	}
	kernel.Convert(rho, rho, float64(a.n)/passed)
	return v * missed / passed
}
