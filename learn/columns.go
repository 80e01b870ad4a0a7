package learn

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/unroll"
)

// One threshold and one step suit all coefficients only if the columns of the
// network's operator are about equally long. Where they are not, by nature or
// through scaling, a network is also tried with weights that make them so.

// variants returns the calibrations to choose from. The first is c.
func (c *calibration) variants() []*calibration {
	all := []*calibration{c}
	if !c.equalize || c.measurements != nil || c.anySize() && c.network.Basis != unroll.DCT && c.network.Weights == nil {
		return all
	}
	safe, bold := blockop.Lengths(c.frame.Operator)
	if safe == nil && bold == nil {
		return all
	}
	if c.network.Weights != nil {
		plain, err := c.inFrame(c.network.Basis, false)
		if err != nil || c.surveyed { // a survey tries that by itself
			return all
		}
		return append(all, plain.variants()...)
	}
	for _, lengths := range [][]float64{safe, bold} {
		if lengths != nil {
			all = append(all, c.dividedBy(lengths))
		}
	}
	return all
}

// dividedBy returns the calibration for columns divided by these lengths. The
// weights keep the RMS of the coefficients, which is the network's unit.
func (c calibration) dividedBy(lengths []float64) *calibration {
	coefficients := c.coefficients(c.sample.X)
	for i := range coefficients.RawMatrix().Rows {
		floats.Mul(coefficients.RawRowView(i), lengths)
	}
	unit, weights := numeric.RMS(coefficients)/c.network.SignalRMS, make([]float64, len(lengths))
	for j, length := range lengths {
		weights[j] = unit / length
	}
	c.network.Weights, c.equalized = weights, true
	c.peak = c.peakOf(coefficients) / unit
	c.reframe()
	return &c
}

// bestVariant returns the variant with the highest score, in dB. A later one must
// win clearly, and one that fails is passed over unless all do.
func (c *calibration) bestVariant(ctx context.Context, score func(*calibration) (float64, error)) (best *calibration, err error) {
	const clearly = 0.1
	bestScore := math.Inf(-1)
	for _, v := range c.variants() {
		value, failure := score(v)
		switch {
		case ctx.Err() != nil:
			return v, ctx.Err()
		case failure != nil:
			err = failure
		case best == nil || value > bestScore+clearly:
			best, bestScore = v, value
		}
	}
	if best == nil {
		return nil, err
	}
	return best, nil
}

// inBestVariant runs a descent in the variant where its start does best.
func (t *trainer) inBestVariant(ctx context.Context, s Settings, descend func() (*Result, error)) (*Result, error) {
	given := t.calibration
	defer func() { t.calibration = given }()
	if len(given.variants()) > 1 {
		best, err := given.bestVariant(ctx, func(v *calibration) (float64, error) {
			found, _, err := v.bestThresholds(ctx, s.withDefaults(v).withDescentDefaults(Settings{}))
			return found.snr, err
		})
		if err != nil {
			return nil, err
		}
		t.calibration = best
	}
	result, err := descend()
	t.explain(result)
	return result, err
}

// explain adds to a result what sets its variant apart from what was asked for.
func (c *calibration) explain(r *Result) {
	if r == nil {
		return
	}
	weights := c.network.Weights
	if r.Settings.Scaling && (weights == nil || c.equalized) {
		r.Settings.Scaling = false
		r.Notes = append(r.Notes, "Scaling was left out: it made the columns of H very unequal, and did worse on validation (network.equalize: false keeps it).")
	}
	if c.equalized {
		r.Notes = append(r.Notes, equalizing(weights))
	}
}

func equalizing(lengths []float64) string {
	return fmt.Sprintf("The columns of H differ in length by a factor of %.3g, and the network equalizes them (network.equalize: false does not).",
		slices.Max(lengths)/slices.Min(lengths))
}
