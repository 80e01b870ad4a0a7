package engine

import (
	"math"
)

// NoiseEvidence is what some signals say about log σ².
type NoiseEvidence struct {
	// Score and Information are the slope and the curvature of the residuals'
	// log-likelihood. Both vanish if all singular values are equal.
	Score, Information float64
	// Sensitivity is the sum of the derivatives of log w², at the same residuals.
	Sensitivity float64
}

// ScaleNoise multiplies the σ that the network assumes. No pass may be running.
func (n *VAMP[T]) ScaleNoise(factor float64) {
	n.noise = max(n.noise*factor*factor, math.Pow(4*Epsilon[T](), 2))
}

// NoiseEvidence may be called after Denoise. The elements of the residual ρ have
// variance s²v + σ², so the spread of s tells σ, which all signals share, from the
// error v of each.
func (p *VAMPPass[T]) NoiseEvidence() (e NoiseEvidence) {
	const refinements = 3
	n := p.net
	n.svd.Residual(p.rho, p.p, p.uty)
	for i := range p.rho.Rows {
		rho := p.rho.Row(i)
		v := n.variance(rho, p.d.Row(i), p.work)
		l := n.likelihood(rho, v)
		for range refinements {
			v *= min(max(1+l.v/l.vv, 0.25), 4)
			l = n.likelihood(rho, v)
		}
		// As log σ² rises, the likeliest log v falls at this rate.
		trade := l.vn / l.vv
		e.Score += l.n - trade*l.v
		e.Information += l.nn - trade*l.vn
		// w² = v(1/a − 1), where a falls with log(σ²/v) at the rate Σ share·(1 − share)/N.
		a, rest := n.filter(p.work, v)
		e.Sensitivity += -trade + (1+trade)*2*l.vn/float64(n.n)/(a*rest)
	}
	return e
}

// derivatives are those of a log-likelihood by log v and log σ²: the first, and
// minus the expected second.
type derivatives struct{ v, n, vv, vn, nn float64 }

func (n *VAMP[T]) likelihood(rho []T, v float64) (l derivatives) {
	for k, r := range rho {
		total := float64(n.s2[k])*v + n.noise
		noise := n.noise / total
		share, excess := float64(n.s2[k])*v/total, (float64(r)*float64(r)/total-1)/2
		l.v, l.n = l.v+share*excess, l.n+noise*excess
		l.vv, l.vn, l.nn = l.vv+share*share/2, l.vn+share*noise/2, l.nn+noise*noise/2
	}
	return l
}
