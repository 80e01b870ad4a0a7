package experiment

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/splista/splista/internal/config"
)

// visible is the least lead, in dB, that does not round to nothing in the table.
const visible = 0.005

// leadOver returns how many dB e is ahead of a rival, and the standard error of
// that. Both saw the same signals, so it is taken from their differences,
// which vary far less than either's SNR.
func (e *entrant) leadOver(rival *entrant) (lead, stderr Figure) {
	if e.Diverged || rival.Diverged {
		return missing, missing
	}
	differences := floats.SubTo(make([]float64, len(e.snrs)), e.snrs, rival.snrs)
	mean, deviation := stat.MeanStdDev(differences, nil)
	return Figure(mean), Figure(stat.StdErr(deviation, float64(len(differences))))
}

// verdicts says which baselines did better than the learned network. The genie
// is no contestant, since nobody can run it.
func verdicts(learned *entrant, baselines []*entrant) []string {
	var sentences []string
	for _, e := range baselines {
		lead, stderr := e.leadOver(learned)
		if e.Name == config.Genie || !(lead >= visible) {
			continue
		}
		who := e.Label
		if e.Name == config.GAMP || e.Name == config.VAMP {
			who += ", given the true prior,"
		}
		margin := fmt.Sprintf("%.2f ± %.2f dB", lead, stderr)
		if stderr < visible {
			margin = fmt.Sprintf("%.3f ± %.3f dB", lead, stderr)
		}
		switch {
		case !stderr.known():
			sentences = append(sentences, fmt.Sprintf("%s beats the learned network by %.2f dB on this one signal.", who, lead))
		case lead > 2*stderr:
			sentences = append(sentences, fmt.Sprintf("%s beats the learned network by %s.", who, margin))
		default:
			sentences = append(sentences, fmt.Sprintf("%s is ahead of the learned network by %s, which may be chance.", who, margin))
		}
	}
	return sentences
}

// genieIsBeaten reports whether some method is clearly ahead of the genie, which
// readers take for a bound.
func (c *comparison) genieIsBeaten() bool {
	genie := c.find(config.Genie)
	return genie != nil && slices.ContainsFunc(c.entrants, func(e *entrant) bool {
		lead, stderr := e.leadOver(genie)
		return lead >= visible && lead > 2*stderr
	})
}

// exactRecoveries explains a mean SNR that says more of rounding than of the
// method, as when message passing rounds to ±1 spikes.
func (c *comparison) exactRecoveries() []string {
	const exact = 250 // dB
	var labels []string
	for _, e := range c.entrants {
		if !e.Diverged && slices.Max(e.snrs) > exact {
			labels = append(labels, e.Label)
		}
	}
	if labels == nil {
		return nil
	}
	return []string{fmt.Sprintf("%s recovered signals exactly but for rounding. Those count as about 300 dB in the mean SNR, so compare NMSE too.", strings.Join(labels, " and "))}
}

// remarks returns the sentences that go under the table.
func (c *comparison) remarks() []string {
	sentences := append(verdicts(c.entrants[0], c.entrants[1:]), c.notes...)
	sentences = append(sentences, c.exactRecoveries()...)
	if c.genieIsBeaten() {
		sentences = append(sentences, "The genie is no bound here: it knows where the non-zero coefficients are, but takes them all for Gaussians of one size.")
	}
	if zeros := rows(c.test.X) - len(c.entrants[0].snrs); zeros > 0 {
		sentences = append(sentences, fmt.Sprintf("All-zero signals have no SNR, so %d are left out of its mean.", zeros))
	}
	for _, o := range c.leftOut {
		sentences = append(sentences, fmt.Sprintf("%s left out: %s.", strings.Join(o.labels, " and "), strings.TrimSuffix(o.reason, ".")))
	}
	if c.config.Evaluation.Signals != "" && (c.find(config.GAMP) != nil || c.find(config.VAMP) != nil) {
		sentences = append(sentences, fmt.Sprintf("Message passing assumes the training prior (%s), which the test file may not follow.", describeSignals(&c.config)))
	}
	return sentences
}
