package mri

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// schedule moves the threshold of ADMM, judging by the iterates alone.
//
// With a non-convex penalty and a high threshold the iteration never comes to
// rest, and its wandering finds the strong edges. Lowering the threshold then
// freezes the image and adds the weak ones. Lowered too soon, it freezes an
// image with more edges than the samples can fix, so a trial descent tells
// whether the search is over.
type schedule struct {
	*admm
	half        float64 // see halfPoint
	values      int     // real values that the samples fix
	sigma       float64
	done, limit int
	progress    func(stage string, step, limit int)
}

// Lengths of the stages, in steps. A limit below DefaultSteps shortens them all.
const (
	warmSteps    = 1000
	holdSteps    = 2500
	descentSteps = 750 // for each fall of the threshold by descent
	settleSteps  = 6000
	checkEvery   = 25
)

var descent = math.Exp(-2)

func (s *schedule) length(steps int) int {
	return max(1, steps*min(s.limit, DefaultSteps)/DefaultSteps)
}

// defaultThreshold is relative to the RMS of the zero-filled image. For ℓ1 it
// affects only the speed.
func (s *schedule) defaultThreshold(convex bool) float64 {
	if convex {
		return 0.3
	}
	return 1.65 / s.half
}

// search sets the threshold to q, looks for the edges if the penalty is not
// convex, and reports whether it found few enough.
func (s *schedule) search(ctx context.Context, q float64, convex bool) bool {
	if s.q = q; convex {
		return true
	}
	// A start at full height tends to lock in a wrong outline.
	s.q /= 2
	s.run(ctx, "searching", warmSteps, 2, false)
	if 2*s.strongEdges() < s.values { // ample samples
		s.run(ctx, "lowering", descentSteps, descent, true)
		return true
	}
	reserve := s.length(holdSteps) + 2*s.length(descentSteps) + s.length(settleSteps)
	for passedBefore := false; ; {
		held := s.clone()
		s.run(ctx, "searching", descentSteps, descent, true)
		edges := s.strongEdges()
		found := edges <= s.values*11/10
		// A narrow pass can hide a patch that is still wrong, so it takes two.
		sure := edges <= s.values || found && passedBefore
		if sure || s.done+reserve > s.limit || ctx.Err() != nil {
			return found
		}
		s.state, passedBefore = held, found
		s.setWeight(math.Inf(1)) // a loose fit slows the search, even on noisy data
		s.run(ctx, "searching", holdSteps, 1, false)
	}
}

func (s *schedule) strongEdges() int { return s.edges(0.6 * s.half * s.q) }

// settle runs until the image stops changing, and reports whether it did.
func (s *schedule) settle(ctx context.Context, convex bool) bool {
	if !convex {
		s.run(ctx, "lowering", descentSteps, descent, true)
	}
	// An image that is not piecewise constant creeps on long after it looks final.
	end := min(s.limit, s.done+max(settleSteps, s.limit/5))
	pixels := float64(len(s.x))
	tolerance := max(1e-8*math.Sqrt(pixels), 1e-3*s.sigma)
	for s.done < end && ctx.Err() == nil {
		if (s.done+1)%checkEvery != 0 {
			s.advance("settling", 1, true)
			continue
		}
		x, before, mu := slices.Clone(s.x), s.clone(), s.mu
		s.advance("settling", 1, true)
		change := max(floats.Distance(x, s.x, 2), floats.Distance(before.across, s.across, 2), floats.Distance(before.down, s.down, 2))
		if change <= tolerance && (mu == s.mu || math.Abs(s.mu/mu-1) < 0.01) {
			return true
		}
	}
	return false
}

// run takes the steps of a stage, over which the threshold changes
// geometrically by factor.
func (s *schedule) run(ctx context.Context, stage string, steps int, factor float64, fitNoise bool) {
	steps = s.length(steps)
	ratio := math.Pow(factor, 1/float64(steps))
	for i := 0; i < steps && ctx.Err() == nil; i++ {
		s.advance(stage, ratio, fitNoise)
	}
}

func (s *schedule) advance(stage string, ratio float64, fitNoise bool) {
	s.step(ratio)
	if s.done++; fitNoise && s.sigma > 0 && s.done%checkEvery == 0 {
		s.matchNoise(math.Pow(ratio, checkEvery))
	}
	if s.progress != nil {
		s.progress(stage, s.done, s.limit)
	}
}

// matchNoise moves μ towards the weight at which the misfit equals the noise
// level (the discrepancy principle). That weight follows the threshold, which
// has changed by drift since the last call.
func (s *schedule) matchNoise(drift float64) {
	mu := 10 * s.q * math.Sqrt(float64(len(s.x))) / s.sigma
	if !math.IsInf(s.mu, 0) {
		mu = s.mu * drift * min(max(s.misfit(s.values)/s.sigma, 0.5), 2)
	}
	s.setWeight(min(max(mu, 1e-9), 1e15))
}
