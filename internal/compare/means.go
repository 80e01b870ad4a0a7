package compare

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/splista/splista/internal/quality"
)

// enter completes a score with the means over the test signals.
func (c *Comparison) enter(score Score, a *attempt) *result {
	r := &result{Score: score, snrs: snrsOf(a.signals)}
	for _, f := range []*Figure{&r.SNR, &r.StdErr, &r.NMSE, &r.PSNR, &r.SSIM, &r.Gain, &r.GainStdErr, &r.Lead, &r.LeadStdErr, &r.Lambda} {
		*f = Missing
	}
	c.results = append(c.results, r)
	if a.prediction != nil {
		if r.enterPrediction(a); c.Test == nil {
			return r
		}
	}
	count := float64(len(a.signals))
	r.Seconds = a.elapsed.Seconds() / count
	snr, stderr := meanAndError(r.snrs)
	if r.Diverged = a.diverged() || !snr.known(); r.Diverged {
		return r
	}
	var norm, miss, psnr, ssim float64
	for _, o := range a.signals {
		norm, miss, psnr, ssim = math.Hypot(norm, o.norm), math.Hypot(miss, o.miss), psnr+o.psnr, ssim+o.ssim
	}
	r.SNR, r.StdErr, r.NMSE = snr, stderr, Figure(quality.Decibels(miss, norm))
	if c.Greys != nil {
		r.PSNR, r.SSIM = Figure(psnr/count), Figure(ssim/count)
	}
	r.example = a.signals[c.shown]
	r.example.estimate = slices.Clone(r.example.estimate) // which frees the others
	return r
}

// snrsOf returns the SNR of each signal that has one.
func snrsOf(signals []outcome) (snrs []float64) {
	for _, o := range signals {
		if o.norm > 0 {
			snrs = append(snrs, o.snr)
		}
	}
	return snrs
}

// meanAndError gives no standard error for one value.
func meanAndError(values []float64) (mean, stderr Figure) {
	average, deviation := stat.MeanStdDev(values, nil)
	return Figure(average), Figure(stat.StdErr(deviation, float64(len(values))))
}

// leadOver returns how many dB r is ahead of a rival, and the standard error of
// that. Both saw the same signals, so it is taken from their differences,
// which vary far less than either's SNR.
func (r *result) leadOver(rival *result) (lead, stderr Figure) {
	if r.Diverged || rival.Diverged {
		return Missing, Missing
	}
	return meanAndError(floats.SubTo(make([]float64, len(r.snrs)), r.snrs, rival.snrs))
}

// measureGains sets each method's gain over LASSO, and its lead over the rival.
func (c *Comparison) measureGains() {
	lasso, rival := c.find(LASSO), c.rival()
	for _, r := range c.results {
		if lasso != nil {
			r.Gain, r.GainStdErr = r.leadOver(lasso)
		}
		if r.Rival = r == rival; rival != nil {
			r.Lead, r.LeadStdErr = r.leadOver(rival)
		}
	}
}

// rival is the baseline that the network has to beat: LASSO for a sparse model,
// as is the custom, and else the best that a user could run. It may be nil.
func (c *Comparison) rival() (best *result) {
	if c.Test == nil {
		return c.bestPredictor()
	}
	if lasso := c.find(LASSO); lasso != nil && c.Prior != nil {
		return lasso
	}
	for _, r := range c.results[1:] {
		if !r.Diverged && !r.baseline.knowsTruth && !r.baseline.knowsPrior && (best == nil || r.SNR > best.SNR) {
			best = r
		}
	}
	return best
}
