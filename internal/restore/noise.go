package restore

import (
	"context"
	"slices"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/noise"
)

// Ranged reports whether the model was trained on a range of noise.
func (r *Restorer) Ranged() bool { return r.network.SigmaRange[1] > 0 }

// Served returns the least and the most noise that the model was trained on.
// Both are 0 if that was none, or is not recorded.
func (r *Restorer) Served() (low, high float64) {
	if r.Ranged() {
		return r.network.SigmaRange[0], r.network.SigmaRange[1]
	}
	return r.network.Sigma, r.network.Sigma
}

// Denoises reports whether the model's operator is the identity on real signals.
func (r *Restorer) Denoises() bool {
	can := ability.Of(r.op)
	return can.Copies() && !can.Complex.Y
}

// EstimateNoise returns the level of the noise in measurements that have not yet
// been restored: the median over a few of their channels. It fails unless they are
// pictures or recordings that the model takes.
func (r *Restorer) EstimateNoise(ctx context.Context, signals []arrayfile.Signal) (sigma float64, ok bool) {
	const fewest, most, enough = 3, 64, 1 << 16 // channels; samples
	if ability.Of(r.op).Complex.Y {
		return 0, false
	}
	patches := 2000 // tell whether the noise is the model's, in far less time than it runs
	if r.Ranged() {
		patches = 10000 // give a level to run it at, within a few percent
	}
	gaps := r.markGaps(signals)
	var levels []float64
	step := max(1, len(signals)/min(max(enough/shapeOf(signals[0]).Len(), fewest), most))
	for i := 0; i < len(signals); i += step {
		for _, y := range signals[i].Channels[:min(len(signals[i].Channels), fewest)] {
			if op, err := r.operatorFor(y, shapeOf(signals[i]), gaps); err == nil {
				if level, ok := noise.EstimateFrom(op, y, patches); ok {
					levels = append(levels, level)
				}
			}
		}
	}
	if len(levels) == 0 {
		return 0, false
	}
	slices.Sort(levels)
	sigma = levels[len(levels)/2]
	// Spikes reach every frequency, so patches take them for noise.
	if r.forSpikes() {
		if beside, ok := r.noiseBesideSpikes(ctx, signals); ok {
			sigma = min(sigma, beside)
		}
	}
	return sigma, true
}

// Level returns the sigma at which to run a model that was trained on a range,
// for an estimate. A denoiser only does less to a cleaner picture. Other networks
// also need their thresholds to fill in what the operator lost, so they stay in range.
func (r *Restorer) Level(estimate float64) float64 {
	low, high := r.Served()
	if r.Denoises() {
		low = 0
	}
	return max(estimate, low, high/1000)
}
