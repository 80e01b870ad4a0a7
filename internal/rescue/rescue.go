package rescue

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/noise"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/linop"
)

// stands reports whether a second opinion gives no reason to replace a result that
// has this misfit.
func (g *Guard) stands(o *opinion, x []float64, misfit, loudness float64) bool {
	const nearMiss, noisier, unlikely = 10, 2.2, 30 // in units of σ
	size := loudness * g.RMS
	switch {
	case !(misfit < size/2):
		return false
	case o.sigma > 0.8*size, o.sigma > 10*misfit && !g.Pliant, o.sigma > max(unlikely*g.Sigma*max(1, loudness), 0.03*size):
		// The solver takes a signal that is not sparse for noise, and knows no better.
		return true
	case g.Pliant: // it fits as well, with hardly more coefficients
		return o.sigma > g.Sigma/2 && o.sigma < noisier*g.Sigma && misfit < 1.25*max(o.sigma, g.Sigma) && g.used(x, g.Sigma) < 1.3*g.used(o.x, g.Sigma)+0.05*g.measured
	}
	// The measurement is like those of training, and the network no worse than it was there.
	return loudness > 0.25 && loudness < familiar && o.projection.Rank() == len(o.y) && o.sigma < noisier*g.Sigma &&
		misfit > g.Sigma && misfit < nearMiss*g.Sigma
}

// rescue replaces x, whose misfit is given, unless a second opinion bears it out.
func (g *Guard) rescue(ctx context.Context, x, y []float64, misfit float64) (replaced bool, err error) {
	y = slices.Clone(y)
	loudness := g.rms(y) / g.RMS
	o, err := g.consult(ctx, y, loudness)
	if ctx.Err() != nil {
		return false, ctx.Err()
	}
	if err == nil && g.stands(o, x, misfit, loudness) {
		return false, nil
	}
	var better []float64
	if err != nil { // the solvers refuse extreme values, to which a network can be scaled
		better, err = g.runAt(ctx, y, loudness)
	} else {
		better, err = g.best(ctx, o)
	}
	if err != nil || numeric.FirstNonFinite(better) >= 0 || o != nil && numeric.Finite(misfit) && g.agree(x, better, o.sigma) {
		return false, err
	}
	copy(x, better)
	return true, nil
}

// best runs the network on the cleaned measurement, scaled to the noise that it was
// trained for. The classical estimate stands unless that result fits as well.
func (g *Guard) best(ctx context.Context, o *opinion) ([]float64, error) {
	const unchanged = 1.3 // the factor within which the noise is that of training
	y := Cleaned(g.Operator, o.projection, o.x, o.y)
	loudness := g.rms(y) / g.RMS
	scale := loudness
	if g.Sigma > 0 {
		if scale = o.sigma / g.Sigma; scale < unchanged && scale > 1/unchanged {
			scale = 1
		}
	}
	if !(scale > 0) {
		return o.x, nil
	}
	x, err := g.runAt(ctx, y, scale)
	if err != nil {
		return nil, err
	}
	misfit := g.misfits(oneRow(x), oneRow(y))[0]
	switch {
	case !(misfit <= (1.1+2*g.chance())*o.sigma), g.used(x, o.sigma) > 1.5*g.used(o.x, o.sigma)+0.1*g.measured:
		return o.x, nil
	case loudness > 2*scale && !g.agree(x, o.x, 2*o.sigma): // beyond what it learned, and in doubt
		return o.x, nil
	}
	return x, nil
}

// runAt runs the network on y/scale, and scales its result back.
func (g *Guard) runAt(ctx context.Context, y []float64, scale float64) ([]float64, error) {
	x, err := g.Run(ctx, oneRow(floats.ScaleTo(make([]float64, len(y)), 1/scale, y)))
	if err != nil {
		return nil, err
	}
	floats.Scale(scale, x.RawRowView(0))
	return x.RawRowView(0), nil
}

// agree reports whether a is nearer to b than noise of this level lets b be to the truth.
func (g *Guard) agree(a, b []float64, sigma float64) bool {
	var distance float64
	for j, length := range g.lengths() {
		distance += math.Pow((a[j]-b[j])*length/sigma, 2)
	}
	return distance <= g.used(b, sigma)/2
}

// Cleaned returns y with what a projection takes out of it replaced by what the
// estimate x predicts: Hx + P·(y − Hx).
func Cleaned(h linop.Operator, p *noise.Projection, x, y []float64) []float64 {
	predicted, residual := make([]float64, len(y)), make([]float64, len(y))
	h.Apply(predicted, x)
	p.Apply(residual, floats.SubTo(residual, y, predicted))
	return floats.AddTo(predicted, predicted, residual)
}

func oneRow(v []float64) *mat.Dense { return mat.NewDense(1, len(v), v) }

func quantile(values []float64, share float64) float64 {
	return slices.Sorted(slices.Values(values))[int(share*float64(len(values)))]
}
