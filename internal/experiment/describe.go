package experiment

import (
	"fmt"
	"slices"
	"strings"

	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/internal/report"
	"github.com/splista/splista/linop"
)

func operatorName(o config.Operator) string {
	switch {
	case o.Kind == config.OperatorFile:
		return o.File
	case o.Kind == config.Convolution:
		return string(o.Mode) + " convolution"
	case o.Condition > 0:
		return fmt.Sprintf("random matrix of condition %g", o.Condition)
	}
	return string(o.Kind) + " matrix"
}

// describeOperator names H and its shape.
func describeOperator(o config.Operator, op linop.Operator) string {
	m, n := op.Dims()
	return fmt.Sprintf("%s (%d×%d)", operatorName(o), m, n)
}

func describeSignals(c *config.Config) string {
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

func (p *problem) describeNoise() string {
	if snr := p.config.Noise.SNR; snr != nil {
		return fmt.Sprintf("%g dB (σ = %.3g)", *snr, p.sigma)
	}
	return fmt.Sprintf("σ = %.3g", p.sigma)
}

// facts heads the report of a run.
func facts(c *config.Config, m *Metrics) []report.Fact {
	test := fmt.Sprint(m.Problem.TestSignals)
	if c.Evaluation.Signals != "" {
		test += " from " + c.Evaluation.Signals
	}
	all := []report.Fact{
		{Name: "Operator", Value: operatorName(c.Operator)},
		{Name: "M×N", Value: fmt.Sprintf("%d×%d", m.Problem.M, m.Problem.N)},
		{Name: "Signals", Value: describeSignals(c)},
	}
	if snr := c.Noise.SNR; snr != nil {
		all = append(all, report.Fact{Name: "Measurement SNR", Value: fmt.Sprintf("%g dB", *snr)})
	}
	return append(all, []report.Fact{
		{Name: "Noise σ", Value: fmt.Sprintf("%.3g", m.Problem.Sigma)},
		{Name: "Network", Value: fmt.Sprintf("%s, %d layers, %s", m.Network.Kind, m.Network.Layers, m.Network.Precision)},
		{Name: "Test signals", Value: test},
		{Name: "Seed", Value: fmt.Sprint(c.Seed)},
	}...)
}

// mergeFacts heads the report of a sweep, given the facts of all its points. A
// fact that varies shows its values, or the first and last of many.
func mergeFacts(all []report.Fact) []report.Fact {
	const most = 3
	var merged []report.Fact
	values := map[string][]string{}
	for _, f := range all {
		if values[f.Name] == nil {
			merged = append(merged, f)
		}
		if !slices.Contains(values[f.Name], f.Value) {
			values[f.Name] = append(values[f.Name], f.Value)
		}
	}
	for i, f := range merged {
		v := values[f.Name]
		if merged[i].Value = strings.Join(v, "; "); len(v) > most {
			merged[i].Value = v[0] + " … " + v[len(v)-1]
		}
	}
	return merged
}
