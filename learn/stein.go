package learn

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/splista/splista/internal/cubic"
	"github.com/splista/splista/internal/engine"
	"github.com/splista/splista/internal/parallel"
)

const (
	// Stein's estimate takes the spline's slope at each point, so fine knots would
	// make it noisy. These reach steinReach times the noise.
	steinKnots, steinReach = 16, 24.0
	// A mixture's denoiser counts in each fit as so many points, and so many more
	// in each unit of u, for where real ones are scarce.
	supposedPoints, floorPoints = 400_000, 32_000
	// For magnitudes it counts pairedShare as much, but surePoints times that where
	// it removes this share of u.
	pairedShare, surelyNoise, surePoints = 0.25, 0.97, 100
)

// addStein stands in for the point (u, u − x/w) when x is not known. The remainder
// g is to be near the noise n in u, and by Stein's lemma E[n·g(u)] = E[g′(u)].
//
// Towards the edge, where clamped points pile up, the lemma is faded out by a factor
// ω, for which it reads E[n·ωg] = E[ωg′ + ω′g]. What remains asks for g = 0.
//
// A magnitude also has noise across it, which adds turn·g to g′, with turn = 1/u.
func addStein(fit *cubic.Regression, u, turn, edge, weight float64) {
	fade := edge / 2
	if left := (edge - math.Abs(u)) / fade; left >= 1 {
		fit.Add(u, turn, weight)
		fit.AddSlope(u, weight)
	} else {
		fit.Add(u, math.Copysign(6*left*(1-left)/fade, -u)+turn*left*left*(3-2*left), weight)
		fit.AddSlope(u, weight*left*left*(3-2*left))
	}
}

// addSupposed adds the points that a mixture of Gaussians, fitted to u, would give.
// They steady the fit for hundreds of signals, and decide it for a single one.
func addSupposed(fit *cubic.Regression, h *histogram, paired bool, edge float64) {
	m := h.mixture(4, false, paired)
	for i := 0; i < len(h) && binCentre(i) < edge; i++ {
		u := binCentre(i)
		density, removed := m.at(u)
		weight := (supposedPoints*density + floorPoints) * binWidth
		if paired {
			weight *= pairedShare
		}
		// Few magnitudes lie near zero, where all is noise and the mixture is sure of it.
		if paired && removed > surelyNoise*u {
			weight *= surePoints
		}
		fit.Add(u, removed, weight)
		fit.Add(-u, -removed, weight)
	}
	// Few lie near the edge either, so the slope there says little of what comes after.
	for u := edge; paired && u < 4*edge; u += edge / 8 {
		fit.Add(u, 0, pairedShare*floorPoints*edge/8)
		fit.Add(-u, 0, pairedShare*floorPoints*edge/8)
	}
}

// histogram counts the u of the last layer that ran.
func (c *lockstep[T]) histogram() *histogram {
	parts := make([]histogram, len(c.blocks))
	parallel.Ranges(len(parts), 1, func(_, i, _ int) {
		pass := c.blocks[i].pass
		for k, w := range pass.W {
			for _, r := range magnitudes(pass.R.Row(k), c.complex) {
				parts[i].add(float64(r/w), 1)
			}
		}
	})
	all := new(histogram)
	for _, part := range parts {
		floats.Add(all[:], part[:])
	}
	return all
}

// estimateSNR is denoise for examples without true signals. Where φ minimizes
// Stein's estimate of the squared error, that estimate is w² times the mean of φ′.
func (c *lockstep[T]) estimateSNR(t int) float64 {
	each := make([][]float64, len(c.blocks))
	parallel.Ranges(len(c.blocks), 1, func(_, i, _ int) {
		pass := c.blocks[i].pass
		x := pass.Denoise(t)
		for k, w := range pass.W {
			var energy float64
			for _, v := range x.Row(k) {
				energy += float64(v) * float64(v)
			}
			miss := pass.B[k] * float64(w) * float64(w) * float64(x.Cols)
			each[i] = append(each[i], 10*math.Log10(1+energy/miss))
		}
	})
	var sum, count float64
	for _, snrs := range each {
		sum, count = sum+floats.Sum(snrs), count+float64(len(snrs))
	}
	return sum / count
}

// chance is how far, in dB, the mean SNR moves from layer to layer for no reason.
// A true one hardly does, but the estimate from a few signals does.
func (c *lockstep[T]) chance() float64 {
	if c.scores != nil {
		return 0
	}
	values := 0
	for _, b := range c.blocks {
		values += b.truth.Rows * b.truth.Cols
	}
	return 50 / math.Sqrt(float64(values))
}

// findNoise fits a trial network whose σ moves after every layer, and returns the
// factor by which σ has changed.
func (f *vampFit[T]) findNoise(ctx context.Context, done func(layer int)) (float64, error) {
	const damping, settled = 0.15, 3 // layers before the first move
	factor := 1.0
	_, err := f.try(ctx, damping, func(layer int, _ float64) {
		if done(layer); layer >= settled {
			step := f.noiseStep()
			f.net.ScaleNoise(step)
			factor *= step
		}
	})
	return factor, err
}

// noiseStep returns a factor for σ: a Newton step that weighs two kinds of evidence.
// One is the likelihood of the residuals. The other is the width of the peak that
// zero coefficients make in u, which is 1 if σ is right. That needs sparse signals,
// but is all there is when the singular values are equal.
func (f *vampFit[T]) noiseStep() float64 {
	// The peak's variance is trusted to 3%, log σ² is doubted by 1 where there is
	// no evidence, and it moves by no more than 1.
	const trust, doubt, longest = 0.03, 1, 1
	blocks := f.training.blocks
	parts := make([]engine.NoiseEvidence, len(blocks))
	parallel.Ranges(len(parts), 1, func(_, i, _ int) { parts[i] = blocks[i].pass.NoiseEvidence() })
	var score, information, sensitivity, signals float64
	for i, e := range parts {
		score, information = score+e.Score, information+e.Information
		sensitivity, signals = sensitivity+e.Sensitivity, signals+float64(len(blocks[i].pass.W))
	}
	sensitivity /= signals

	h := f.training.histogram()
	m := h.mixture(9, true, f.training.complex)
	weight := 1 / (trust*trust + 3/(m.shares[0]*floats.Sum(h[:])))
	score += weight * sensitivity * math.Log(m.variances[0])
	information += weight * sensitivity * sensitivity

	step := score / (information + doubt)
	if math.IsNaN(step) {
		return 1
	}
	return math.Exp(min(max(step, -longest), longest) / 2)
}
