package apply

import (
	"context"
	"fmt"

	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/fault"
)

// noiseTolerance is the factor by which noise may lie outside what a model was
// trained on before a warning.
const noiseTolerance = 2

// level returns the noise at which to run the model on a file's signals, or 0 for
// that of training.
func (r *runner) level(ctx context.Context, y string, signals []arrayfile.Signal) (float64, error) {
	if r.Sigma > 1 && signals[0].Medium != arrayfile.Numbers {
		return 0, fault.Inputf("--sigma %g is more than all of %s: pictures are read as 0 to 1 and recordings as −1 to 1; for %[1]g of 255, give %.3[3]g", r.Sigma, y, r.Sigma/255)
	}
	return r.settle(y, r.Sigma, func() (float64, bool) { return r.restorer.EstimateNoise(ctx, signals) }), nil
}

// settle chooses between the level given, if any, and an estimate, and says so.
func (r *runner) settle(y string, given float64, estimate func() (float64, bool)) float64 {
	low, high := r.restorer.Served()
	if given > 0 {
		if given > noiseTolerance*high || given < low/noiseTolerance {
			r.Warn(fmt.Sprintf("warning: %s: σ = %.3g is far from the noise that the model was trained on (%s), so the result may be poor.", y, given, r.served()))
		}
		return given
	}
	if !r.restorer.Ranged() && !r.restorer.Filters() {
		return 0
	}
	found, ok := estimate()
	switch {
	case !r.restorer.Ranged():
		if ok {
			r.checkEstimate(y, found)
		}
		return 0
	case !ok:
		r.Warn(fmt.Sprintf("warning: the noise in %s cannot be estimated, so σ = %.3g is assumed; the model serves %s. Give --sigma.", y, r.network.Sigma, r.served()))
		return 0
	}
	sigma, used := r.restorer.Level(found), ""
	if sigma > found {
		used = fmt.Sprintf(", and used %.3g", sigma)
	}
	r.Note(fmt.Sprintf("%s: estimated the noise as σ = %.3g%s (--sigma sets it)", y, found, used))
	r.checkEstimate(y, found)
	return sigma
}

// checkEstimate warns of noise that is plainly not the model's. Fine texture passes
// for a little noise, and less noise than expected harms only a denoiser that does
// not adapt to it.
func (r *runner) checkEstimate(y string, found float64) {
	texture := 0.1 // of the signals' RMS
	if r.restorer.FillsGaps() {
		texture = 0.25 // scattered samples hide more of a texture's order
	}
	low, high := r.restorer.Served()
	advice := "Train on noise of this size."
	if !r.restorer.Ranged() && found < 2*noiseTolerance*high {
		advice = fmt.Sprintf("Give --sigma %.2g to scale the model to it, or train on a range of noise.", found)
	}
	switch {
	case found > noiseTolerance*high && found > high+texture*r.network.SignalRMS:
		r.Warn(fmt.Sprintf("warning: the noise in %s, about σ = %.3g, is well above what the model was trained on (%s), so the result may be poor.\n%s", y, found, r.served(), advice))
	case found < low/noiseTolerance && r.restorer.Denoises() && !r.restorer.Ranged():
		r.Warn(fmt.Sprintf("warning: the noise in %s, about σ = %.3g, is well below what the model was trained on (%s), so detail will be lost.\n%s", y, found, r.served(), advice))
	}
}

func (r *runner) served() string {
	low, high := r.restorer.Served()
	if low == high {
		return fmt.Sprintf("%.3g", high)
	}
	return fmt.Sprintf("%.3g to %.3g", low, high)
}
