package experiment

import (
	"cmp"
	"context"
	"path/filepath"
	"slices"
	"strings"

	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/unroll"
)

// evalFolder is where in a run's folder its latest evaluation goes by default.
const evalFolder = "eval"

// IsRun reports whether name stands for a run, as its folder or its model, and
// not for a config.
func IsRun(name string) bool {
	return strings.EqualFold(filepath.Ext(name), filepath.Ext(modelFile)) || folder(name).has(modelFile)
}

// Score compares the model of a run with the baselines again, without
// training. Assignments are KEY=VALUE overrides of the run's config.
func (r *Runner) Score(ctx context.Context, modelPath string, assignments []string, t Target) (*Metrics, error) {
	home := folder(filepath.Dir(modelPath))
	model, err := unroll.Load(modelPath)
	if err != nil {
		return nil, fault.Input(err)
	}
	if !home.has(ConfigFile) {
		return nil, fault.Inputf("%s has no %s beside it to say what to test on: keep a run's files together", modelPath, ConfigFile)
	}
	doc, c, err := scoringConfig(home, assignments)
	if err != nil {
		return nil, err
	}
	if err := r.checkHeldOut(home, c); err != nil {
		return nil, err
	}
	out, s, err := r.openEvaluation(home, c, t)
	if err != nil {
		return nil, err
	}
	c.Operator.Basis = string(model.Network().Basis)
	p, err := r.load(*c, model.Network().Operator)
	if err != nil {
		return nil, err
	}
	if err := out.create(); err != nil {
		return nil, err
	}
	r.notef("Scoring %s.", modelPath)
	if home.stamp().purpose == forRun && !home.finished() {
		r.notef("This run is unfinished, so its model is the best so far.")
	}
	metrics, results, err := r.assess(ctx, nameOf(doc), p, model, nil)
	if err != nil {
		return nil, err
	}
	results.Learning = learningCurve(readHistory(home))
	if err := out.writeConfig(s, p.config.YAML()); err != nil {
		return nil, err
	}
	return metrics, publish(out, metrics, results)
}

// checkHeldOut refuses to test on part of a file that has changed since
// training, since it would be split another way.
func (r *Runner) checkHeldOut(home folder, c *config.Config) error {
	trained := home.stamp().signals
	if c.Signals.File == "" || c.Evaluation.Signals != "" || trained == "" {
		return nil
	}
	now, err := r.signalsFingerprint(c)
	if err == nil && now != trained {
		return fault.Inputf("%s has changed since training, so the signals that were held out are not known: give others as evaluation.signals", c.Signals.File)
	}
	return err
}

func (r *Runner) openEvaluation(home folder, c *config.Config, t Target) (folder, stamp, error) {
	out := cmp.Or(folder(t.Dir), folder(home.path(evalFolder)))
	if found := out.stamp().purpose; found == forRun || found == forSweep {
		return "", stamp{}, fault.Inputf("%s holds a %s, whose results would be overwritten: choose another --out", out, found)
	}
	fingerprint, err := r.fingerprint(c.YAML(), nil)
	if err != nil {
		return "", stamp{}, err
	}
	// An evaluation is quickly made again, so the next one takes its place.
	return out, stamp{purpose: forEvaluation, fingerprint: fingerprint}, out.checkOurs(inputPaths(c))
}

// testKeys are the keys that name other signals to test on. A trained model's
// own signals are settled, so there signals.file can only mean that.
var testKeys = map[string]string{
	"signals.file":         "evaluation.signals",
	"signals.measurements": "evaluation.measurements",
	"signals.layout":       "evaluation.layout",
}

// scoringConfig returns the config of a run with overrides, which must leave
// the model as it is and the test signals unseen.
func scoringConfig(home folder, assignments []string) (*config.Document, *config.Config, error) {
	doc, err := config.Load(home.path(ConfigFile))
	if err != nil {
		return nil, nil, err
	}
	trained, err := doc.Config()
	if err != nil {
		return nil, nil, err
	}
	for _, assignment := range assignments {
		if key, value, ok := strings.Cut(assignment, "="); ok {
			assignment = cmp.Or(testKeys[key], key) + "=" + value
		}
		if err := doc.Set(assignment); err != nil {
			return nil, nil, err
		}
	}
	overridden := doc.Overridden()
	if slices.Contains(overridden, "evaluation.signals") && !slices.Contains(overridden, "evaluation.trials") {
		if err := doc.Set("evaluation.trials=auto"); err != nil {
			return nil, nil, err
		}
	}
	c, err := doc.Config()
	if err != nil {
		return nil, nil, err
	}
	if key := settledKey(doc, trained, c); key != "" {
		return nil, nil, fault.Inputf("%s cannot change for a model that is trained. To train anew, give the config:\nsplista eval %s --set ...", key, home.path(ConfigFile))
	}
	return doc, c, nil
}

// settledKey returns an overridden key that training has settled, if there is one.
func settledKey(doc *config.Document, trained, now *config.Config) string {
	if doc.IsSweep() {
		return "sweep"
	}
	for _, key := range doc.Overridden() {
		if section, _, _ := strings.Cut(key, "."); section == "operator" || section == "network" || section == "training" {
			return key
		}
	}
	// Either would deal the user's signals out anew, and test on some that were trained on.
	if now.Signals.File != "" && now.Seed != trained.Seed {
		return "seed"
	}
	if now.Signals.File != "" && now.Evaluation.Signals == "" && trained.Evaluation.Signals != "" {
		return "evaluation.signals"
	}
	return ""
}
