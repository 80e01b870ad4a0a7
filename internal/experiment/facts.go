package experiment

import (
	"fmt"
	"slices"
	"strings"

	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/internal/problem"
	"github.com/splista/splista/internal/report"
	"github.com/splista/splista/internal/rundir"
)

// facts heads the report of a run.
func facts(c *config.Config, m *rundir.Metrics) []report.Fact {
	test := fmt.Sprint(m.Problem.TestSignals)
	if c.Evaluation.Signals != "" {
		test += " from " + c.Evaluation.Signals
	}
	size := report.Fact{Name: "M×N", Value: fmt.Sprintf("%d×%d", m.Problem.M, m.Problem.N)}
	if m.Problem.Whole {
		test += ", whole"
		size = report.Fact{Name: "Training window", Value: fmt.Sprint(m.Problem.N)}
		if shape := m.Problem.Shape; shape != nil {
			size.Value = fmt.Sprintf("%d×%d", shape[0], shape[1])
		}
	}
	sigma := fmt.Sprintf("%.3g", m.Problem.Sigma)
	if m.Problem.SigmaEstimated {
		sigma += ", estimated"
	}
	if m.Problem.TestSignals == 0 {
		test = "none"
	}
	if r := c.Noise.Range; r != nil {
		sigma = fmt.Sprintf("%.3g to %.3g; shown at %s", r.Min, r.Max, sigma)
	}
	all := []report.Fact{
		{Name: "Operator", Value: problem.OperatorName(c.Operator)},
		size,
		{Name: "Signals", Value: problem.DescribeSignals(c)},
	}
	if snr := c.Noise.SNR; snr != nil {
		all = append(all, report.Fact{Name: "Measurement SNR", Value: fmt.Sprintf("%g dB", *snr)})
	}
	return append(all, []report.Fact{
		{Name: "Noise σ", Value: sigma},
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
