package solve

import (
	"cmp"
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/linop"
)

// An attempt is one run of message passing. Its damping is the share of each new
// message that is taken.
type attempt struct {
	damping    float64
	iterations int
}

// bayes is a problem whose prior and noise level are known.
type bayes struct {
	*system
	prior          data.Prior
	noise          float64 // σ²
	mean, variance float64 // of the prior
}

// A passer is a message-passing algorithm at work on a group. Each step makes a
// pseudo-observation r = x + N(0, noise) of every signal and denoises it.
type passer interface{ step() }

// belief holds the denoiser's answers for a group.
type belief struct {
	*bayes
	group          *group
	y, x, previous *block
	damping        float64
	spread         []float64 // mean posterior variance
	variances      []float64
}

func newBayes(op linop.Operator, y mat.Matrix, prior data.Prior, sigma float64) (*bayes, error) {
	s, err := newSystem(op, y)
	if err != nil {
		return nil, err
	}
	if prior == nil {
		return nil, fault.Inputf("message passing needs the signals' prior")
	}
	if err := cmp.Or(prior.Validate(), checkSigma(sigma)); err != nil {
		return nil, err
	}
	if _, paired := prior.(data.Complex); paired && !s.complex {
		return nil, fault.Inputf("the prior is complex, but the operator takes real signals")
	}
	mean, second := prior.Moments()
	sigma *= ability.NoiseShare(op)
	return &bayes{system: s, prior: prior, noise: sigma * sigma, mean: mean, variance: second - mean*mean}, nil
}

// denoise sets row i of x to the posterior mean, and returns the mean slope of
// the denoiser, which is the posterior variance over the noise.
func (b *belief) denoise(i int, r []float64, noise float64) float64 {
	noise = max(noise, 1e-30*b.variance)
	copy(b.previous.Row(i), b.x.Row(i))
	b.prior.Posterior(b.x.Row(i), b.variances, r, noise)
	b.spread[i] = kernel.Sum(b.variances) / float64(b.n)
	return b.spread[i] / noise
}

// pass gives the signals that do not settle another attempt, with more damping.
// Of two unsettled estimates it keeps the one that fits the measurements better.
func (p *bayes) pass(ctx context.Context, y mat.Matrix, attempts []attempt, begin func(*belief) passer) (*Estimate, error) {
	all, misfits, err := p.attempt(ctx, y, attempts[0], begin)
	if err != nil {
		return nil, err
	}
	for _, a := range attempts[1:] {
		var open []int
		var rows []float64
		for signal, status := range all.Status {
			if status != Converged {
				open, rows = append(open, signal), append(rows, mat.Row(nil, signal, y)...)
			}
		}
		if open == nil {
			break
		}
		again, newMisfits, err := p.attempt(ctx, mat.NewDense(len(open), p.m, rows), a, begin)
		if err != nil {
			return nil, err
		}
		for i, signal := range open {
			all.Iterations[signal] += again.Iterations[i]
			if again.Status[i] == Converged || newMisfits[i] < misfits[signal] {
				all.X.SetRow(signal, again.X.RawRowView(i))
				all.Status[signal], misfits[signal] = again.Status[i], newMisfits[i]
			}
		}
	}
	return all, nil
}

// attempt also returns ‖y − Hx‖² for each signal, or +Inf where it diverged.
func (p *bayes) attempt(ctx context.Context, y mat.Matrix, a attempt, begin func(*belief) passer) (*Estimate, []float64, error) {
	estimate, err := iterate(ctx, rowsOf(y), p.n, func(g *group) func(int) {
		b := &belief{
			bayes: p, group: g, y: g.load(y), x: g.block(p.n), previous: g.block(p.n),
			damping: a.damping, spread: perRow[float64](g), variances: make([]float64, p.n),
		}
		for i := range g.rows() {
			floats.AddConst(p.mean, b.x.Row(i))
		}
		algorithm := begin(b)
		return func(k int) {
			algorithm.step()
			for i := g.rows() - 1; i >= 0; i-- {
				if status := b.status(i, k, a.iterations); status != "" {
					g.finish(i, b.x.Row(i), k, status)
				}
			}
		}
	})
	if err != nil {
		return nil, nil, err
	}
	return estimate, p.misfits(estimate, y), nil
}

// status returns "" for a signal that should go on. A signal has settled when
// its step is far below the error that the posterior itself expects.
func (b *belief) status(i, k, limit int) Status {
	const runaway, settleShare, resolution = 1e6, 1e-5, 1e-26
	x, change := b.x.Row(i), b.previous.Row(i)
	kernel.Axpby(change, 1, x, -1, change)
	size, n := energy(x), float64(b.n)
	switch {
	case !(size <= runaway*(n*b.variance+energy(b.y.Row(i))/b.meanColumn)):
		return Diverged
	case k > 1 && energy(change) <= b.damping*b.damping*max(settleShare*n*b.spread[i], resolution*size):
		return Converged
	case k >= limit:
		return IterationLimit
	}
	return ""
}

// misfits marks as diverged any estimate that explains the measurements clearly
// worse than x = 0 does.
func (p *bayes) misfits(e *Estimate, y mat.Matrix) []float64 {
	fitted, row := data.Measure(p.op, e.X, 0, nil), make([]float64, p.m)
	misfits := make([]float64, len(e.Status))
	for i := range misfits {
		mat.Row(row, i, y)
		misfits[i] = math.Pow(floats.Distance(row, fitted.RawRowView(i), 2), 2)
		if e.Status[i] == Diverged || misfits[i] > 2*(energy(row)+float64(p.m)*p.noise)+1e-12*p.variance*p.meanColumn {
			e.Status[i], misfits[i] = Diverged, math.Inf(1)
			clear(e.X.RawRowView(i))
		}
	}
	return misfits
}
