package experiment

import (
	"cmp"
	"slices"
	"strings"

	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/rundir"
)

// scoringOfRun tests a model as the config of its run says.
func (r *Runner) scoringOfRun(home rundir.Folder, assignments []string) (*scoring, error) {
	doc, c, err := scoringConfig(home, assignments)
	if err != nil {
		return nil, err
	}
	s := &scoring{name: rundir.NameOf(doc), config: c, out: rundir.Folder(home.Path(rundir.EvalFolder)), history: home.History()}
	if home.Stamp().Purpose == rundir.ForRun && !home.Finished() {
		s.caveat = "This run is unfinished, so its model is the best so far."
	}
	return s, r.checkHeldOut(home, c)
}

// checkHeldOut refuses to test on part of a file that has changed since
// training, since it would be split another way.
func (r *Runner) checkHeldOut(home rundir.Folder, c *config.Config) error {
	trained := home.Stamp().Signals
	if c.Signals.File == "" || c.Evaluation.Signals != "" || trained == "" {
		return nil
	}
	now, err := r.digests.SignalsFingerprint(c)
	if err == nil && now != trained {
		return fault.Inputf("%s has changed since training, so the signals that were held out are not known: give others as evaluation.signals", c.Signals.File)
	}
	return err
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
func scoringConfig(home rundir.Folder, assignments []string) (*config.Document, *config.Config, error) {
	doc, trained, err := home.Config()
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
	if key := cmp.Or(modelKey(doc), splitKey(trained, c)); key != "" {
		return nil, nil, fault.Inputf("%s cannot change for a model that is trained. To train anew, give the config:\nsplista eval %s --set ...", key, home.Path(rundir.ConfigFile))
	}
	return doc, c, nil
}

// modelKey returns an overridden key that only training could heed, if there is one.
func modelKey(doc *config.Document) string {
	if doc.IsSweep() {
		return "sweep"
	}
	for _, key := range doc.Overridden() {
		if section, _, _ := strings.Cut(key, "."); section == "operator" || section == "network" || section == "training" {
			return key
		}
	}
	return ""
}

// splitKey returns a changed key, if there is one, that would deal the user's
// signals out anew and test on some that were trained on.
func splitKey(trained, now *config.Config) string {
	if now.Signals.File != "" && now.Seed != trained.Seed {
		return "seed"
	}
	if now.Signals.File != "" && now.Evaluation.Signals == "" && trained.Evaluation.Signals != "" {
		return "evaluation.signals"
	}
	return ""
}
