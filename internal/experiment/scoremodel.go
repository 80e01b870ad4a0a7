package experiment

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/rundir"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

// scoringOfModel tests a model that is away from its run. The file holds the
// operator, so the assignments have to give the signals and the noise.
func scoringOfModel(modelPath string, network unroll.Network, assignments []string) (*scoring, error) {
	doc := &config.Document{}
	if err := doc.Set(assignments...); err != nil {
		return nil, err
	}
	if key := modelKey(doc); key != "" {
		return nil, fault.Inputf("%s cannot change for a model that is trained: leave it out", key)
	}
	given := func(keys ...string) bool {
		return slices.ContainsFunc(doc.Overridden(), func(key string) bool { return slices.Contains(keys, key) })
	}
	if !given("signals.file", "signals.kind") || !given("noise.sigma", "noise.snr_db", "signals.measurements") {
		return nil, fault.Inputf("%s has no %s beside it, so give the signals and the noise, as in\n--set signals.file=X.npy --set noise.sigma=0.01", modelPath, rundir.ConfigFile)
	}
	if err := doc.Set(modelAssignments(modelPath, network)...); err != nil {
		return nil, err
	}
	c, err := doc.Config()
	if err != nil {
		return nil, err
	}
	stem := strings.TrimSuffix(modelPath, filepath.Ext(modelPath))
	s := &scoring{name: filepath.Base(stem), config: c, out: rundir.Folder(stem + "-" + rundir.EvalFolder), alone: true}
	if c.Signals.File != "" || c.Evaluation.Signals != "" {
		s.caveat = "If the model was trained on some of these test signals, its figures are too high."
	}
	return s, nil
}

// modelAssignments describes a saved network as a config would.
func modelAssignments(modelPath string, network unroll.Network) []string {
	assignments := []string{fmt.Sprint("network.kind=", network.Kind), fmt.Sprint("network.layers=", len(network.Layers))}
	if network.Weights != nil {
		assignments = append(assignments, "network.scaling=true")
	}

	op := network.Operator
	if parts := ability.Of(op).Parts; parts != nil {
		op = parts.Re
	}
	saved, shape := ability.Of(op).Saved, linop.ShapeOf(op)
	if dft := ability.Of(op).DFT; dft != nil {
		saved = ability.Saved{Kind: ability.Fourier, Keep: dft.Keep}
		assignments = append(assignments, fmt.Sprint("operator.inverse=", dft.Inverse))
	}
	array := func(key, name string) {
		assignments = append(assignments, fmt.Sprintf("%s=%q", key, modelPath+":"+name))
	}
	switch {
	case saved.Matrix != nil:
		array("operator.file", "H")
		return assignments
	case saved.Kernel != nil:
		array("operator.kernel", "kernel")
		assignments = append(assignments, "operator.mode="+saved.Mode)
	case saved.Rate > 0:
		assignments = append(assignments, fmt.Sprint("operator.rate=", saved.Rate))
	case saved.Keep != nil:
		array("operator.mask", "mask")
		return append(assignments, "operator.kind="+saved.Kind)
	}
	if shape.Rows == 1 {
		assignments = append(assignments, fmt.Sprint("operator.n=", shape.Cols))
	}
	return append(assignments, "operator.kind="+saved.Kind)
}
