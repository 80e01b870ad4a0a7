package learn

import (
	"context"
	"fmt"

	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

// choose trains each kind that suits the operator and keeps the best. ISTA is a
// special case of FISTA, so it is not tried.
func (t *trainer) choose(ctx context.Context, s Settings) (*Result, error) {
	var (
		best       *Result
		candidates []Candidate
	)
	for _, kind := range []unroll.Kind{unroll.VAMP, unroll.FISTA} {
		if op := t.network.Operator; kind == unroll.VAMP && tooLargeForVAMP(op) {
			m, n := op.Dims()
			why := fmt.Sprintf("a %d×%d operator is too large to decompose quickly", m, n)
			candidates = append(candidates, Candidate{Kind: kind, Skipped: why})
			continue
		}
		result, err := t.train(ctx, kind, s, best)
		if result != nil && (best == nil || result.ValidationSNR > best.ValidationSNR) {
			best = result
		}
		switch {
		case err == nil:
			candidates = append(candidates, Candidate{kind, len(result.Model.Network().Layers), result.ValidationSNR, ""})
		case kind == unroll.VAMP && ctx.Err() == nil:
			candidates = append(candidates, Candidate{Kind: kind, Skipped: err.Error()})
		default:
			return best, err
		}
	}
	best.Candidates, best.Reason = candidates, explain(best, candidates)
	return best, nil
}

func tooLargeForVAMP(op linop.Operator) bool {
	// The decomposition takes from ten seconds to minutes at this size.
	const maxRank, maxEntries = 2048, 1 << 24
	m, n := op.Dims()
	return min(m, n) > maxRank || m*n > maxEntries
}

func explain(best *Result, candidates []Candidate) string {
	reason := fmt.Sprintf("%s reached %.2f dB on the validation signals", best.Settings.Kind, best.ValidationSNR)
	for _, c := range candidates {
		switch {
		case c.Kind == best.Settings.Kind:
		case c.Skipped != "":
			reason += fmt.Sprintf("; %s was left out: %s", c.Kind, c.Skipped)
		default:
			reason += fmt.Sprintf(", against %.2f dB for %s", c.ValidationSNR, c.Kind)
		}
	}
	return reason
}
