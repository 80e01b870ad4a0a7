package problem

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/linop"
)

// setNoise sets σ from the config, given the RMS of the noiseless measurements.
func (p *Problem) setNoise(rms func() float64) error {
	level := rms()
	if !(level > 1e-100 && level < 1e100) {
		return fault.Inputf("the measurements of these signals by %s have an RMS of %g, but it must be from 1e-100 to 1e100: rescale them",
			describeOperator(p.Config.Operator, p.op), level)
	}
	switch noise := p.Config.Noise; {
	case noise.Range != nil:
		p.sigma = levelAt(*noise.Range, 0.5)
	case noise.Sigma != nil:
		p.sigma = *noise.Sigma
	default:
		p.sigma = level * math.Pow(10, -*noise.SNR/20)
	}
	return nil
}

// estimateNoise takes σ from recorded pairs, unless the config gives it.
func (p *Problem) estimateNoise(recorded data.Pairs) {
	if noise := &p.Config.Noise; noise.Sigma == nil {
		noise.Sigma = new(data.EstimateNoise(p.op, recorded))
		p.notef("Estimated the noise from the recorded pairs: σ = %.3g.", *noise.Sigma)
	}
}

// Sigma is the level of the noise, or the middle of its range.
func (p *Problem) Sigma() float64 { return p.sigma }

// levelAt rises geometrically through a range as share goes from 0 to 1.
func levelAt(r config.Range, share float64) float64 { return r.Min * math.Pow(r.Max/r.Min, share) }

// noiseRange gives each pair a level of noise of its own, and then scales the
// pair so that its noise has the middle level. A model does the same when it is
// told σ, so one network serves the range.
type noiseRange struct {
	op      linop.Operator
	signals data.Source // whose measurements are not used
	levels  config.Range
}

func (s noiseRange) Draw(rng *rand.Rand, count int) data.Pairs {
	return s.measure(s.signals.Draw(rng, count).X, rng)
}

// measure scales the signals x in place. Each takes its level from another
// part of the range, so that a small batch covers it.
func (s noiseRange) measure(x *mat.Dense, rng *rand.Rand) data.Pairs {
	count, middle := rows(x), levelAt(s.levels, 0.5)
	for i, part := range rng.Perm(count) {
		scale := middle / levelAt(s.levels, (float64(part)+rng.Float64())/float64(count))
		floats.Scale(scale, x.RawRowView(i))
	}
	return data.Pairs{X: x, Y: data.Measure(s.op, x, middle, rng)}
}

// checkRecording looks for a mismatch between H and recorded pairs, which would
// otherwise pass for noise.
func (p *Problem) checkRecording(x, y string, pairs data.Pairs) error {
	const (
		leastMismatch = 0.05
		deviations    = 5
	)
	// An offset is no mismatch, since training learns it.
	pairs = data.Pairs{X: centred(pairs.X), Y: centred(pairs.Y)}
	residual := data.EstimateNoise(p.op, pairs) * ability.NoiseShare(p.op)
	if residual > 1.1*numeric.RMS(pairs.Y) {
		return fault.Inputf("%s is not %s measured by %s: y − Hx is larger than y.\nCheck that they are in the same order and units.",
			y, x, describeOperator(p.Config.Operator, p.op))
	}
	// The least-squares gain from Hx to y has the standard error σ/‖Hx‖.
	clean := blockop.Apply(p.op, pairs.X)
	size, gain := clean.Norm(2), 0.0
	for i := range rows(clean) {
		gain += floats.Dot(clean.RawRowView(i), pairs.Y.RawRowView(i)) / size / size
	}
	if math.Abs(gain-1) > max(leastMismatch, deviations*residual/size) {
		p.notef("%s is about %.3g times Hx, and the difference counts as noise. Check the units, or multiply H by that.", y, gain)
	}
	return nil
}

// centred returns a copy of a less its mean row, unless it has too few rows to spare one.
func centred(a *mat.Dense) *mat.Dense {
	const fewest = 8
	count, length := a.Dims()
	if count < fewest {
		return a
	}
	mean, out := make([]float64, length), mat.DenseCopyOf(a)
	for i := range count {
		floats.AddScaled(mean, 1/float64(count), a.RawRowView(i))
	}
	for i := range count {
		floats.Sub(out.RawRowView(i), mean)
	}
	return out
}
