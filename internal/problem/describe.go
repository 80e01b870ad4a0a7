package problem

import (
	"fmt"

	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/linop"
)

// describeOperator names H and its shape.
func describeOperator(o config.Operator, op linop.Operator) string {
	m, n := op.Dims()
	return fmt.Sprintf("%s (%d×%d)", OperatorName(o), m, n)
}

// DescribeSignals names the examples in a few words.
func DescribeSignals(c *config.Config) string {
	s := c.Signals
	text := fmt.Sprintf("%s, sparsity %g", s.Kind, s.Sparsity)
	switch s.Kind {
	case config.SignalFile:
		text = s.File
	case config.StudentT:
		text = fmt.Sprintf("%s, %g degrees of freedom", s.Kind, s.Degrees)
	default:
	}
	if c.Operator.Basis == "dct" {
		text += ", in the DCT basis"
	}
	return text
}

func (p *Problem) describeNoise() string {
	if snr := p.Config.Noise.SNR; snr != nil {
		return fmt.Sprintf("%g dB (σ = %.3g)", *snr, p.sigma)
	}
	return fmt.Sprintf("σ = %.3g", p.sigma)
}

// Describe sums the problem up in a few lines.
func (p *Problem) Describe() string {
	text := fmt.Sprintf("Operator: %s\nSignals:  %s\nNoise:    %s", describeOperator(p.Config.Operator, p.op), DescribeSignals(&p.Config), p.describeNoise())
	if p.examples != nil {
		text += fmt.Sprintf("\nSets:     %d training, %d validation and %d test signals", rows(p.examples), rows(p.validation.X), rows(p.test.X))
	}
	return text
}
