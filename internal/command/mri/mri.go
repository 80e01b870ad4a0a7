// Package mri reconstructs a real image from some of its Fourier samples, by
// ADMM with a penalty on the magnitude of its gradient.
package mri

import (
	"cmp"
	"context"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/shrink"
)

// The default limit on ADMM steps, and the least allowed.
const (
	DefaultSteps = 30_000
	MinSteps     = 30
)

// Settings say how to reconstruct.
type Settings struct {
	// Penalty comes from NewPenalty. Its whole shrinkage is scaled to each threshold.
	Penalty shrink.Penalty
	// Threshold is that of the search, in the image's units. 0 takes it from the data.
	Threshold float64
	// Steps limits the ADMM steps. 0 means DefaultSteps.
	Steps int
	// Progress, if not nil, is told of each step.
	Progress func(stage string, step, limit int)
}

// Result is a reconstruction.
type Result struct {
	Image     *mat.Dense
	Steps     int
	Threshold float64 // of the search
	// Converged says that the image had stopped changing.
	Converged bool
	// Unresolved says that a non-convex search ran out of steps before it found
	// an image with as few edges as the samples can fix.
	Unresolved bool
}

// NewPenalty returns the named penalty at threshold 1.
func NewPenalty(name string, shape shrink.Shape) (shrink.Penalty, error) {
	// At the phantom's threshold of 0.1 this is the published formula. Its long
	// tail keeps a pull on strong edges, without which the search stalls.
	if name == "smooth-hard" && shape.B == nil {
		shape.B = new(10.0)
	}
	return shrink.New(name, 1, shape)
}

// Reconstruct returns the image that fits the scan, exactly or to its noise
// level, with a small penalty on its gradient.
func Reconstruct(ctx context.Context, scan *Scan, settings Settings) (*Result, error) {
	data, err := newSamples(scan)
	if err != nil {
		return nil, err
	}
	result := &Result{Image: mat.NewDense(scan.Rows, scan.Cols, nil), Converged: true}
	image := result.Image.RawMatrix().Data
	if scale := data.scale; scale > 0 {
		_, values := scan.Count()
		s := &schedule{
			admm: newADMM(data, settings.Penalty),
			half: halfPoint(settings.Penalty), values: values, sigma: scan.Sigma / scale,
			limit: cmp.Or(settings.Steps, DefaultSteps), progress: settings.Progress,
		}
		convex := shrink.IsL1(settings.Penalty)
		q := cmp.Or(settings.Threshold/scale, s.defaultThreshold(convex))
		if q < 1e-12 || q > 1e12 {
			return nil, fault.Inputf("the threshold %g is out of all proportion to the image, which varies by about %.3g", settings.Threshold, scale)
		}
		result.Threshold, result.Unresolved = q*scale, !s.search(ctx, q, convex)
		result.Converged = s.settle(ctx, convex)
		result.Steps = s.done
		floats.ScaleTo(image, scale, s.x)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	floats.AddConst(data.mean, image)
	return result, nil
}

// halfPoint returns where the shrinkage first keeps half of its input, in
// thresholds. It places shrinkages of different shapes on one scale.
func halfPoint(p shrink.Penalty) float64 {
	t := 1.0
	for p.Shrink(t*p.Threshold()) < t*p.Threshold()/2 && t < 1e6 {
		t *= 1.01
	}
	return t
}
