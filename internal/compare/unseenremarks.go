package compare

import (
	"fmt"
	"math"
	"slices"

	"github.com/splista/splista/internal/engine"
	"github.com/splista/splista/internal/report"
	"github.com/splista/splista/linop"
)

// unseenRemarks says what the estimates are, and whether learning helped.
func (c *Comparison) unseenRemarks() []string {
	which := "They are from the measurements that the network learned from, which flatters it a little."
	if c.Unseen.HeldOut {
		which = "They are from measurements that were held out of the training."
	}
	sentences := []string{
		"The columns marked est. are estimates, made without true signals: the RMS error in predicting a new measurement, " +
			"which cannot be below σ, and the SNR of Hx̂ that follows from it. " + which,
		"The baselines are tuned on the network's estimates of the signals.",
	}
	if learned, best := c.results[0], c.bestPredictor(); best != nil && !(learned.Estimate.Error*c.chance() < best.Estimate.Error) {
		how := "as well as"
		if _, better := c.BetterBet(); better != nil {
			how = "better than"
		}
		sentences = append(sentences, fmt.Sprintf("Learning did not help: %s predicts the measurements %s the network does.", best.Label, how))
	}
	for _, warning := range c.Warnings() {
		sentences = append(sentences, "Warning: "+warning)
	}
	return sentences
}

// Warnings says which assumption of learning from measurements alone plainly fails.
func (c *Comparison) Warnings() []string {
	const unexplained, asGood = 0.9, 1.03 // of the power; of the error
	if c.Unseen == nil {
		return nil
	}
	least := math.Inf(1)
	for _, r := range c.results {
		if r.Estimate.Error.known() {
			least = min(least, float64(r.Estimate.Error))
		}
	}
	traits, _ := engine.TraitsOf(c.network.Kind)
	switch linear := c.find("linear"); {
	case least*least > unexplained*c.results[0].prediction.fit.Power:
		return []string{"the measurements look like noise alone: no method predicts a tenth of their power. " +
			"Check that H is the operator that made them, and that there are enough for each signal."}
	case !traits.Bank && linear != nil && float64(linear.Estimate.Error) < asGood*least:
		return []string{"the signals do not look sparse, since a linear estimate predicts the measurements as well as any. " +
			"Without examples they must be, and σ is doubtful too. Give examples of such signals, or train with operator.basis: dct."}
	}
	return nil
}

// unseenExample shows the network's estimate of one signal beside the best baseline's.
func (c *Comparison) unseenExample() report.Example {
	learned := c.results[0]
	example := report.Example{Truth: learned.prediction.estimate, Unknown: true}
	for _, r := range []*result{learned, c.bestPredictor()} {
		if r != nil {
			example.Estimates = append(example.Estimates, report.Estimate{Method: r.method(), Signal: r.prediction.estimate})
		}
	}
	_, _, window := linop.Window(c.Unseen.Operator)
	if window.Rows > 1 {
		example.Width = window.Cols
	}
	if measured, picture := linop.MeasuredShape(c.Unseen.Operator); picture && measured == window {
		example.Measured = report.Estimate{Method: report.Method{Name: "Measurement"}, Signal: slices.Clone(c.Unseen.Y.RawRowView(0))}
	}
	return example
}
