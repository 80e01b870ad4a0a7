package problem

import (
	"fmt"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/linop"
)

// describeOperator names H and its shape.
func describeOperator(o config.Operator, op linop.Operator) string {
	m, n := ability.Samples(op)
	if parts := ability.Of(op).Parts; parts != nil && parts.Im != nil {
		return fmt.Sprintf("%s (%d×%d, complex)", OperatorName(o), m, n)
	}
	return fmt.Sprintf("%s (%d×%d)", OperatorName(o), m, n)
}

// DescribeSignals names the examples in a few words.
func DescribeSignals(c *config.Config) string {
	s := c.Signals
	text := fmt.Sprintf("%s, sparsity %g", s.Kind, s.Sparsity)
	switch s.Kind {
	case config.SignalFile:
		text = s.File
	case config.Measurements:
		text = "none, only the measurements in " + s.Measurements
	case config.DeadLeaves:
		text = "dead leaves, synthetic images"
	case config.StudentT:
		text = fmt.Sprintf("%s, %g degrees of freedom", s.Kind, s.Degrees)
	default:
	}
	if isTrue(s.Complex) {
		text += ", complex"
	}
	if c.Operator.Basis == "dct" {
		text += ", in the DCT basis"
	}
	return text
}

func (p *Problem) describeNoise() string {
	if r := p.Config.Noise.Range; r != nil {
		return fmt.Sprintf("σ from %.3g to %.3g", r.Min, r.Max)
	}
	if p.EstimatesNoise() {
		if p.sigma == 0 {
			return "to be estimated"
		}
		return fmt.Sprintf("σ = %.3g, estimated", p.sigma)
	}
	if snr := p.Config.Noise.SNR; snr != nil {
		return fmt.Sprintf("%g dB (σ = %.3g)", *snr, p.sigma)
	}
	return fmt.Sprintf("σ = %.3g", p.sigma)
}

// Describe sums the problem up in a few lines.
func (p *Problem) Describe() string {
	o, size := p.Config.Operator, linop.ShapeOf(p.op)
	operator := describeOperator(o, p.op)
	switch {
	case p.AnySize():
		operator = fmt.Sprintf("%s, trained on windows of %v", OperatorName(o), size)
	case p.windows != nil:
		operator += fmt.Sprintf(", on blocks of %v", size)
	case size.Rows > 1:
		operator += fmt.Sprintf(", on images of %v", size)
	}
	text := fmt.Sprintf("Operator: %s\nSignals:  %s\nNoise:    %s", operator, DescribeSignals(&p.Config), p.describeNoise())
	if p.Config.Evaluation.Trials == 0 {
		text += "\nSets:     " + p.sets
	} else if p.sets != "" {
		text += fmt.Sprintf("\nSets:     %s and %d test signal", p.sets, p.Config.Evaluation.Trials)
		if p.Config.Evaluation.Trials > 1 {
			text += "s"
		}
	}
	return text
}
