package solve

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/linop"
)

var gampAttempts = []attempt{{0.95, 100}, {0.6, 200}, {0.2, 400}}

// GAMP estimates each row of y by generalized approximate message passing with
// the posterior mean under the signals' true prior, for white Gaussian noise of
// standard deviation sigma. For a large H with independent zero-mean entries it
// is the best that a practical method is known to do.
//
// On other operators it may diverge. A signal that does not settle is tried again
// with more damping, and has the status [Diverged] if nothing helps.
func GAMP(ctx context.Context, op linop.Operator, y mat.Matrix, prior data.Prior, sigma float64) (*Estimate, error) {
	p, err := newBayes(op, y, prior, sigma)
	if err != nil {
		return nil, err
	}
	return p.pass(ctx, y, gampAttempts, func(b *belief) passer {
		g := b.group
		return &gamp{belief: b, z: g.block(b.m), residual: g.block(b.m), centre: g.block(b.n), r: g.block(b.n), slope: perRow[float64](g)}
	})
}

// gamp iterates, with c the mean of ‖hₙ‖² and η the posterior mean,
//
//	z ← y − Hx + (N/M)·mean(η′)·z      x ← η(x + Hᵀz/c)
//
// It measures the noise that η sees as ‖z‖²/(Mc), which at finite N is more
// reliable than the recursion for the variance.
type gamp struct {
	*belief
	z, residual, centre, r *block
	slope                  []float64
	started                bool
}

func (a *gamp) step() {
	share := a.damping
	if !a.started {
		share, a.started = 1, true
	}
	a.misfit(a.residual, a.y, a.x)
	for i := range a.x.Rows {
		onsager := a.slope[i] * float64(a.n) / float64(a.m)
		kernel.Axpby(a.z.Row(i), share, a.residual.Row(i), 1-share+share*onsager, a.z.Row(i))
		kernel.Axpby(a.centre.Row(i), share, a.x.Row(i), 1-share, a.centre.Row(i))
	}
	a.product.Adjoint(*a.r, *a.z)
	for i := range a.x.Rows {
		kernel.Axpby(a.r.Row(i), 1, a.centre.Row(i), 1/a.meanColumn, a.r.Row(i))
		a.slope[i] = a.denoise(i, a.r.Row(i), energy(a.z.Row(i))/(float64(a.m)*a.meanColumn))
	}
}
