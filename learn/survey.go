package learn

import (
	"cmp"
	"context"
	"slices"

	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

// survey serves signals with structure. It fits VAMP in each frame, and gives the
// one full descent to filters, unless short trials speak for FISTA.
func (t *trainer) survey(ctx context.Context, s Settings, c *contest) (*Result, error) {
	// Filters gain about this much, in dB, between a short trial and the end.
	const laterGain = 2
	if s.Optimizer == SGD || s.Symmetry == Free || isComplex(t.network.Operator) {
		return t.surveyFrames(ctx, s, c, nil)
	}
	f, err := t.newFilterFit(ctx, s)
	if err != nil {
		return nil, err
	}
	filters := s
	var tried []Candidate
	if s.Size == 0 {
		if filters.Size, tried, err = f.chooseSize(ctx, s); err != nil {
			return nil, err
		}
	}
	// Shrinking a picture's pixels one by one cannot compete.
	if !f.zeroMean {
		if tried == nil {
			trial, err := f.trial(ctx, filters)
			if err != nil {
				return nil, err
			}
			tried = append(tried, trial.candidate(true))
		}
		c.candidates = append(c.candidates, tried...)
		toBeat := slices.MaxFunc(tried, func(a, b Candidate) int { return cmp.Compare(a.rank(), b.rank()) }).rank() + laterGain
		if result, err := t.surveyFrames(ctx, s, c, &toBeat); result != nil || err != nil {
			return result, err
		}
	}
	t.calibration = f.calibration
	return f.train(ctx, t, filters)
}

// surveyFrames enters VAMP in each frame, and trains FISTA in the best. It returns
// no result if there is an SNR to beat and neither promises to.
func (t *trainer) surveyFrames(ctx context.Context, s Settings, c *contest, toBeat *float64) (*Result, error) {
	given, best := t.calibration, t.calibration
	for _, basis := range given.bases() {
		for _, scaling := range s.scalings() {
			framed, err := given.inFrame(basis, scaling)
			if err != nil {
				return nil, err
			}
			leader, in := c.best, s
			in.Scaling, framed.surveyed = scaling, len(s.scalings()) > 1
			if err := framed.briefly().tryVAMP(ctx, in, c); err != nil {
				return nil, err
			}
			if c.best != leader {
				best = framed
			}
		}
	}
	s.Scaling = best.network.Weights != nil
	if toBeat != nil && (c.best == nil || c.best.ValidationSNR < *toBeat) {
		short := s
		short.Kind, short.Steps = unroll.FISTA, recipeOf(unroll.FISTA).defaults.Steps/10
		brief := best.briefly()
		trial, err := brief.inBestVariant(ctx, short, func() (*Result, error) { return brief.trainProximal(ctx, short, false, amplifySome) })
		if err != nil {
			return nil, err
		}
		if trial.ValidationSNR < *toBeat-1 {
			c.candidates = append(c.candidates, trial.candidate(true))
			return nil, nil
		}
	}
	t.calibration = best
	return t.train(ctx, unroll.FISTA, s, c.best)
}

func (c *calibration) bases() []unroll.Basis {
	if c.network.Basis == "" && linop.ShapeOf(c.network.Operator).Rows == 1 {
		return []unroll.Basis{unroll.Identity, unroll.DCT}
	}
	return []unroll.Basis{c.network.Basis}
}

func (s Settings) scalings() []bool {
	if s.Scaling || s.NoScaling {
		return []bool{s.Scaling}
	}
	return []bool{false, true}
}

// briefly returns a trainer for a short trial, which leaves no checkpoint.
func (c *calibration) briefly() *trainer { return &trainer{calibration: c, brief: true} }
