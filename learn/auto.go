package learn

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

// surveyed marks the checkpoint of a descent that followed a survey. Releases
// without surveys wrote none, and their runs resume as they began.
const surveyed = ", surveyed"

// A contest keeps the best of the networks that Train tries.
type contest struct {
	best       *Result
	candidates []Candidate
	// favour is what VAMP may be behind by, in dB, and still win over FISTA.
	favour float64
}

// nearTie is the favour that VAMP has behind a matrix. It judges each signal's
// level as it goes, while FISTA's long steps suit only the level it was trained on.
const nearTie = 0.3

func (c *contest) beats(r, leader *Result) bool {
	if recipeOf(leader.Settings.Kind).sturdy && !recipeOf(r.Settings.Kind).sturdy {
		return r.ValidationSNR > leader.ValidationSNR+c.favour
	}
	return r.ValidationSNR > leader.ValidationSNR
}

func (c *contest) enter(r *Result) {
	if r == nil || r.Model == nil {
		return
	}
	c.candidates = append(c.candidates, r.candidate(false))
	if c.best == nil || c.beats(r, c.best) {
		c.best = r
	}
}

func (r *Result) candidate(brief bool) Candidate {
	n := r.Model.Network()
	return Candidate{
		Kind: n.Kind, Layers: len(n.Layers), ValidationSNR: r.ValidationSNR,
		Basis: n.Basis, Scaling: r.Settings.Scaling, Size: r.Settings.Size, Brief: brief,
	}
}

// choose trains the kinds that suit the problem and keeps the best. ISTA is a
// special case of FISTA, so it is not tried.
func (t *trainer) choose(ctx context.Context, s Settings) (*Result, error) {
	var (
		c      contest
		result *Result
		err    error
	)
	if isMatrix(t.network.Operator) && t.remark == adapted {
		c.favour = nearTie
	}
	if t.structured() && (t.saved == nil || strings.HasSuffix(t.saved.identity, surveyed)) {
		t.remark += surveyed
		result, err = t.survey(ctx, s, &c)
	} else if err = t.tryVAMP(ctx, s, &c); err == nil {
		result, err = t.train(ctx, unroll.FISTA, s, c.best)
	}
	if c.enter(result); err != nil {
		return c.best, err
	}
	c.best.Candidates, c.best.Reason = c.candidates, c.explain()
	return c.best, nil
}

// tryVAMP enters a VAMP network, or the reason why there is none.
func (t *trainer) tryVAMP(ctx context.Context, s Settings, c *contest) error {
	skip := func(why string) {
		if entry := (Candidate{Kind: unroll.VAMP, Skipped: why}); !slices.Contains(c.candidates, entry) {
			c.candidates = append(c.candidates, entry)
		}
	}
	if op := t.frame.Operator; tooLargeForVAMP(op) {
		m, n := op.Dims()
		skip(fmt.Sprintf("a %d×%d operator is too large to decompose quickly", m, n))
		return nil
	}
	result, err := t.train(ctx, unroll.VAMP, s, nil)
	if c.enter(result); err != nil && ctx.Err() == nil {
		skip(err.Error())
	}
	return ctx.Err()
}

func tooLargeForVAMP(op linop.Operator) bool {
	// The decomposition takes from ten seconds to minutes at this size.
	const maxRank, maxEntries = 2048, 1 << 24
	m, n := op.Dims()
	return (min(m, n) > maxRank || m*n > maxEntries) && !ability.Of(op).OrthonormalRows
}

// explain names the winner, and the best of each other kind.
func (c *contest) explain() string {
	winner := c.best.candidate(false)
	reason := fmt.Sprintf("%s reached %.2f dB on the validation signals", winner.name(), winner.ValidationSNR)
	ranked := slices.Clone(c.candidates)
	slices.SortStableFunc(ranked, func(a, b Candidate) int { return cmp.Compare(b.rank(), a.rank()) })
	told := map[unroll.Kind]bool{winner.Kind: true}
	for _, other := range ranked {
		switch {
		case told[other.Kind]:
		case other.Skipped != "":
			reason += fmt.Sprintf("; %s was left out: %s", other.Kind, other.Skipped)
		case other.ValidationSNR > winner.ValidationSNR && !other.Brief:
			reason += fmt.Sprintf(", and is sturdier than %s with %.2f dB", other.name(), other.ValidationSNR)
		default:
			reason += fmt.Sprintf(", against %.2f dB for %s", other.ValidationSNR, other.name())
		}
		told[other.Kind] = true
	}
	return reason
}

func (c Candidate) rank() float64 {
	if c.Skipped != "" {
		return math.Inf(-1)
	}
	return c.ValidationSNR
}

func (c Candidate) name() string {
	name := string(c.Kind)
	if c.Size > 0 {
		name += fmt.Sprint(" of size ", c.Size)
	}
	if c.Basis == unroll.DCT {
		name += " in the DCT"
	}
	if c.Scaling {
		name += " with scaling"
	}
	if c.Brief {
		name += " in a short trial"
	}
	return name
}
