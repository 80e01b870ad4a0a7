package compare

import (
	"fmt"
	"slices"
	"strings"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/linop"
)

// visible is the least lead, in dB, that is worth a sentence.
const visible = 0.05

// winners says which baselines did better than the learned network.
func winners(learned *result, baselines []*result) []string {
	var sentences []string
	for _, r := range baselines {
		lead, stderr := r.leadOver(learned)
		if r.baseline.knowsTruth || !(lead >= visible) {
			continue
		}
		who := r.Label
		if r.baseline.knowsPrior {
			who += ", given the true prior,"
		}
		margin := fmt.Sprintf("%.2f ± %.2f dB", lead, stderr)
		if stderr < 0.005 {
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

// exactRecoveries explains a mean SNR that says more of rounding than of the
// method, as when message passing rounds to ±1 spikes.
func (c *Comparison) exactRecoveries() []string {
	const exact = 250 // dB
	var labels []string
	for _, r := range c.results {
		if !r.Diverged && r.snrs != nil && slices.Max(r.snrs) > exact {
			labels = append(labels, r.Label)
		}
	}
	if labels == nil {
		return nil
	}
	return []string{fmt.Sprintf("%s recovered signals exactly but for rounding. Those count as about 300 dB in the mean SNR, so compare NMSE too.", strings.Join(labels, " and "))}
}

// Remarks returns the sentences that go under the table.
func (c *Comparison) Remarks() []string {
	sentences := append(winners(c.results[0], c.results[1:]), c.notes...)
	if c.Unseen != nil {
		sentences = append(c.unseenRemarks(), sentences...)
	}
	sentences = append(sentences, c.exactRecoveries()...)
	for _, r := range c.results {
		if r.baseline.remarks != nil {
			sentences = append(sentences, r.baseline.remarks(c, r)...)
		}
	}
	if c.Test != nil && c.Whole && ability.Of(c.Operator).Resize != nil && !c.resizes() && c.Test[0].Grid().Len() > 1 {
		sentences = append(sentences, fmt.Sprintf("This network was learned for signals of size %v, so all methods are tested block by block.", linop.ShapeOf(c.Operator)))
	}
	if zeros := c.testSignals() - len(c.results[0].snrs); zeros > 0 {
		sentences = append(sentences, fmt.Sprintf("All-zero signals have no SNR, so %d are left out of its mean.", zeros))
	}
	for _, o := range c.leftOut {
		sentences = append(sentences, fmt.Sprintf("%s left out: %s.", strings.Join(o.labels, " and "), strings.TrimSuffix(o.reason, ".")))
	}
	if c.DoubtfulPrior != "" && slices.ContainsFunc(c.results, func(r *result) bool { return r.baseline.knowsPrior }) {
		sentences = append(sentences, fmt.Sprintf("Message passing assumes the training prior (%s), which the test file may not follow.", c.DoubtfulPrior))
	}
	return sentences
}

// InBrief puts each method's main figure on one line.
func (c *Comparison) InBrief() string {
	measure, figures := "SNR", make([]string, len(c.results))
	for i, r := range c.results {
		figure := r.SNR
		if c.Greys != nil {
			measure, figure = "PSNR", r.PSNR
		}
		if figures[i] = fmt.Sprintf("%s %.2f", r.Label, figure); r.Diverged {
			figures[i] = r.Label + " diverged"
		}
	}
	return strings.Join(figures, ", ") + " (" + measure + " in dB)"
}
